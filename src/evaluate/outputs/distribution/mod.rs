//! Densities and distribution functions, with a simulated sample over its law.
//!
//! The one type `distribution` serves an uncertainty variable, a quantity in a chamber, and one on a turntable.

mod curves;
mod in_chamber;
mod on_turntable;
mod prepare;

pub use prepare::prepare;
