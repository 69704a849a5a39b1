//! The stretches and the circuit at one frequency, as one sparse system of equations.

mod assembly;
mod order;
mod propagation;
mod risers;
mod solution;
mod taps;
mod unknowns;

pub use assembly::{BundleNetwork, NetworkSetup};
pub use solution::DrivenNetwork;
pub use taps::{NetworkFault, Tap, WeightedTap};
pub use unknowns::Piece;
