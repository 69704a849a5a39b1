//! A solid tube, after S. A. Schelkunoff, Bell System Technical Journal 13, 1934.
//!
//! In the metal, the field E along the tube and the current J within the radius r obey
//!
//! ```text
//! dE/dr = jωμ₀·J/(2πr)        dJ/dr = 2πσr·E
//! ```
//!
//! Their solutions are Bessel functions of γr with γ = √(jωμ₀σ), whose cross products lose their digits in a thin foil.
//! So the equations are integrated by Taylor series instead, which gives the same impedances.

use std::f64::consts::TAU;

use super::impedances::WallImpedances;
use crate::numerics::complex::{Complex, J, abs, exp, sqrt};
use crate::physics::constants::{WAVE_IMPEDANCE, wavenumber};

/// Beyond this |γ| times the depth, the other surface changes a surface's impedance by less than rounding.
const OPAQUE: f64 = 60.0;
const TAYLOR_TERMS: usize = 28;

#[derive(Clone, Copy)]
pub struct Tube {
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub conductivity: f64,
}

#[derive(Clone, Copy)]
struct Fields {
    along: Complex,
    enclosed_current: Complex,
}

impl Tube {
    pub fn impedances(self, frequency: f64) -> WallImpedances {
        let Self { inner_radius: a, outer_radius: b, conductivity } = self;
        let omega_mu = wavenumber(frequency) * WAVE_IMPEDANCE;
        let gamma = sqrt(J * omega_mu * conductivity);
        let depth = (b - a).min(OPAQUE / abs(gamma));
        // Each surface's own field is that with no magnetic field on the other side.
        let outwards = self.integrate(omega_mu, b - depth, b);
        let inwards = self.integrate(omega_mu, a + depth, a);
        let transfer = if depth == b - a {
            outwards.enclosed_current.inv()
        } else {
            // The first two terms of Hankel's expansions.
            let curvature = 1.0 + 3.0 / 8.0 * (1.0 / b - 1.0 / a) / gamma;
            2.0 * gamma * exp(-gamma * (b - a)) * curvature / (TAU * conductivity * (a * b).sqrt())
        };
        WallImpedances {
            transfer,
            inner: -inwards.along / inwards.enclosed_current,
            outer: outwards.along / outwards.enclosed_current,
        }
    }

    /// The fields at the radius `to`, for E = 1 V/m and J = 0 at the radius `from`.
    fn integrate(self, omega_mu: f64, from: f64, to: f64) -> Fields {
        // A step of up to 2/|γ| and a quarter of the radius lets the series reach rounding.
        let longest_step = (2.0 / (omega_mu * self.conductivity).sqrt()).min(from.min(to) / 4.0);
        let steps = ((to - from).abs() / longest_step).ceil().max(1.0);
        let step = (to - from) / steps;
        let mut fields = Fields { along: Complex::ONE, enclosed_current: Complex::ZERO };
        for index in 0..steps as usize {
            fields = self.taylor_step(fields, omega_mu, from + index as f64 * step, step);
        }
        fields
    }

    fn taylor_step(self, start: Fields, omega_mu: f64, radius: f64, step: f64) -> Fields {
        let mut sum = start;
        let mut term = start;
        let mut previous_along = Complex::ZERO;
        for order in 0..TAYLOR_TERMS {
            let share = step / (order + 1) as f64;
            let along = (J * (omega_mu / TAU) * term.enclosed_current - order as f64 * term.along) * (share / radius);
            let enclosed_current = (radius * term.along + step * previous_along) * (TAU * self.conductivity * share);
            previous_along = term.along;
            term = Fields { along, enclosed_current };
            sum.along += along;
            sum.enclosed_current += enclosed_current;
        }
        sum
    }
}
