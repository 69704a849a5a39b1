//! The ideal reverberation chamber.

use std::f64::consts::PI;

use super::constants::{SPEED_OF_LIGHT, WAVE_IMPEDANCE, wavenumber};

/// E₀ = √(QP/(ωε₀V)), the rms total field in V/m that a net input `power` keeps up \[3.6\].
pub fn field_from_power(power: f64, quality_factor: f64, volume: f64, frequency: f64) -> f64 {
    (quality_factor * power * WAVE_IMPEDANCE / (wavenumber(frequency) * volume)).sqrt()
}

/// The number of a cavity's modes below `frequency`, by Weyl's law 8πV/(3λ³).
pub fn modes_below(frequency: f64, volume: f64) -> f64 {
    let per_metre = frequency / SPEED_OF_LIGHT;
    8.0 * PI / 3.0 * volume * per_metre * per_metre * per_metre
}
