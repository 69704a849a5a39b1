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

use super::WallImpedances;
use crate::numerics::complex::{Complex, J, abs, exp, hankel_series, sqrt};
use crate::physics::materials::{WAVE_IMPEDANCE, wavenumber};

/// Beyond this |γ| times the depth, the other surface changes a surface's impedance by less than rounding.
const OPAQUE: f64 = 60.0;
/// From this |γ| times the inner radius on, Hankel's expansions reach rounding.
const NEARLY_FLAT: f64 = 100.0;
/// Beyond this |γ| times the thickness, the field that gets through nears the smallest floating-point number.
const UNDERFLOW: f64 = 900.0;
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
        let outwards = self.integrate(omega_mu, b, depth);
        let inwards = self.integrate(omega_mu, a, -depth);
        let transfer = if depth == b - a {
            outwards.enclosed_current.inv()
        } else if abs(gamma) * a < NEARLY_FLAT && abs(gamma) * (b - a) < UNDERFLOW {
            // The square of so large a current would overflow in a plain division.
            let current = self.integrate(omega_mu, b, b - a).enclosed_current;
            current.conj() / abs(current) / abs(current)
        } else {
            // Of D only I₁(γb)·K₁(γa) is left.
            let curvature = hankel_series(1.0, gamma * b) * hankel_series(1.0, -gamma * a);
            2.0 * gamma * exp(-gamma * (b - a)) / (TAU * conductivity * (a * b).sqrt() * curvature)
        };
        WallImpedances {
            transfer,
            inner: -inwards.along / inwards.enclosed_current,
            outer: outwards.along / outwards.enclosed_current,
        }
    }

    /// The fields at the radius `to`, for E = 1 V/m and J = 0 at the radius `to` − `distance`.
    fn integrate(self, omega_mu: f64, to: f64, distance: f64) -> Fields {
        let mut fields = Fields { along: Complex::ONE, enclosed_current: Complex::ZERO };
        let mut remaining = distance;
        while remaining != 0.0 {
            let radius = to - remaining;
            // A step of up to 2/|γ| and a quarter of the radius lets the series reach rounding.
            let longest_step = (2.0 / (omega_mu * self.conductivity).sqrt()).min(radius / 4.0);
            let step = remaining.abs().min(longest_step).copysign(remaining);
            fields = self.taylor_step(fields, omega_mu, radius, step);
            remaining -= step;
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The radii a and b, σ and the frequency; then the real and imaginary part of Zt, and of the inner and outer surface.
    type BesselCase = ([f64; 4], [[f64; 2]; 3]);

    /// Schelkunoff's formulas as docs/bundles.md gives them, by `scipy.special.ive` and `kve` of SciPy 1.17.
    /// The walls run from a foil of 100 nm to a rod with a fine bore, and lie on both sides of `OPAQUE`.
    #[rustfmt::skip]
    const BESSEL: [BesselCase; 10] = [
        ([1.5e-3, 1.53e-3, 35e6, 10e3], [[1.000502429354e-1, -4.147235408016e-5], [1.000502688586e-1, 8.377249951601e-5], [1.000502685863e-1, 8.212993337423e-5]]),
        ([1.5e-3, 1.53e-3, 35e6, 100000e3], [[-2.704984277649e-2, -1.143567752812e-2], [3.562121402000e-1, 3.563594078831e-1], [3.511894686490e-1, 3.493720273237e-1]]),
        ([1.5e-3, 1.8e-3, 58e6, 1000e3], [[-6.239484312513e-4, 4.375325664808e-4], [2.707832944768e-2, 2.766411950430e-2], [2.349433660296e-2, 2.305541943667e-2]]),
        ([1.5e-3, 1.8e-3, 58e6, 86000e3], [[-3.076016777096e-19, 1.570382287617e-19], [2.561019966799e-1, 2.567096181610e-1], [2.143496761180e-1, 2.139249516391e-1]]),
        ([1.5e-3, 1.8e-3, 58e6, 89000e3], [[-6.147482076720e-20, 1.581283194272e-19], [2.605411089167e-1, 2.611487671568e-1], [2.180489410171e-1, 2.176242379954e-1]]),
        ([1.5e-3, 1.5001e-3, 35e6, 1000000e3], [[3.031421228018e1, -1.396216730317e-2], [3.031422192642e1, 2.792526668069e-2], [3.031422192608e1, 2.792340512035e-2]]),
        ([0.1e-3, 20e-3, 58e6, 0.05e3], [[5.400888741106e-6, -1.000618447576e-5], [4.610524087270e-5, 2.698834633539e-4], [1.820204642759e-5, 1.321240224283e-5]]),
        ([0.1e-3, 20e-3, 58e6, 19e3], [[-5.719366803457e-21, -2.292787350944e-21], [1.525457519694e-2, 3.468457264363e-2], [2.896366213297e-4, 2.861441508454e-4]]),
        ([0.1e-3, 20e-3, 58e6, 30e3], [[1.289596609497e-25, -1.502959224556e-25], [2.271353750172e-2, 4.774728059095e-2], [3.630520721362e-4, 3.595724636758e-4]]),
        ([5e-3, 6e-3, 58e6, 100000e3], [[3.972081709936e-67, 1.068348176733e-67], [8.299062606276e-2, 8.304545271099e-2], [6.924269412098e-2, 6.920455080479e-2]]),
    ];

    #[test]
    fn impedances_are_those_of_the_bessel_functions() {
        for ([inner_radius, outer_radius, conductivity, frequency], wanted) in BESSEL {
            let got = Tube { inner_radius, outer_radius, conductivity }.impedances(frequency);
            let wanted = wanted.map(|[re, im]| Complex::new(re, im));
            assert!(abs(got.transfer / wanted[0] - 1.0) < 1e-11, "{} for {}", got.transfer, wanted[0]);
            assert!(abs(got.inner / wanted[1] - 1.0) < 1e-11, "{} for {}", got.inner, wanted[1]);
            assert!(abs(got.outer / wanted[2] - 1.0) < 1e-11, "{} for {}", got.outer, wanted[2]);
        }
    }

    #[test]
    fn every_wall_has_its_resistance_at_low_frequencies() {
        for [inner_radius, outer_radius] in [[1.0, 1.0 + 1e-7], [1.5e-3, 1.8e-3], [1e-7, 10.0]] {
            let got = Tube { inner_radius, outer_radius, conductivity: 58e6 }.impedances(1e-18);
            let area = TAU / 2.0 * (outer_radius - inner_radius) * (outer_radius + inner_radius);
            for impedance in [got.transfer, got.inner, got.outer] {
                assert!(abs(impedance * area * 58e6 - 1.0) < 1e-11, "{impedance} for {outer_radius}");
            }
        }
    }

    #[test]
    fn a_thick_wall_lets_nothing_through_and_has_the_impedance_of_a_plane() {
        for conductivity in [58e6, 1e30] {
            let got = Tube { inner_radius: 1.0, outer_radius: 2.0, conductivity }.impedances(1e10);
            let of_plane = sqrt(J * wavenumber(1e10) * WAVE_IMPEDANCE / conductivity);
            assert_eq!(abs(got.transfer), 0.0);
            assert!(abs(got.inner * TAU / of_plane - 1.0) < 1e-6 && abs(got.outer * 2.0 * TAU / of_plane - 1.0) < 1e-6);
        }
    }
}
