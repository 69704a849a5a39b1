//! The one place that knows all types of output.

use super::common::job::Job;
use super::comparison::ComparisonJob;
use super::correlation::CorrelationJob;
use super::coupling::CouplingJob;
use super::distribution;
use super::equivalence::EquivalenceJob;
use super::field::FieldJob;
use super::measurement::MeasurementJob;
use super::network::NetworkJob;
use super::pattern::{DirectivityJob, PatternJob};
use super::rectification::RectificationJob;
use super::transient::TransientJob;
use super::uncertainty::UncertaintyJob;
use crate::cable::SolverCache;
use crate::scenario::Problem;
use crate::scenario::model::Output;

/// The job for an output's keys, with its line built; or what is wrong with the keys taken together.
pub fn prepare(output: &Output, cache: &SolverCache) -> Result<Box<dyn Job>, Problem> {
    Ok(match output {
        Output::Coupling(keys) => Box::new(CouplingJob::new(keys, cache)?),
        Output::Directivity(keys) => Box::new(DirectivityJob::new(keys, cache)?),
        Output::Comparison(keys) => Box::new(ComparisonJob::new(keys, cache)?),
        Output::Uncertainty(keys) => Box::new(UncertaintyJob::new(keys)),
        Output::Field(keys) => Box::new(FieldJob::new(keys)?),
        Output::Correlation(keys) => Box::new(CorrelationJob::new(keys)?),
        Output::Distribution(keys) => distribution::prepare(keys, cache)?,
        Output::Pattern(keys) => Box::new(PatternJob::new(keys, cache)?),
        Output::Equivalence(keys) => Box::new(EquivalenceJob::new(keys, cache)?),
        Output::Network(keys) => Box::new(NetworkJob::new(keys, cache)?),
        Output::Transient(keys) => Box::new(TransientJob::new(keys, cache)?),
        Output::Rectification(keys) => Box::new(RectificationJob::new(keys, cache)?),
        Output::Measurement(keys) => Box::new(MeasurementJob::new(keys, cache)?),
    })
}
