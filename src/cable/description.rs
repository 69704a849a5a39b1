//! A cable as plain facts and coordinates, for a report to draw and put into words.

use crate::numerics::vector::Vector;
use crate::physics::{Line, Termination};
use crate::scenario::model::ModelName;

#[derive(Clone)]
pub enum Description {
    Straight(Box<StraightDescription>),
    Routed(Vec<RoutedDescription>),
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
            Self::Routed(wires) => wires
                .iter()
                .map(|wire| wire.path.iter().map(|&[along, left, up]| [up, -left, along]).collect())
                .collect(),
        }
    }
}
