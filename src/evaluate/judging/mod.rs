//! Goes through finished tables: verdicts and their caveats, findings, peaks, and the tables that derive from them.

mod conclude;
mod derived;
mod deviations;
mod limits;
mod peak;
mod ranking;
mod results;
mod review;
mod trials;

pub use conclude::conclude;
pub use limits::between_rows::search_over_rows;
pub use limits::scrutiny::LARGEST_MARGIN_DB;
pub use peak::Peak;
pub use results::{Content, LocatedFinding, MarkReason, NetworkResult, OutputResult, Results};
