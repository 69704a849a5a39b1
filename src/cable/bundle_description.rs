//! A bundle as plain facts and coordinates, for a report to draw and put into words.

use super::bundle::{LayDescription, NamedPoint, PairDescription, StretchDescription};
use crate::physics::Termination;
use crate::physics::bundle::{CoatedMetal, ShieldWall};

/// Its parts refer to each other by their indices.
#[derive(Clone)]
pub struct BundleDescription {
    pub points: Vec<NamedPoint>,
    pub conductors: Vec<BundleConductor>,
    pub stretches: Vec<StretchDescription>,
    /// Without the conductors' own `near` and `far`.
    pub circuit: Vec<CircuitEntry>,
    pub pairs: Vec<PairDescription>,
    pub lay: Option<LayDescription>,
    /// Whether L′ and C′ follow the angles of its twisted groups, instead of being their means.
    pub follows_twists: bool,
}

#[derive(Clone)]
pub struct BundleConductor {
    pub name: String,
    pub route: Vec<usize>,
    pub length: f64,
    pub shape: CoatedMetal,
    /// The length of one turn of the innermost twisted group that holds it.
    pub twist: Option<f64>,
    /// The near and the far load.
    pub ends: [Termination; 2],
    /// `None` for a wire.
    pub shield: Option<ShieldDescription>,
    /// The innermost shield around it.
    pub inside: Option<usize>,
}

#[derive(Clone)]
pub struct ShieldDescription {
    pub inner_radius: f64,
    /// The relative permittivity of what fills it.
    pub filling: f64,
    pub wall: ShieldWall,
}

#[derive(Clone)]
pub enum CircuitEntry {
    Element { nodes: [String; 2], load: Termination },
    MultiPort { ports: Vec<[String; 2]>, file: String },
}

impl BundleDescription {
    pub fn shields(&self) -> impl Iterator<Item = (&BundleConductor, &ShieldDescription)> {
        self.conductors.iter().filter_map(|conductor| Some((conductor, conductor.shield.as_ref()?)))
    }

    pub fn wires(&self) -> impl Iterator<Item = &BundleConductor> {
        self.conductors.iter().filter(|conductor| conductor.shield.is_none())
    }

    /// Whether it is the hand-laid harness of one trial.
    pub fn is_laid(&self) -> bool {
        self.lay.as_ref().is_some_and(|lay| lay.is_drawn)
    }

    /// Whether a lay has put this point between two named ones.
    pub fn is_inserted(&self, point: usize) -> bool {
        self.lay.as_ref().is_some_and(|lay| point >= lay.designed_points.len())
    }

    /// Whether one set of drawings is true for both.
    pub fn has_geometry_of(&self, other: &Self) -> bool {
        let names = self.conductors.iter().map(|conductor| &conductor.name);
        let other_names = other.conductors.iter().map(|conductor| &conductor.name);
        self.points == other.points && self.stretches == other.stretches && names.eq(other_names)
    }
}
