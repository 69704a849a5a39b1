//! The constants of free space, and the sizes, the metals and the skin effect of wires.

use std::f64::consts::TAU;

use crate::numerics::complex::{Complex, J, bessel_i0_over_i1, sqrt};

/// c, in m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// η, the wave impedance of free space, in Ω.
pub const WAVE_IMPEDANCE: f64 = 376.730313667;

/// μ₀ in H/m, and ε₀ in F/m.
pub(crate) const MU_0: f64 = WAVE_IMPEDANCE / SPEED_OF_LIGHT;
pub(crate) const EPSILON_0: f64 = 1.0 / (WAVE_IMPEDANCE * SPEED_OF_LIGHT);

/// k = 2πf/c, in rad/m.
pub(crate) fn wavenumber(frequency: f64) -> f64 {
    std::f64::consts::TAU * frequency / SPEED_OF_LIGHT
}

/// Typical conductivities in S/m, at 20 °C, of metals that are not magnetic.
pub const METALS: [(&str, f64); 10] = [
    ("perfect", f64::INFINITY),
    ("silver", 6.3e7),
    ("copper", 5.8e7),
    ("gold", 4.1e7),
    ("aluminium", 3.5e7),
    ("aluminum", 3.5e7),
    ("zinc", 1.69e7),
    ("brass", 1.5e7),
    ("tin", 9.17e6),
    ("stainless_steel", 1.4e6),
];

/// The radius in metres of an American wire gauge. Gauge 36 is 0.005 in across, and 4/0, which counts as −3, is 92 times that.
pub fn awg_radius(gauge: f64) -> f64 {
    0.127e-3 / 2.0 * libm::pow(92.0, (36.0 - gauge) / 39.0)
}

/// A round wire's own impedance in Ω/m, from DC through the skin effect: q/(2πrσ)·I₀(qr)/I₁(qr) with q = √(jωμ₀σ).
/// This is Kelvin's solution for a solid cylinder.
pub(super) fn wire_impedance(frequency: f64, radius: f64, conductivity: f64) -> Complex {
    let q = sqrt(J * (wavenumber(frequency) * WAVE_IMPEDANCE * conductivity));
    q / (TAU * radius * conductivity) * bessel_i0_over_i1(q * radius)
}

/// A round conductor as the field outside sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CoatedMetal {
    pub radius: f64,
    /// With its coat.
    pub outer_radius: f64,
    /// Of the coat: ε′(1 − j tan δ).
    pub permittivity: Complex,
}

impl CoatedMetal {
    pub fn bare(radius: f64) -> Self {
        Self { radius, outer_radius: radius, permittivity: Complex::ONE }
    }

    pub fn has_coat(self) -> bool {
        self.outer_radius > self.radius
    }

    /// ln(b/a)·(1 − 1/ε): by so much the coat lowers 2πε₀/C′, as long as nothing else is near it.
    pub fn coat_factor(self) -> Complex {
        libm::log(self.outer_radius / self.radius) * (1.0 - self.permittivity.inv())
    }

    /// That of a bare wire with the same capacitance.
    pub fn equivalent_radius(self) -> f64 {
        self.radius * libm::exp(self.coat_factor().re)
    }
}
