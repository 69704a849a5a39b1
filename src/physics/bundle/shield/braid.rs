//! A braid, after E. F. Vance, *Shielding effectiveness of braided-wire shields*, Interaction Note 172, 1974.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::WallImpedances;
use crate::numerics::complex::{J, exp, exp_m1, sqrt};
use crate::physics::materials::{SPEED_OF_LIGHT, WAVE_IMPEDANCE, wavenumber};

#[derive(Clone, Copy)]
pub struct Braid {
    pub inner_radius: f64,
    pub carriers: f64,
    /// The wires in each carrier.
    pub ends: f64,
    pub wire_diameter: f64,
    /// From the axis, in radians.
    pub angle: f64,
    pub conductivity: f64,
}

impl Braid {
    pub fn outer_radius(&self) -> f64 {
        self.inner_radius + 2.0 * self.wire_diameter
    }

    /// F = NCd/(4π(a + d) cos α), the share that the carriers of one direction cover.
    pub fn fill(&self) -> f64 {
        let girth = TAU * (self.inner_radius + self.wire_diameter) * libm::cos(self.angle);
        self.ends * self.carriers * self.wire_diameter / (2.0 * girth)
    }

    /// The optical coverage 2F − F².
    pub fn coverage(&self) -> f64 {
        self.fill() * (2.0 - self.fill())
    }

    /// R₀ = 4/(πd²NCσ cos α).
    fn resistance(&self) -> f64 {
        let area = PI / 4.0 * self.wire_diameter * self.wire_diameter * self.ends * self.carriers;
        1.0 / (area * self.conductivity * libm::cos(self.angle))
    }

    /// M = πμ₀(1 − F)³/(6C), times a factor for the shape of the holes, which are taken as ellipses.
    fn hole_inductance(&self) -> f64 {
        let open = 1.0 - self.fill();
        let of_round_holes = PI * WAVE_IMPEDANCE / SPEED_OF_LIGHT * open * open * open / (6.0 * self.carriers);
        let slope = libm::tan(self.angle);
        let axis_ratio = slope.min(1.0 / slope);
        let EllipticIntegrals { first, difference } = EllipticIntegrals::of(axis_ratio);
        // These are e²/(E − (1 − e²)K) and (e²/√(1 − e²))/(K − E), written so that 45° is no 0/0.
        of_round_holes / if slope < 1.0 { first - difference } else { axis_ratio * difference }
    }

    /// Zt = R₀·γd/sinh γd + jωM, and each surface has R₀·γd·coth γd.
    pub fn impedances(&self, frequency: f64) -> WallImpedances {
        let gamma_d = sqrt(J * (wavenumber(frequency) * WAVE_IMPEDANCE * self.conductivity)) * self.wire_diameter;
        let decay_minus_one = exp_m1(-2.0 * gamma_d);
        let factor = -self.resistance() * gamma_d / decay_minus_one;
        let surface = factor * (2.0 + decay_minus_one);
        let transfer = factor * 2.0 * exp(-gamma_d) + J * (TAU * frequency * self.hole_inductance());
        WallImpedances { transfer, inner: surface, outer: surface }
    }
}

/// The complete elliptic integrals for an ellipse of the eccentricity e.
struct EllipticIntegrals {
    /// K.
    first: f64,
    /// (K − E)/e².
    difference: f64,
}

impl EllipticIntegrals {
    /// By the arithmetic-geometric mean of the ellipse's axes: K = π/2a∞ and K − E = K·Σ 2ⁿ⁻¹cₙ², with c₀ = e.
    fn of(axis_ratio: f64) -> Self {
        const STEPS: usize = 10;
        let eccentricity_squared = 1.0 - axis_ratio * axis_ratio;
        let mut arithmetic = 1.0;
        let mut geometric = axis_ratio;
        let mut c_squared_over_e_squared = 1.0;
        let mut weight = 0.5;
        let mut sum = 0.0;
        for _ in 0..STEPS {
            sum += weight * c_squared_over_e_squared;
            (arithmetic, geometric) = ((arithmetic + geometric) / 2.0, (arithmetic * geometric).sqrt());
            // cₙ₊₁ = cₙ²/4aₙ₊₁.
            c_squared_over_e_squared *=
                c_squared_over_e_squared * eccentricity_squared / (16.0 * arithmetic * arithmetic);
            weight *= 2.0;
        }
        let first = FRAC_PI_2 / arithmetic;
        Self { first, difference: first * sum }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::{Complex, abs};

    /// The angle in degrees and the factor for the shape of the holes, as docs/bundles.md gives it, by
    /// `scipy.special.ellipk` and `ellipe` of SciPy 1.17. At 45° it is the limit of both forms.
    const SHAPE_FACTORS: [(f64, f64); 7] = [
        (1.0, 1.000599937685),
        (27.0, 1.119081995485),
        (44.9, 1.272130368798),
        (45.0, 4.0 / PI),
        (45.1, 1.274352599200),
        (60.0, 1.503960556394),
        (89.0, 12.916651190385),
    ];

    fn woven_at(degrees: f64) -> Braid {
        let angle = degrees.to_radians();
        Braid { inner_radius: 1.5e-3, carriers: 16.0, ends: 6.0, wire_diameter: 0.12e-3, angle, conductivity: 58e6 }
    }

    #[test]
    fn the_holes_have_the_inductance_of_the_elliptic_integrals() {
        for (degrees, factor) in SHAPE_FACTORS {
            // So wide a braid stays open at every angle.
            let braid = Braid { inner_radius: 0.1, ..woven_at(degrees) };
            let open = 1.0 - 96.0 * 0.12e-3 / (4.0 * PI * 0.10012 * libm::cos(braid.angle));
            let wanted = PI * (WAVE_IMPEDANCE / SPEED_OF_LIGHT) * open * open * open / 96.0 * factor;
            // At 10 GHz nothing diffuses through the wires.
            let got = braid.impedances(1e10).transfer / (J * TAU * 1e10);
            assert!(abs(got / wanted - 1.0) < 1e-10, "{got} for {wanted} at {degrees}°");
        }
    }

    #[test]
    fn the_wires_have_their_resistance_and_skin_effect() {
        let braid = woven_at(27.0);
        let resistance = 4.0 / (PI * 0.12e-3 * 0.12e-3 * 96.0 * 58e6 * libm::cos(braid.angle));
        assert!(abs(braid.impedances(1e-12).transfer / resistance - 1.0) < 1e-12);
        for frequency in [1e3, 1e6, 1e8] {
            // The diameter in skin depths, with which γd = (1 + j)·x.
            let x = 0.12e-3 * (PI * frequency * WAVE_IMPEDANCE / SPEED_OF_LIGHT * 58e6).sqrt();
            let sinh = Complex::new(libm::sinh(x) * libm::cos(x), libm::cosh(x) * libm::sin(x));
            let cosh = Complex::new(libm::cosh(x) * libm::cos(x), libm::sinh(x) * libm::sin(x));
            let diffused = resistance * Complex::new(x, x) / sinh;
            let got = braid.impedances(frequency);
            assert!(abs(got.transfer / (diffused + J * TAU * frequency * braid.hole_inductance()) - 1.0) < 1e-12);
            assert!(abs(got.inner / (diffused * cosh) - 1.0) < 1e-12 && got.outer == got.inner);
        }
    }

    #[test]
    fn the_coverage_is_what_neither_direction_leaves_open() {
        let open = 1.0 - 96.0 * 0.12 / (4.0 * PI * 1.62 * 0.5_f64.sqrt());
        assert!((woven_at(45.0).coverage() - (1.0 - open * open)).abs() < 1e-14);
    }
}
