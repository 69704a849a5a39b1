//! Mathematics without electromagnetics. Everything here gives the same bits on every processor and thread count.

pub mod chacha;
pub mod chebyshev;
pub mod complex;
pub mod convolution;
pub mod correlation;
pub mod fourier;
pub mod frontal;
mod functions;
pub mod half_turn;
mod interpolation;
pub mod kolmogorov_smirnov;
pub mod lanes;
pub mod laws;
pub mod linear;
pub mod matrix;
pub mod memo;
pub mod minima;
pub mod peaks;
pub mod quadrature;
pub mod real_system;
pub mod sample;
pub mod search;
mod selection;
#[cfg(test)]
mod testing;
pub mod vector;
pub mod yields;

pub use functions::{inner_product, one_minus_sinc, sinc, square};
pub use interpolation::bracket;
#[cfg(test)]
pub use testing::{assert_close, seeded};
