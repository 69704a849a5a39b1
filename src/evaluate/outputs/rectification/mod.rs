//! The steady state of nonlinear loads under a carrier.
//!
//! `steady` solves it for one excitation, if need be after `settling` into it in time. Where that depends on one amplitude alone, an `amplitude_curve` stands for all
//! waves, and `rayleigh` takes it through a chamber's law. A `rectifier` does this for one probe in one environment.

mod amplitude_curve;
mod job;
mod rectified_test;
mod rectifier;
mod settling;
mod steady;

pub use job::RectificationJob;
pub use rectified_test::RectifiedTest;
pub use steady::Accuracy;
