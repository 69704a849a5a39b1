//! The per-unit-length inductance and capacitance of round conductors over the ground or inside a shield.

mod domain;
mod harmonics;
mod multipoles;
mod orders;
mod shared_height;
#[cfg(test)]
mod tests;
mod twist_average;

pub use domain::{Domain, LineMatrices, PlacedConductor, Wall};
pub use harmonics::{Harmonic, cost_of_series, fourier_series, has_series, series_length};
pub use shared_height::{SharedDomain, at_shared_heights, between_shared_heights};
pub use twist_average::{cost_of_constants, line_constants};
