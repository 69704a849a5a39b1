//! The sizes and dielectrics of a bundle's parts, within the range that can be computed.

use std::ops::RangeInclusive;

use crate::data::notation::metres;
use crate::numerics::complex::Complex;
use crate::physics::bundle::CoatedMetal;
use crate::scenario::model::{CoatKeys, Fraction, Length};
use crate::scenario::{KeyPlaces, Problem, TextPlace};

const HIGHEST_PERMITTIVITY: f64 = 100.0;
/// In metres. Beyond these, the ratios of sizes lose their digits.
const SIZES: RangeInclusive<f64> = 1e-7..=1e3;

#[derive(Clone, Copy)]
pub struct SizeReader {
    pub wavelength: Option<f64>,
}

impl SizeReader {
    pub fn checked(size: f64, place: TextPlace) -> Result<f64, Problem> {
        if SIZES.contains(&size) {
            return Ok(size);
        }
        let cause =
            format!("a size in a bundle must lie between {} and {}", metres(*SIZES.start()), metres(*SIZES.end()));
        Err(Problem::error(place, cause, "check its unit"))
    }

    pub fn size(self, size: Length, place: TextPlace) -> Result<f64, Problem> {
        Self::checked(size.metres(self.wavelength), place)
    }

    pub fn coated(self, radius: f64, coat: Option<&CoatKeys>) -> Result<CoatedMetal, Problem> {
        let Some(coat) = coat else { return Ok(CoatedMetal::bare(radius)) };
        let outer_radius = radius + self.size(coat.thickness, coat.places.of("thickness"))?;
        let permittivity = Self::permittivity(coat.permittivity.0, coat.loss_tangent, &coat.places)?;
        Ok(CoatedMetal { radius, outer_radius, permittivity })
    }

    /// ε′(1 − j tan δ).
    pub fn permittivity(real: f64, loss_tangent: Option<Fraction>, places: &KeyPlaces) -> Result<Complex, Problem> {
        if !(1.0..=HIGHEST_PERMITTIVITY).contains(&real) {
            let cause = format!("a relative permittivity must lie between 1 and {HIGHEST_PERMITTIVITY}");
            return Err(Problem::error(places.of("permittivity"), cause, "PE has about 2.3, and PVC 3 to 4"));
        }
        let loss_tangent = loss_tangent.map_or(0.0, |fraction| fraction.0);
        if loss_tangent > 1.0 {
            return Err(Problem::error(
                places.of("loss_tangent"),
                "a loss tangent cannot exceed 1",
                "PVC has about 0.02",
            ));
        }
        Ok(Complex::new(real, -real * loss_tangent))
    }
}
