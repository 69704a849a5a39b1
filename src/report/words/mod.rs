//! The sentences of a report, made from the data of a run.

mod assumptions;
mod findings;
mod injection;
mod subjects;
pub mod trials;

pub use assumptions::assumptions;
pub use findings::Wording;
pub use subjects::{scenario_title, subject, title};
