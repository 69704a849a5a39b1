//! Loads with diodes, varistors, measured curves and bias.
//!
//! Such a load is taken out of its cable, and a resistance with an emf takes its place. That is a port. The cable stays
//! linear and is solved in frequency, the loads become a [`LoadNetwork`], and only the voltages of the junctions are
//! left for Newton's method: at DC, at each step in time, or at all instants of one period.

mod current_curve;
mod device;
mod diode;
mod harmonic_balance;
mod junction_state;
mod junctions;
mod load_network;
mod varistor;

pub use current_curve::CurrentCurve;
pub use device::{Device, DeviceKind};
pub use diode::Diode;
pub use harmonic_balance::{HarmonicBalance, SteadyState};
pub use junctions::{JunctionFault, JunctionSolver};
pub use load_network::{LoadNetwork, Regime};
pub use varistor::Varistor;
