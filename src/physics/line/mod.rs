//! Straight, uniform lines, and their response to a plane wave by line theory.
//!
//! [`uniform`] describes a line, and [`solution`] puts it between its loads at one frequency. For each probe, that
//! gives a [`pattern`] of one or a few [`stretch`]es. [`averages`] and [`supremum`] are its
//! faster ways to answer for many waves.

mod averages;
mod lossless_lobes;
mod pattern;
mod risers;
#[cfg(test)]
mod runge_kutta_tests;
mod solution;
mod stretch;
mod supremum;
#[cfg(test)]
mod tests;
mod uniform;
#[cfg(test)]
mod worst_case_tests;

pub(crate) use risers::Risers;
pub(crate) use solution::LineSolution;
pub use uniform::{Conductor, Line, Model};
