//! Goes through finished tables: verdicts and their caveats, findings, peaks, and the tables that derive from them.

mod between_rows;
mod companions;
mod conclude;
mod deviations;
mod difference;
mod envelope;
mod gathering;
mod joint_sweep;
mod margin_search;
mod marked_point;
mod missed_peak;
mod model_error;
mod nec_deck;
mod numerical_error;
mod peak;
mod peak_search;
mod ranking;
mod resonance_search;
mod results;
mod review;
mod search_time;
mod solver_error;
mod transmission;
mod trials;
mod verdict;
mod verdict_caveats;
mod waveform;

pub use conclude::conclude;
pub use marked_point::MarkReason;
pub use peak::Peak;
pub use results::{Content, LocatedFinding, NetworkResult, OutputResult, Results};
pub use search_time::search_over_rows;
pub use verdict_caveats::LARGEST_MARGIN_DB;
