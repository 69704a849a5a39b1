//! What changed between two result folders.

mod change;
mod comparison;
mod curves;
mod findings;
mod measure;
mod pairing;
mod render;
mod rows;
mod scenario;
mod stored_table;

pub use comparison::Diff;
