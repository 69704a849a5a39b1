//! The constants of free space, and the sizes, the metals and the skin effect of wires.

use std::f64::consts::TAU;

use crate::numerics::complex::{Complex, J, bessel_i0_over_i1, sqrt};

/// c, in m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// η, the wave impedance of free space, in Ω.
pub const WAVE_IMPEDANCE: f64 = 376.730313667;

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
