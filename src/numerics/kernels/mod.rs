//! Arithmetic on eight numbers at once, and the sines, random numbers and series that inner loops build on it.

pub mod chacha;
pub mod chebyshev;
pub mod half_turn;
pub mod lanes;
