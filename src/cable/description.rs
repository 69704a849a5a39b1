//! A cable as plain facts and coordinates, for a report to draw and put into words.

use super::bundle_description::BundleDescription;
use crate::numerics::vector::Vector;
use crate::physics::in_field_axes;
use crate::physics::{Line, Termination};
use crate::scenario::model::ModelName;

#[derive(Clone)]
pub enum Description {
    Straight(Box<StraightDescription>),
    Routed(Vec<RoutedDescription>),
    Bundle(Box<BundleDescription>),
}

#[derive(Clone)]
pub struct StraightDescription {
    pub line: Line,
    pub model: ModelName,
    /// The near and the far load.
    pub ends: [Termination; 2],
    /// |Zc| in Ω.
    pub impedance: f64,
    /// In full wave the risers count towards it. `None` if an end reflects nothing.
    pub first_resonance: Option<f64>,
}

#[derive(Clone)]
pub struct RoutedDescription {
    pub name: String,
    /// Points as (along, left, up).
    pub path: Vec<Vector>,
    pub length: f64,
    pub radius: f64,
    pub ends: [Termination; 2],
}

impl Description {
    /// Each wire as (x, y, z) = (up, −left, along) points; a straight line only as its direction.
    pub fn paths(&self) -> Vec<Vec<Vector>> {
        match self {
            Self::Straight(_) => vec![vec![[0.0; 3], [0.0, 0.0, 1.0]]],
            Self::Routed(wires) => {
                wires.iter().map(|wire| wire.path.iter().copied().map(in_field_axes).collect()).collect()
            }
            Self::Bundle(bundle) => {
                let point = |point: usize| in_field_axes(bundle.points[point].position);
                bundle.stretches.iter().map(|stretch| stretch.points.map(point).into()).collect()
            }
        }
    }
}
