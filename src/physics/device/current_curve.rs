//! A measured curve of current over voltage, with straight lines between its rows.

use super::junction_state::JunctionState;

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
