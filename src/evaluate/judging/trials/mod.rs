//! What is said of an output over its trials.

mod causes;
mod spread;
mod study;
mod yield_verdict;

pub use study::{chart_as_band, nominal_table, study};
pub use yield_verdict::{ExaminedTrials, TrialVerdicts, searched_share_of_trials};
