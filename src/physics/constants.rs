//! The constants of free space.

/// c, in m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// η, the wave impedance of free space, in Ω.
pub const WAVE_IMPEDANCE: f64 = 376.730313667;

/// k = 2πf/c, in rad/m.
pub(crate) fn wavenumber(frequency: f64) -> f64 {
    std::f64::consts::TAU * frequency / SPEED_OF_LIGHT
}
