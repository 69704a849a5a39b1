//! Nonlinear resistors, which store no charge: the varistor, and a measured curve of current over voltage.

use super::{JUNCTION_RESISTANCE, JunctionState};

/// I = ±current·(|U|/voltage)^exponent.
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

/// A measured curve of current over voltage, with straight lines between its rows.
#[derive(Clone, Debug, PartialEq)]
pub struct CurrentCurve {
    voltages: Vec<f64>,
    currents: Vec<f64>,
}

impl CurrentCurve {
    /// The `voltages` rise, and the `currents` do not fall. A curve without negative voltages is mirrored.
    pub fn new(mut voltages: Vec<f64>, mut currents: Vec<f64>) -> Self {
        if voltages[0] >= 0.0 {
            let first_mirrored = usize::from(voltages[0] == 0.0);
            for values in [&mut voltages, &mut currents] {
                let mirrored: Vec<f64> = values[first_mirrored..].iter().rev().map(|value| -value).collect();
                values.splice(0..0, mirrored);
            }
        }
        Self { voltages, currents }
    }

    /// Its lowest and its highest voltage.
    pub fn range(&self) -> [f64; 2] {
        [self.voltages[0], self.voltages[self.voltages.len() - 1]]
    }

    /// The row at which the line through a voltage starts. The first and the last line go on beyond the table, so that
    /// Newton's method may pass there on its way.
    fn line_at(&self, voltage: f64) -> usize {
        self.voltages.partition_point(|&row| row <= voltage).clamp(1, self.voltages.len() - 1) - 1
    }

    pub(super) fn at(&self, voltage: f64) -> JunctionState {
        let row = self.line_at(voltage);
        let conductance = (self.currents[row + 1] - self.currents[row]) / (self.voltages[row + 1] - self.voltages[row]);
        let current = self.currents[row] + conductance * (voltage - self.voltages[row]);
        JunctionState { current, conductance, ..JunctionState::default() }
    }

    pub(super) fn is_straight(&self, from: f64, to: f64) -> bool {
        let [lowest, highest] = self.range();
        self.line_at(from) == self.line_at(to) || (to - from).abs() < 1e-9 * (highest - lowest)
    }
}
