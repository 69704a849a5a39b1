//! Holds a table to its limit, and looks for what a kept limit may hide: between the rows, and within the errors of the
//! model and the solver.

pub mod between_rows;
pub mod joint_sweep;
pub mod margin_search;
pub mod model_error;
pub mod numerical_error;
pub mod peak_search;
pub mod resonance_search;
pub mod scrutiny;
pub mod solver_error;
pub mod verdict;
