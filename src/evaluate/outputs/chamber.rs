//! What the outputs that need a reverberation chamber share.

use crate::cable::OptionalKey;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::scenario::model::{Chamber, Environment, NamedEnvironment};
use crate::scenario::{Problem, TextPlace};

/// The chamber that the key at `place` must name.
pub fn required_chamber(environment: &NamedEnvironment, place: TextPlace) -> Result<Chamber, Problem> {
    environment.chamber().cloned().ok_or_else(|| {
        let cause = format!("{} is not a reverberation chamber", quoted(&environment.name));
        Problem::error(place, cause, "name an environment of the type `reverberation`")
    })
}

/// The axis of a simulation's single stirrer positions, counted from 1.
pub fn position_axis(chamber: &Chamber) -> Axis {
    Axis::linear("position", Dimension::Number, 1.0, f64::from(chamber.positions), chamber.positions as usize)
}

/// What an output takes from an environment.
#[derive(Clone, Copy)]
pub struct EnvironmentUse {
    pub simulation: bool,
    pub field_strength: bool,
}

impl EnvironmentUse {
    pub const ALL: Self = Self { simulation: true, field_strength: true };

    pub fn optional_keys(self, environment: &Environment) -> Vec<OptionalKey> {
        let places = &environment.places;
        let simulated = "an output with simulated values, which a comparison and a measurement do not have";
        let by_strength = "an output that depends on the field strength";
        let keys = [
            OptionalKey::find(places, "monte_carlo", self.simulation, simulated),
            OptionalKey::find(places, "modulation", self.field_strength, by_strength),
        ];
        keys.into_iter().flatten().collect()
    }
}
