//! What is said of an output over its trials.

mod causes;
mod nominal;
mod spread;
mod study;
mod yield_verdict;

pub use nominal::{chart_as_band, nominal_table};
pub use study::study;
pub use yield_verdict::{ExaminedTrials, TrialVerdicts, searched_share_of_trials};
