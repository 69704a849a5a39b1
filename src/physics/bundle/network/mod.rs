//! The stretches and the circuit at one frequency, as one sparse system of equations.

mod assembly;
mod common_emfs;
mod propagation;
mod risers;
mod solution;
mod unknowns;

pub use assembly::{BundleNetwork, Meshed, NetworkSetup};
pub use solution::{DrivenNetwork, NetworkFault, Tap, WeightedTap};
pub use unknowns::Piece;
