//! A quantity of a chamber's own electric or magnetic field.

use super::layout::OwnQuantity;
use super::statistics::Scaling;
use crate::cable::OptionalKey;
use crate::data::unit::Dimension;
use crate::physics::field::FieldProbe;
use crate::physics::{Receiver, WAVE_IMPEDANCE, wavenumber};
use crate::scenario::model::{Component, Environment, FieldKind, FieldProbeKeys, FieldQuantity, Length};
use crate::scenario::{KeyPlaces, Problem, Sweep};

pub struct ObservedField {
    pub quantity: FieldQuantity,
    is_magnetic: bool,
    /// The index of the component that the first receiver reads. The others follow in turn.
    first_axis: usize,
    places: KeyPlaces,
}

impl ObservedField {
    pub fn new(keys: &FieldProbeKeys, quantity: FieldQuantity) -> Self {
        let first_axis = match keys.component.unwrap_or(Component::X) {
            Component::X => 0,
            Component::Y => 1,
            Component::Z => 2,
        };
        Self { quantity, is_magnetic: keys.kind == Some(FieldKind::Magnetic), first_axis, places: keys.places.clone() }
    }

    pub fn is_squared(&self) -> bool {
        matches!(self.quantity, FieldQuantity::ComponentSquared | FieldQuantity::TotalSquared)
    }

    pub fn components(&self) -> u32 {
        if matches!(self.quantity, FieldQuantity::Total | FieldQuantity::TotalSquared) { 3 } else { 1 }
    }

    pub fn own_quantity(&self, environment: &Environment) -> OwnQuantity {
        let dimension = match (self.is_magnetic, self.is_squared()) {
            (false, false) => Dimension::ElectricField,
            (false, true) => Dimension::ElectricSquared,
            (true, false) => Dimension::MagneticField,
            (true, true) => Dimension::MagneticSquared,
        };
        let letter = if self.is_magnetic { "H" } else { "E" };
        let power = if self.is_squared() { "²" } else { "" };
        let caption = format!("|{letter}|{power}");
        let normalized_caption = Some(format!("{caption} / {letter}₀{power}"));
        OwnQuantity { dimension, caption, normalized_caption }.at_crest_of(environment)
    }

    /// From what a receiver reads in a chamber of 1 V/m to the quantity, or to that over E₀ or H₀ if it `is_normalized`.
    pub fn scaling(&self, environment: &Environment, frequency: f64, is_normalized: bool) -> Result<Scaling, Problem> {
        let impedance = if self.is_magnetic { WAVE_IMPEDANCE } else { 1.0 };
        let field = if is_normalized { 1.0 } else { environment.level(frequency)? / impedance };
        Ok(Scaling { factor: field * environment.crest(), is_squared: self.is_squared() })
    }

    /// The share of the total field's rms value that the quantity has.
    pub fn rms_share(&self) -> f64 {
        (f64::from(self.components()) / 3.0).sqrt()
    }

    /// So many receivers at `kz` radians from the origin, each for the next component.
    pub fn receivers(&self, kz: f64, count: usize) -> Vec<Receiver> {
        let probe = |turn: usize| FieldProbe { axis: (self.first_axis + turn) % 3, magnetic: self.is_magnetic, kz };
        (0..count).map(|turn| probe(turn).receiver()).collect()
    }

    /// Which of three such receivers reads the component with this index.
    pub fn receiver_of_axis(&self, axis: usize) -> usize {
        (axis + 3 - self.first_axis) % 3
    }

    pub fn component_key(&self, is_simulated: bool) -> Option<OptionalKey> {
        let has_effect = is_simulated && self.components() == 1;
        OptionalKey::find(&self.places, "component", has_effect, "a simulation of a single component")
    }
}

/// k times one of the `distances`, which must leave a phase its digits.
pub fn radians(distances: &Sweep, index: usize, frequency: f64) -> Result<f64, Problem> {
    let radians = wavenumber(frequency) * Length::<true>(distances.quantity(index)).at(frequency);
    if radians.abs() > 1e6 {
        let cause = "this distance is more than the limit of a million radians";
        return Err(Problem::error(distances.node(index).span, cause, "check its unit"));
    }
    Ok(radians)
}
