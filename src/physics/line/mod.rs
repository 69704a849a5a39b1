//! Straight, uniform lines, and their response to a plane wave by line theory.
//!
//! [`uniform`] describes a line, and [`solution`] puts it between its loads at one frequency. For each probe, that
//! gives a [`pattern`] of one or a few [`stretch`]es. [`shortcuts`] lists the faster ways to its averages and maxima.

mod axial_series;
mod lossless_lobes;
mod mean_square;
mod pattern;
mod resonance;
#[cfg(test)]
mod runge_kutta_tests;
mod shortcuts;
mod solution;
mod stretch;
mod strongest;
mod supremum;
#[cfg(test)]
mod tests;
mod transfer;
mod uniform;
#[cfg(test)]
mod worst_case_tests;

pub(crate) use solution::LineSolution;
pub use uniform::{Conductor, Line, Model};
