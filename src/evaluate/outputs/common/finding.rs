//! What can be said of a table beyond its rows, as data. The report puts it into sentences.

use crate::cable::Band;
use crate::data::unit::Dimension;
use crate::evaluate::table::{Column, Table};
use crate::numerics::complex::Complex;
use crate::numerics::kolmogorov_smirnov::KolmogorovSmirnov;
use crate::scenario::model::{ValueKind, Variable};

#[derive(Clone, PartialEq)]
pub enum Finding {
    ChamberAgainstHall(ChamberAgainstHall),
    PositionsNeeded(PositionsNeeded),
    /// The worst of so many simulated samples, against its law.
    SampleAgainstLaw {
        samples: usize,
        ks_distance: f64,
        ks_p_value: f64,
    },
    /// So many measured readings, taken every `stride`-th position, against the Rayleigh law.
    ReadingsAgainstLaw {
        readings: usize,
        stride: usize,
        ks_distance: f64,
        ks_p_value: f64,
    },
    /// The share of a measurement's means that lie inside the predicted 5 to 95 % band.
    MeansInsideBand {
        share: f64,
    },
    IndependentPositions {
        median: f64,
        positions: usize,
        threshold: f64,
        /// The threshold that depends on the count of positions, where that could be chosen instead of the default.
        threshold_by_count: Option<f64>,
    },
    /// The median E₀ that the probes give, in V/m.
    ProbeField {
        median: f64,
    },
    /// In dB.
    Uniformity {
        median: f64,
        worst: f64,
    },
    /// The worst uniformity of x, y and z alone, in dB.
    AxisUniformity {
        worst: [f64; 3],
    },
    ElectricalLength {
        length: f64,
        resonance: f64,
        order: f64,
    },
    /// The largest change in dB that half as many segments make.
    SolverError {
        decibels: f64,
        frequency: f64,
        combination: String,
        unknowns: usize,
        /// What the width of a bundle may add, in dB.
        of_cross_section_db: f64,
        points_tried: usize,
    },
    /// The largest error that a solver for nonlinear loads has estimated, as a share of the peak or of the value.
    NumericalError {
        share: f64,
        resolution: SolverResolution,
    },
    /// A transient's largest excursion, which its rows do not show, and the row next to it.
    MissedPeak {
        value: String,
        near: String,
    },
    /// A measured curve against the computed one of a `column`, for the values of the open axes in `curve`.
    MeasuredCurve {
        label: String,
        column: String,
        curve: Vec<String>,
        deviation: Option<Deviation>,
    },
    /// The bands in which a closed loop has stopped at its `boost`, short of its current.
    AtBoost {
        clamp: String,
        bands: Vec<Band>,
    },
    Equivalence(Box<EquivalentLevels>),
    /// The trial with the least margin or the highest peak, which is the `value`, and the parameters that it drew.
    WorstTrial {
        number: usize,
        draws: Vec<(String, String)>,
        figure: TrialFigure,
        value: f64,
    },
    /// Of the trials that a kept limit relies on, only some were searched for what they may hide.
    SearchedTrials {
        searched: usize,
        relied_on: usize,
    },
    /// The most telling first.
    SpreadCauses {
        figure: TrialFigure,
        causes: Vec<SpreadCause>,
    },
    /// The highest mean over the trials of a value that is a probability, and the row that has it.
    ChanceOverTrials {
        kind: ValueKind,
        chance: f64,
        at: String,
    },
    /// The extremes of a difference in dB, and the rows that have them.
    DifferenceSpan {
        column: String,
        lowest: f64,
        lowest_at: String,
        highest: f64,
        highest_at: String,
    },
    /// The parameters and their values that give an envelope its peak.
    EnvelopePeak {
        causes: Vec<(String, String)>,
    },
    WireRanking(WireRanking),
}

/// The conversion factor of a comparison over all rows, in dB.
#[derive(Clone, PartialEq)]
pub struct ChamberAgainstHall {
    pub lowest_median: f64,
    pub lowest_at: String,
    pub highest_median: f64,
    pub highest_at: String,
    /// The ends of the widest span from 5 to 95 %, and the row that has it.
    pub widest_span: [f64; 2],
    pub widest_at: String,
    /// Whether the output's first value is about that factor.
    pub is_drawn: bool,
}

/// The fewest stirrer positions with which no more than the `tail` of all tests lies beyond a bound on either side.
#[derive(Clone, PartialEq)]
pub struct PositionsNeeded {
    pub variable: Variable,
    pub bound_db: f64,
    pub tail: f64,
    /// `None` if no count that a chamber may have is enough.
    pub against_over_and_under_testing: Option<[u32; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SolverResolution {
    /// The shortest and the longest step in time, and by how much a steep edge may be early or late.
    Steps { steps: [f64; 2], edge_shift: f64 },
    /// The most that were needed.
    Harmonics(usize),
}

/// The wires on the axis `wire`, each with the peak of one column over all its rows.
#[derive(Clone, PartialEq)]
pub struct WireRanking {
    /// The column's index and its label.
    pub column: usize,
    pub label: String,
    pub unit: String,
    /// Whether lower is worse, so that each wire's lowest value stands for its peak.
    pub is_lowest: bool,
    /// The worst comes first.
    pub wires: Vec<RankedWire>,
}

#[derive(Clone, PartialEq)]
pub struct RankedWire {
    pub name: String,
    pub peak: ValueAt,
    /// Its least margin in dB, if a limit judges it. Under a mask or a lower bound that need not lie at the peak.
    pub margin: Option<ValueAt>,
}

#[derive(Clone, PartialEq)]
pub struct ValueAt {
    pub value: f64,
    /// Its row's place on all axes but `wire`, in words. It is empty if there are no others.
    pub at: String,
}

impl RankedWire {
    pub fn is_beyond_limit(&self) -> bool {
        self.margin.as_ref().is_some_and(|margin| margin.value < 0.0)
    }
}

/// The levels of one environment that do as much as another at every observed place.
#[derive(Clone, PartialEq)]
pub struct EquivalentLevels {
    pub environment: String,
    pub reference: String,
    pub dimension: Dimension,
    /// `None` if no frequency has a sensible level.
    pub sensible: Option<SensibleLevels>,
    pub highest_sensible: f64,
    /// Where more than that would be needed.
    pub out_of_reach: Vec<Band>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct SensibleLevels {
    pub band: Band,
    pub lowest: f64,
    pub median: f64,
    pub highest: f64,
    pub highest_at: f64,
}

/// The one number by which trials are compared.
#[derive(Clone, PartialEq)]
pub enum TrialFigure {
    Margin,
    /// The worst value of a column, which for some is the lowest.
    Extreme(Box<Column>),
}

#[derive(Clone, PartialEq)]
pub struct SpreadCause {
    pub parameter: String,
    /// Of the variance between the trials.
    pub share: f64,
}

/// By how much a measured curve lies above a computed one.
#[derive(Clone, PartialEq)]
pub struct Deviation {
    pub mean: f64,
    pub mean_size: f64,
    pub largest: f64,
    /// Where on the x axis the largest lies, and that axis's unit.
    pub largest_at: f64,
    pub x_unit: String,
    /// `None` for dB; otherwise the unit of a value that has no ratio.
    pub plain_unit: Option<String>,
    pub points_compared: usize,
    pub points: usize,
}

impl Finding {
    pub fn of_readings(readings: usize, stride: usize, fit: KolmogorovSmirnov) -> Self {
        Self::ReadingsAgainstLaw { readings, stride, ks_distance: fit.distance, ks_p_value: fit.p_value }
    }
}

/// What a job says of its own rows.
#[derive(Default)]
pub struct Conclusion {
    pub findings: Vec<Finding>,
    /// The distribution function of a measurement's readings, beside their law.
    pub readings_cdf: Option<Table>,
    pub scattering: Option<ScatteringData>,
}

pub struct ScatteringData {
    /// The nodes of each.
    pub ports: Vec<String>,
    pub reference: f64,
    /// At rising frequencies, S row by row.
    pub matrices: Vec<(f64, Vec<Complex>)>,
}

/// Each run of neighbouring frequencies at which it `holds`, from pairs in any order.
pub fn bands_where(mut holds: Vec<(f64, bool)>) -> Vec<Band> {
    holds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let runs = holds.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
    runs.map(|run| Band { lowest: run[0].0, highest: run[run.len() - 1].0 }).collect()
}
