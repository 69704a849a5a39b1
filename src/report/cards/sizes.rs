//! Tells a line's sizes in metres, or in wavelengths if the scenario does.

use super::fact::Fact;
use crate::data::notation::{hertz, round_to, short};
use crate::physics::SPEED_OF_LIGHT;

#[derive(Clone, Copy)]
pub enum Sizes {
    InMetres,
    /// With the wavelength.
    InWavelengths(f64),
}

impl Sizes {
    /// `None` if no size depends on it.
    pub fn wavelength(self) -> Option<f64> {
        match self {
            Self::InMetres => None,
            Self::InWavelengths(wavelength) => Some(wavelength),
        }
    }

    pub fn length(self, length: f64) -> Fact {
        match self {
            Self::InMetres => Fact::length(length),
            Self::InWavelengths(wavelength) => Fact::measure(length / wavelength, "lambda"),
        }
    }

    /// Resonances are listed falling, in the order of the rising lengths that have them.
    pub fn resonance(self, frequency: f64, length: f64) -> Fact {
        match self {
            Self::InMetres => Fact::ordered(-frequency, hertz(round_to(frequency, 4))),
            Self::InWavelengths(_) => {
                let wavelengths = frequency * length / SPEED_OF_LIGHT;
                Fact::ordered(wavelengths, format!("l = {} λ", short(wavelengths, 3)))
            }
        }
    }
}
