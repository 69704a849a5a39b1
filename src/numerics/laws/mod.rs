//! Laws of probability that arise from circular Gaussian variables.

mod extreme;
mod gamma;
mod gaussian;
mod law;
mod log_table;
mod mean;
mod normal;
mod ratio;
mod statistic;
mod tails;
#[cfg(test)]
mod tests;

pub use gaussian::Gaussian;
pub use law::{Law, SharedLaw};
pub use log_table::LogCdfTable;
pub use normal::Normal;
pub use ratio::Uncertainty;
pub use statistic::StirrerStatistic;
