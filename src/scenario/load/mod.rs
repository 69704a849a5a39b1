//! Loads a scenario with its overrides and the files that it includes.

mod includes;
mod open;
mod outline;
mod parameters;
mod scenario;

pub use includes::is_library;
pub use open::{Override, scenario_name};
pub use scenario::Scenario;
