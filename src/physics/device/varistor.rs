//! A varistor: I = ±current·(|U|/voltage)^exponent.

use super::junction_state::{JUNCTION_RESISTANCE, JunctionState};

#[derive(Clone, Debug, PartialEq)]
pub struct Varistor {
    pub voltage: f64,
    current: f64,
    exponent: f64,
    knee: f64,
}

impl Varistor {
    /// The `exponent` is at least 1.
    pub fn new(voltage: f64, current: f64, exponent: f64) -> Self {
        let knee = voltage * libm::pow(voltage / (exponent * current * JUNCTION_RESISTANCE), 1.0 / (exponent - 1.0));
        // An exponent near 1 puts the knee at an absurd voltage, and needs none.
        Self { voltage, current, exponent, knee: knee.max(1e-3 * voltage) }
    }

    pub(super) fn at(&self, voltage: f64) -> JunctionState {
        let chord = self.current / self.voltage * libm::pow(voltage.abs() / self.voltage, self.exponent - 1.0);
        JunctionState { current: chord * voltage, conductance: chord * self.exponent, ..JunctionState::default() }
    }

    /// Above the knee, a rise goes only as far as the current that the tangent has promised.
    pub(super) fn limited(&self, from: f64, to: f64) -> f64 {
        let start = (from * to.signum()).max(self.knee);
        let rise = self.exponent * (to.abs() / start - 1.0);
        if rise > 0.1 { start.copysign(to) * libm::pow(1.0 + rise, 1.0 / self.exponent) } else { to }
    }

    /// Whether the tangent is as good as the curve from one voltage to the other.
    pub(super) fn is_straight(&self, from: f64, to: f64) -> bool {
        (to - from).abs() * self.exponent < 0.01 * from.abs().max(1e-6 * self.voltage)
    }
}
