//! Where on a line an output observes.

use super::named::NamedLine;
use super::spot::{OneSpot, Spot};
use super::sweep::SweepOf;
use super::wire_choice::WireKeys;
use crate::scenario::syntax::keys;
use crate::scenario::{KeyPlaces, Sweep};

keys! {
    pub struct TargetKeys [wires: WireKeys] {
        /// The name of a line.
        line: NamedLine,
        /// `near`, `far`, a position (a length, or a percentage of the wire), or a list or range of these.
        at: Option<SweepOf<Spot>>,
    }
}

/// What the keys of any output say of where it observes.
#[derive(Clone, Copy)]
pub struct Observed<'a> {
    pub line: &'a NamedLine,
    pub wires: &'a WireKeys,
    /// A sweep of [`Spot`]s.
    pub at: Option<&'a Sweep>,
    /// Those of the whole output.
    pub places: &'a KeyPlaces,
}

impl TargetKeys {
    pub fn observed(&self) -> Observed<'_> {
        Observed {
            line: &self.line,
            wires: &self.wires,
            at: self.at.as_ref().map(|at| &at.sweep),
            places: &self.places,
        }
    }
}

impl WireKeys {
    /// What an output observes whose line is optional; `None` unless it names a line and a place on it.
    pub fn on<'a>(
        &'a self,
        line: Option<&'a NamedLine>,
        at: Option<&'a OneSpot>,
        places: &'a KeyPlaces,
    ) -> Option<Observed<'a>> {
        let observed = Observed { line: line?, wires: self, at: at.map(|at| &at.0), places };
        (at.is_some() || self.between.is_some()).then_some(observed)
    }
}
