//! The ideal reverberation chamber.

use std::f64::consts::PI;

use super::constants::{SPEED_OF_LIGHT, WAVE_IMPEDANCE, wavenumber};
use crate::numerics::laws::{Gaussian, StirrerStatistic};

/// E₀ = √(QP/(ωε₀V)), the rms total field in V/m that a net input `power` keeps up \[3.6\].
pub fn field_from_power(power: f64, quality_factor: f64, volume: f64, frequency: f64) -> f64 {
    (quality_factor * power * WAVE_IMPEDANCE / (wavenumber(frequency) * volume)).sqrt()
}

/// The number of a cavity's modes below `frequency`, by Weyl's law 8πV/(3λ³).
pub fn modes_below(frequency: f64, volume: f64) -> f64 {
    let per_metre = frequency / SPEED_OF_LIGHT;
    8.0 * PI / 3.0 * volume * per_metre * per_metre * per_metre
}

/// The expected maximum of one component's magnitude over so many stirrer `positions`, divided by E₀.
/// Each component carries a third of E₀².
pub fn max_component_over_rms(positions: u32) -> f64 {
    expected_maximum(1, positions) / 3f64.sqrt()
}

/// The same for the magnitude of the whole field.
pub fn max_total_over_rms(positions: u32) -> f64 {
    expected_maximum(3, positions)
}

fn expected_maximum(components: u32, positions: u32) -> f64 {
    Gaussian { components, squared: false }.over(StirrerStatistic::Maximum, positions).mean()
}
