//! Everything that a run has found, as data for a report.

use std::sync::Arc;

use super::limits::verdict::{Doubts, Verdict};
use super::peak::{Extremes, Peak};
use crate::cable::{Band, BuiltLine};
use crate::evaluate::outputs::{Finding, ScatteringData, WireRanking};
use crate::evaluate::planning::ChartPlan;
use crate::evaluate::table::Table;
use crate::scenario::model::Output;
use crate::scenario::{Diagnostic, Scenario};

pub struct Results {
    /// The scenario file's stem.
    pub name: String,
    pub scenario: Arc<Scenario>,
    /// Each output's table, followed by those that derive from it.
    pub outputs: Vec<OutputResult>,
    pub warnings: Vec<Diagnostic>,
}

pub struct OutputResult {
    /// The output's `title`, or else its name.
    pub title: String,
    pub content: Content,
    pub table: Table,
    /// With `full_table: false`, the rows that the verdict is about. The table is then their spread.
    pub unwritten_table: Option<Table>,
    /// The table with the curves of other outputs that share its chart.
    pub charted: Table,
    pub chart: ChartPlan,
    /// What is drawn below a transient's chart.
    pub waveform: Option<Box<OutputResult>>,
    pub peak: Option<Peak>,
    /// Given where lower is worse.
    pub lowest: Option<Peak>,
    /// Given for a network of several ports.
    pub strongest_transmission: Option<Peak>,
    pub is_zero_throughout: bool,
    pub verdict: Option<Verdict>,
    pub doubts: Doubts,
    /// How many of the run's warnings concern this output.
    pub warning_count: usize,
    /// Where the rows of any combination exceed a limit that is not kept.
    pub bands_beyond_limit: Vec<Band>,
    pub findings: Vec<LocatedFinding>,
    pub nec_deck: Option<String>,
    /// One for each combination of a `network`.
    pub networks: Vec<NetworkResult>,
}

pub struct NetworkResult {
    /// Empty if nothing is swept.
    pub combination: String,
    pub data: ScatteringData,
}

/// What a table holds.
pub enum Content {
    /// An output's own values, with a sample of its combinations. The band of a transient is that of its waveform.
    Output { setups: Vec<Setup>, band: Option<Band> },
    /// The distribution function of a measurement's readings.
    ReadingsCdf,
    /// The waveform of a transient.
    Waveform,
    /// Statistics over so many trials.
    Spread { trials: usize },
    /// Each curve in dB above the one for this value of a parameter.
    Difference { against: String },
    /// The extremes over the axes with these names.
    Envelope { over: Vec<String> },
}

/// An output for one combination.
pub struct Setup {
    pub keys: Output,
    pub line: Option<BuiltLine>,
}

pub struct LocatedFinding {
    pub finding: Finding,
    /// The combination that it is about, if not all.
    pub combination: Option<String>,
}

impl Results {
    /// Every sampled combination of every output that depends on frequency, at its lowest and its highest frequency.
    pub fn setups_at_band_ends(&self) -> Vec<(&Setup, f64)> {
        let mut all = Vec::new();
        for output in &self.outputs {
            if let Content::Output { setups, band: Some(band) } = &output.content {
                all.extend(setups.iter().flat_map(|setup| [(setup, band.lowest), (setup, band.highest)]));
            }
        }
        all
    }
}

impl From<Finding> for LocatedFinding {
    fn from(finding: Finding) -> Self {
        Self { finding, combination: None }
    }
}

impl OutputResult {
    /// The rows as they were computed and judged, even where only their spread is written.
    pub fn full_table(&self) -> &Table {
        self.unwritten_table.as_ref().unwrap_or(&self.table)
    }

    /// Whether its table is made from another output's, as an envelope or a difference is.
    pub fn is_derived(&self) -> bool {
        !matches!(self.content, Content::Output { .. })
    }

    pub fn wire_ranking(&self) -> Option<&WireRanking> {
        self.findings.iter().find_map(|located| match &located.finding {
            Finding::WireRanking(ranking) => Some(ranking),
            _ => None,
        })
    }

    pub(super) fn take_extremes(&mut self, extremes: &Extremes) {
        self.peak = extremes.peak;
        self.lowest = extremes.lowest;
        self.is_zero_throughout = !extremes.has_signal;
    }

    /// A table of which nothing has been said yet.
    pub(super) fn new(title: String, content: Content, table: Table, chart: ChartPlan) -> Self {
        let charted = table.clone();
        Self {
            title,
            content,
            table,
            unwritten_table: None,
            charted,
            chart,
            waveform: None,
            peak: None,
            lowest: None,
            strongest_transmission: None,
            is_zero_throughout: false,
            verdict: None,
            doubts: Doubts::default(),
            warning_count: 0,
            bands_beyond_limit: Vec::new(),
            findings: Vec::new(),
            nec_deck: None,
            networks: Vec::new(),
        }
    }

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

    /// The marked point, if the chart has the row that it lies in and that row stands out.
    pub fn charted_point(&self) -> Option<MarkedPoint> {
        // Without its full table, an output's verdict is about the trials, and its peak about their spread.
        let charts_trials = self.charted.grid.axes.len() > self.table.grid.axes.len();
        let is_of_other_rows = self.chart.shows_trials_as_band
            || (self.unwritten_table.is_some() && (self.verdict.is_some() || charts_trials));
        self.marked_point().filter(|_| !is_of_other_rows && !self.is_zero_throughout)
    }
}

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
