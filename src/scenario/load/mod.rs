//! Loads a scenario with its overrides and the files that it includes.

mod fingerprint;
mod includes;
mod open;
mod outline;
mod overrides;
mod parameters;
mod read_definitions;
mod scenario;

pub use includes::is_library;
pub use open::scenario_name;
pub use overrides::Override;
pub use scenario::Scenario;
