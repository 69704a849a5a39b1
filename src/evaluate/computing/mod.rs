//! Evaluates the outputs' cells in parallel and records them in order.
//!
//! A cell's values depend on nothing but its own parameters, so the result is the same for any number of threads,
//! any size of task, any division into shards, and whichever outputs share a solution.

mod schedule;
mod task;
mod together;

pub use schedule::{Shard, compute, recorder};
pub use task::{evaluate_cases, evaluate_cells, evaluate_combination};
pub use together::{Demand, from_one_solution};
