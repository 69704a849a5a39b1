//! The response in time to a pulse or a burst.
//!
//! The `job` makes a `setup` for each probe. At one `resolution`, the cable's `spectra` give its `impulses`, and those
//! a `simulation`. The `refinement` chooses resolutions until a `comparison` of their `curve`s shows a small error,
//! and no `hidden_details` of the waveform matter. That gives its `response`, in which a `repetition` shortens a long burst.
//! Where that keeps a limit, `beyond_span` looks at the time before and after it. `carrier` lends the impulses to a
//! rectification that must march into its steady state.

mod beyond_span;
mod carrier;
mod curve;
mod hidden_details;
mod impulses;
mod job;
mod refinement;
mod repetition;
mod response;
mod setup;
mod simulation;
mod spectra;

pub use carrier::{CableInTime, CarrierSetup, Pace};
pub use job::TransientJob;
