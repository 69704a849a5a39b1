//! What a line's keys say before any size is known, and which of them a complaint of the physics is about.

use std::sync::Arc;

use super::built_line::SolverCache;
use super::probe::Probe;
use super::seam::Cable;
use crate::physics::{self, Culprit};
use crate::scenario::model::Load;
use crate::scenario::{KeyPlaces, Problem, TextPlace};

/// A line's keys, and what follows from them before any size is known.
pub trait LineKind: Send + Sync {
    /// The names by which an output picks a wire; none for a line with one nameless wire.
    fn wire_names(&self) -> Vec<&str>;

    /// The wire with this name and those inside it, or all wires of the group with this name.
    fn wires_under(&self, name: &str) -> Option<Vec<usize>> {
        self.wire_names().iter().position(|known| *known == name).map(|wire| vec![wire])
    }

    fn loads(&self) -> Vec<&Load>;

    /// The frequencies at which its measured data other than loads have their rows.
    fn corner_frequencies(&self) -> Vec<f64> {
        Vec::new()
    }

    fn is_over_ground(&self) -> bool {
        true
    }

    fn optional_keys(&self) -> Vec<OptionalKey>;

    /// The key that a complaint of the physics is about.
    fn key_at_fault(&self, error: &physics::Error) -> TextPlace;

    /// The cable. A line with sizes in wavelengths is given the `wavelength`.
    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Cable, Problem>;
}

/// A key that has an effect only together with others.
#[derive(Clone, Copy)]
pub struct OptionalKey {
    pub name: &'static str,
    pub place: TextPlace,
    pub has_effect: bool,
    /// What it needs to have one.
    pub needs: &'static str,
}

impl OptionalKey {
    /// `None` if the key is not given.
    pub fn find(places: &KeyPlaces, name: &'static str, has_effect: bool, needs: &'static str) -> Option<Self> {
        Some(Self { name, place: places.find(name)?, has_effect, needs })
    }
}

/// Takes the place of a line whose keys have errors, so that the rest of an output can still be checked. It holds the
/// first of them. It allows whatever an output may ask, so that it causes no further ones.
pub struct UnreadableLine(pub Problem);

impl LineKind for UnreadableLine {
    fn wire_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn loads(&self) -> Vec<&Load> {
        Vec::new()
    }

    fn is_over_ground(&self) -> bool {
        false
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        Vec::new()
    }

    fn key_at_fault(&self, _: &physics::Error) -> TextPlace {
        self.0.place
    }

    fn build(self: Arc<Self>, _: Option<f64>, _: &SolverCache) -> Result<Cable, Problem> {
        Err(self.0.clone())
    }
}

pub fn blame_line(line: &dyn LineKind, error: &physics::Error) -> Problem {
    Problem::error(line.key_at_fault(error), error.to_string(), hint(error.culprit))
}

/// The problem stands at the probe's key if its position is at fault, and else at the line's.
pub fn blame_line_or_probe(line: &dyn LineKind, probe: &Probe, error: &physics::Error) -> Problem {
    let problem = blame_line(line, error);
    if error.culprit == Culprit::Position { Problem { place: probe.key, ..problem } } else { problem }
}

/// The key of a line that gives a culprit its value, where all kinds of line call it the same.
pub fn key_name(culprit: Culprit) -> Option<&'static str> {
    Some(match culprit {
        Culprit::Length => "length",
        Culprit::Impedance => "impedance",
        Culprit::Conductivity => "conductivity",
        Culprit::VelocityFactor => "velocity_factor",
        Culprit::LossTangent => "loss_tangent",
        Culprit::Thickness => "thickness",
        Culprit::Permittivity => "permittivity",
        Culprit::Refinement => "refine",
        Culprit::Path => "path",
        Culprit::Wires => "wires",
        Culprit::NearLoad => "near",
        Culprit::FarLoad => "far",
        _ => return None,
    })
}

pub fn hint(culprit: Culprit) -> &'static str {
    match culprit {
        Culprit::Radius => "make the conductor thinner or give it more room, and check the units of both",
        Culprit::Path => {
            "a path is [along, left, up] points from the ground to the ground, clear of it and of other wires by several radii"
        }
        Culprit::Length => "check the units of the length and of the frequency",
        Culprit::Dielectric => "give the wire an `insulation` instead, or use `model: classical` or `finite_height`",
        Culprit::Unknowns => "lower the highest frequency or `refine`, or shorten the wires",
        Culprit::Frequency => {
            "start at a higher frequency; below it the response is in proportion to the frequency, or constant"
        }
        Culprit::Wires => "give the loads in ohms",
        Culprit::Refinement => "1 is the default, and 2 halves the segments",
        Culprit::Position => "a position lies between 0 and the wire's length; `near` and `far` give every quantity",
        Culprit::NearLoad | Culprit::FarLoad => "check the load's data",
        _ => "check the value and its unit",
    }
}
