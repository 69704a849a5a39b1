//! The response in time to a pulse or a burst.
//!
//! The `job` makes a `setup` for each probe. At one `resolution`, the cable's `spectra` give its `impulses`, and those
//! a `simulation`. The `refinement` chooses resolutions until a `comparison` of their `curve`s shows a small error.

mod comparison;
mod curve;
mod impulses;
mod job;
mod refinement;
mod resolution;
mod setup;
mod simulation;
mod spectra;

pub use job::TransientJob;
