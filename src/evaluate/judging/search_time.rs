//! How long the search between the rows may take, and how long it is likely to. Times are seconds of one core.

use super::between_rows::expected_effort;
use super::trials::searched_share_of_trials;
use crate::evaluate::outputs::Evaluator;
use crate::evaluate::planning::{Combination, OutputPlan};
use crate::numerics::sample::mean;

/// A search may take some times the output's own work, within these bounds.
const SEARCH_OVER_OWN_COST: f64 = 8.0;
const SEARCH_SECONDS: [f64; 2] = [20.0, 600.0];

/// A transient on a line that rings can take a hundred times its estimate, so its search gets less to begin with.
const LEAST_SECONDS_OF_PULSE: f64 = 0.5;

pub fn most_search_seconds(output: &OutputPlan) -> f64 {
    let least = if output.band.is_some() { SEARCH_SECONDS[0] } else { LEAST_SECONDS_OF_PULSE };
    (SEARCH_OVER_OWN_COST * output.seconds()).clamp(least, SEARCH_SECONDS[1])
}

/// The work of the search over that of the rows, if the output keeps its limit.
pub fn search_over_rows(output: &OutputPlan) -> f64 {
    const MOST_FREQUENCIES: usize = 10_000;
    if !output.needs_review {
        return 0.0;
    }
    let frequencies = output.frequencies(MOST_FREQUENCIES);
    let effort = |combination: Combination| match combination.job.evaluator() {
        Evaluator::PerFrequency(job)
            if job.own_frequencies().is_none() && combination.keys.common().limit.is_some() =>
        {
            expected_effort(&frequencies, &*combination.job)
        }
        _ => 0.0,
    };
    let wanted = searched_share_of_trials(output) * mean(output.sampled().map(effort));
    wanted.min(most_search_seconds(output) / output.seconds())
}
