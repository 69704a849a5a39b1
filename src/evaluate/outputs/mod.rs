//! One file for each type of output, and in `common` what they share.

mod common;
mod comparison;
mod correlation;
mod coupling;
mod distribution;
mod equivalence;
mod field;
mod measurement;
mod network;
mod pattern;
mod rectification;
mod transient;
mod uncertainty;

pub use common::columns::columns;
pub use common::finding::{
    ChamberAgainstHall, Conclusion, Deviation, EquivalentLevels, Finding, PositionsNeeded, RankedWire, ScatteringData,
    SolverResolution, SpreadCause, TrialFigure, ValueAt, WireRanking, bands_where,
};
pub use common::job::{ChamberLaw, Cost, Evaluator, FrequencyJob, Job, LoadModel};
pub use common::layout::OutputLayout;
pub use common::observer::Observer;
pub use common::sampling::{Work, finish_together};

use crate::cable::SolverCache;
use crate::scenario::Problem;
use crate::scenario::model::Output;

/// The job for an output's keys, with its line built; or what is wrong with the keys taken together.
pub fn prepare(output: &Output, cache: &SolverCache) -> Result<Box<dyn Job>, Problem> {
    Ok(match output {
        Output::Coupling(keys) => Box::new(coupling::CouplingJob::new(keys, cache)?),
        Output::Directivity(keys) => Box::new(pattern::DirectivityJob::new(keys, cache)?),
        Output::Comparison(keys) => Box::new(comparison::ComparisonJob::new(keys, cache)?),
        Output::Uncertainty(keys) => Box::new(uncertainty::UncertaintyJob::new(keys)),
        Output::Field(keys) => Box::new(field::FieldJob::new(keys)?),
        Output::Correlation(keys) => Box::new(correlation::CorrelationJob::new(keys)?),
        Output::Distribution(keys) => distribution::prepare(keys, cache)?,
        Output::Pattern(keys) => Box::new(pattern::PatternJob::new(keys, cache)?),
        Output::Equivalence(keys) => Box::new(equivalence::EquivalenceJob::new(keys, cache)?),
        Output::Network(keys) => Box::new(network::NetworkJob::new(keys, cache)?),
        Output::Transient(keys) => Box::new(transient::TransientJob::new(keys, cache)?),
        Output::Rectification(keys) => Box::new(rectification::RectificationJob::new(keys, cache)?),
        Output::Measurement(keys) => Box::new(measurement::MeasurementJob::new(keys, cache)?),
    })
}
