//! The stretches and the circuit at one frequency, as one sparse system of equations.

mod assembly;
mod propagation;
mod risers;
mod solution;
mod unknowns;

pub use assembly::{BundleNetwork, NetworkSetup};
pub use solution::{DrivenNetwork, NetworkFault, Tap, WeightedTap};
pub use unknowns::Piece;
