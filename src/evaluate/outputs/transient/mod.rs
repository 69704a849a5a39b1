//! The response in time to a pulse or a burst.
//!
//! The `job` makes a `setup` for each probe. A `simulation` solves that at one resolution, and `refinement` chooses the
//! resolutions and compares their `curve`s until the error is small.

mod curve;
mod job;
mod refinement;
mod setup;
mod simulation;
mod spectra;

pub use job::TransientJob;
