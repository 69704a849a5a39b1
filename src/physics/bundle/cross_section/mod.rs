//! The inductance and capacitance per length of round conductors over the ground or inside a shield.

mod domain;
mod multipoles;
#[cfg(test)]
mod tests;
mod twist_average;

pub use domain::{Domain, LineConstants, PlacedConductor};
pub use multipoles::Wall;
pub use twist_average::line_constants;
