//! Mathematics without electromagnetics. Everything here gives the same bits on every processor and thread count.

pub mod complex;
pub mod convolution;
mod equations;
pub mod fourier;
mod functions;
mod kernels;
pub mod laws;
pub mod memo;
pub mod peaks;
pub mod quadrature;
pub mod search;
mod statistics;
pub mod vector;

pub use equations::{dense, frontal, linear, matrix, real_system};
pub use functions::{inner_product, one_minus_sinc, sinc, square};
pub use kernels::{chacha, chebyshev, half_turn, lanes};
pub use search::{bracket, sort_rows};
pub use statistics::{correlation, kolmogorov_smirnov, sample, yields};

/// Fails unless `got` is within the share `relative` of `wanted`.
#[cfg(test)]
#[track_caller]
pub fn assert_close(got: f64, wanted: f64, relative: f64) {
    assert!(got == wanted || (got - wanted).abs() <= relative * wanted.abs(), "got {got:e}, wanted {wanted:e}");
}

/// Makes a property test try the same cases on every run and leave no files behind.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2012);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
