//! Evaluates the outputs' cells in parallel and records them in order.
//!
//! A cell's values depend on nothing but its own parameters, so the result is the same for any number of threads,
//! any size of task and any division into shards.

mod schedule;
mod shard;
mod task;

pub use schedule::{compute, recorder};
pub use shard::Shard;
pub use task::{evaluate_cases, evaluate_cells, evaluate_combination};
