//! The one point of a table that its chart marks and its sentence is about.

use super::results::OutputResult;

#[derive(Clone, Copy)]
pub struct MarkedPoint {
    pub reason: MarkReason,
    pub column: usize,
    pub row: usize,
    pub value: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MarkReason {
    /// It decides the verdict.
    LeastMargin,
    Highest,
    /// The lowest value of a column in which lower is worse.
    Lowest,
    /// The highest entry of a network that is no reflection.
    StrongestTransmission,
}

impl OutputResult {
    pub fn marked_point(&self) -> Option<MarkedPoint> {
        if let Some(verdict) = &self.verdict {
            let reason = MarkReason::LeastMargin;
            return Some(MarkedPoint { reason, column: verdict.column, row: verdict.row, value: verdict.margin.value });
        }
        let (reason, extreme) = match (self.strongest_transmission, self.lowest) {
            (Some(transmission), _) => (MarkReason::StrongestTransmission, transmission),
            (None, Some(lowest)) => (MarkReason::Lowest, lowest),
            // The top of a density says little to a reader.
            (None, None) => {
                (MarkReason::Highest, self.peak.filter(|peak| !self.table.columns[peak.column].is_density())?)
            }
        };
        Some(MarkedPoint { reason, column: extreme.column, row: extreme.row, value: extreme.value })
    }

    /// The same, if the chart has the row that it lies in and that row stands out.
    pub fn charted_point(&self) -> Option<MarkedPoint> {
        // Without its full table, an output's verdict is about the trials, and its peak about their spread.
        let charts_trials = self.charted.grid.axes.len() > self.table.grid.axes.len();
        let is_of_other_rows = self.chart.shows_trials_as_band
            || (self.unwritten_table.is_some() && (self.verdict.is_some() || charts_trials));
        self.marked_point().filter(|_| !is_of_other_rows && !self.is_zero_throughout)
    }
}
