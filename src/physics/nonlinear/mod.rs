//! Loads with diodes, varistors, measured curves and bias.
//!
//! Such a load is taken out of its cable, and a resistance with an emf takes its place. That is a port. The cable stays
//! linear and is solved in frequency, the loads become a [`LoadNetwork`], and only the voltages of the junctions are
//! left for Newton's method: at DC, at each step in time, or at all instants of one period.

mod harmonic_balance;
mod junctions;
mod load_network;

pub use harmonic_balance::{HarmonicBalance, SteadyState};
pub use junctions::{JunctionFault, JunctionSolver};
pub use load_network::{LoadNetwork, Regime};
