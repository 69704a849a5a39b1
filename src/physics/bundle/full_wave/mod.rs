//! A bundle in full wave: line theory between its wires, and the method of moments (MoM) for the sum of their currents.
//!
//! The `runs` are the stretches and the risers. Line theory solves them exactly, with coats, twists and shields. What the
//! summed current does beyond that is a dense matrix D between the nodes along the runs. It acts as emfs u = −D·x on all
//! wires alike, where x are the summed currents. With the network's admittances Y between the nodes,
//!
//! ```text
//! (1 + Y·D)·x = x₀
//! ```
//!
//! for the currents x₀ of line theory alone. So there is one dense system, however many wires there are. Its `feedback`
//! is solved once for all loads.

mod feedback;
mod limits;
mod runs;

pub use feedback::{Feedback, FeedbackMemos, FeedbackSetup};
pub use limits::{RunName, overlapping_runs};
pub use runs::{Runs, RunsShape};
