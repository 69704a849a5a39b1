//! A bundle as plain facts and coordinates, for a report to draw and put into words.

use crate::numerics::complex::Complex;
use crate::numerics::vector::Vector;
use crate::physics::Termination;
use crate::physics::bundle::{CoatedMetal, PairImpedances, ShieldWall};
use crate::scenario::model::Length;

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
    pub twisted_neighbours: Vec<TwistedNeighbours>,
}

/// Two twisted groups in one field.
#[derive(Clone)]
pub struct TwistedNeighbours {
    pub names: [String; 2],
    /// The conductors in each.
    pub wires: [Vec<usize>; 2],
    /// The frequency up to which the model gives the crosstalk between them; 0 if it does at none.
    pub holds_up_to: f64,
}

#[derive(Clone)]
pub struct LayDescription {
    pub mixing_length: Option<Length>,
    pub wander: Option<Length<true>>,
    /// Whether the bundle is one trial's, with unnamed points between the named ones. Otherwise it is as designed.
    pub is_drawn: bool,
    /// Where the named points would lie without the lay.
    pub designed_points: Vec<Vector>,
}

#[derive(Clone, PartialEq)]
pub struct NamedPoint {
    pub name: String,
    /// As (along, left, up).
    pub position: Vector,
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

#[derive(Clone, PartialEq)]
pub struct StretchDescription {
    /// Its cross-section is seen from the first towards the second.
    pub points: [usize; 2],
    pub cross_section: CrossSectionDescription,
}

/// Places are left + j·up against the axis, with twisted groups at their starting angle.
#[derive(Clone, PartialEq)]
pub struct CrossSectionDescription {
    pub strands: Vec<PlacedStrand>,
    pub swept_circles: Vec<SweptCircle>,
}

#[derive(Clone, PartialEq)]
pub struct PlacedStrand {
    pub conductor: usize,
    pub centre: Complex,
    /// That of its metal.
    pub radius: f64,
    /// With its coat.
    pub outer_radius: f64,
    /// Only a shield is hollow.
    pub inner_radius: Option<f64>,
}

/// The room that a twisted group takes as it turns.
#[derive(Clone, PartialEq)]
pub struct SweptCircle {
    pub centre: Complex,
    pub radius: f64,
}

#[derive(Clone)]
pub enum CircuitEntry {
    Element { nodes: [String; 2], load: Termination },
    MultiPort { ports: Vec<[String; 2]>, file: String },
}

#[derive(Clone)]
pub struct PairDescription {
    /// That of its group; `None` if the bundle itself is the pair.
    pub name: Option<String>,
    pub wires: [usize; 2],
    /// Where the impedances hold.
    pub stretch: usize,
    pub impedances: PairImpedances,
}

impl CrossSectionDescription {
    pub fn shield_count(&self) -> usize {
        self.strands.iter().filter(|strand| strand.inner_radius.is_some()).count()
    }

    pub fn wire_count(&self) -> usize {
        self.strands.len() - self.shield_count()
    }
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
