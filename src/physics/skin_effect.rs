//! The internal impedance of a round wire.

use std::f64::consts::TAU;

use super::constants::{WAVE_IMPEDANCE, wavenumber};
use crate::numerics::complex::{Complex, J, bessel_i0_over_i1, sqrt};

/// A round wire's own impedance in Ω/m, from DC through the skin effect: q/(2πrσ)·I₀(qr)/I₁(qr) with q = √(jωμ₀σ).
/// This is Kelvin's solution for a solid cylinder.
pub(super) fn wire_impedance(frequency: f64, radius: f64, conductivity: f64) -> Complex {
    let q = sqrt(J * (wavenumber(frequency) * WAVE_IMPEDANCE * conductivity));
    q / (TAU * radius * conductivity) * bessel_i0_over_i1(q * radius)
}
