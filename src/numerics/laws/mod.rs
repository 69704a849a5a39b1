//! Laws of probability that arise from circular Gaussian variables.

mod gamma;
mod gaussian;
mod mean;
mod ratio;
mod stirrer;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use gaussian::{Gaussian, Normal};
pub use ratio::{LogCdfTable, Uncertainty};
pub use stirrer::StirrerStatistic;

/// The law of a real random variable.
pub trait Law: Send + Sync {
    /// The probability of a value up to `x`.
    fn cdf(&self, x: f64) -> f64;
    /// The density at `x`.
    fn pdf(&self, x: f64) -> f64;
    /// The value that is not exceeded with probability `share`, for 0 < `share` < 1.
    fn quantile(&self, share: f64) -> f64;
    /// The expectation.
    fn mean(&self) -> f64;
}

/// A law shared between rows and threads.
pub type SharedLaw = Arc<dyn Law>;
