//! What an emf in series with a line drives along it.
//!
//! With the emf at z₁, the probe at z₂ > z₁ and Δ = 1 − Γ₁Γ₂e^(−2γl), half of the emf runs each way:
//!
//! ```text
//! U, I·Zc = ½ (1 − Γ₁e^(−2γz₁)) · e^(−γ(z₂ − z₁)) · (1 ± Γ₂e^(−2γ(l − z₂))) / Δ
//! ```
//!
//! For a probe before the emf, the ends change roles and the voltage its sign.

use super::solution::LineSolution;
use crate::numerics::complex::{Complex, abs, exp};
use crate::physics::error::{Culprit, Error};
use crate::physics::probe::{Place, Quantity};

impl LineSolution {
    /// The `quantity` at `place` for 1 V at `source`. At an end the emf drives into the line, and elsewhere towards the far end.
    pub(crate) fn transfer(&self, source: Place, quantity: Quantity, place: Place) -> Result<Complex, Error> {
        if quantity == Quantity::RootPower {
            let current = self.transfer(source, Quantity::Current, place)?;
            let root_resistance = self.root_resistance(place)?;
            // A load without resistance takes no power, even where a resonance makes its current infinite.
            return Ok(if root_resistance == 0.0 { Complex::ZERO } else { current * root_resistance });
        }
        let length = self.line.length;
        let [from, to] = [source, place].map(|place| match place {
            Place::Near => 0.0,
            Place::Far => length,
            Place::Along(position) => position.min(length),
        });
        // An emf at an end belongs to its load, so a probe there lies on the line's side of it.
        let is_beyond = source == Place::Near || (source != Place::Far && (to > from || place == Place::Far));
        let waves = if is_beyond {
            self.with_reflection(self.near, from, Quantity::Current)
                * self.with_reflection(self.far, length - to, quantity)
        } else {
            self.with_reflection(self.far, length - from, Quantity::Current)
                * self.with_reflection(self.near, to, quantity)
        };
        let is_reversed = if quantity == Quantity::Voltage { !is_beyond } else { place == Place::Near };
        let sign = if is_reversed != (source == Place::Far) { -1.0 } else { 1.0 };
        let unit = if quantity == Quantity::Current { self.zc.inv() } else { Complex::ONE };
        if self.delta == Complex::ZERO {
            return Ok(if waves == Complex::ZERO { Complex::ZERO } else { f64::INFINITY.into() });
        }
        Ok(0.5 * sign * unit * waves * exp(-self.gamma * (to - from).abs()) / self.delta)
    }

    fn root_resistance(&self, place: Place) -> Result<f64, Error> {
        let (end, side) =
            if place == Place::Near { (self.near, Culprit::NearLoad) } else { (self.far, Culprit::FarLoad) };
        let current = abs(end.observed(Quantity::Current, self.zc, side)?);
        Ok(if current == 0.0 { 0.0 } else { end.observed(Quantity::RootPower, self.zc, side)?.re / current })
    }
}
