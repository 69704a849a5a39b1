//! Thin wires over a perfect ground by the method of moments.
//!
//! Galerkin's method with piecewise-linear currents, the reduced kernel and images. Loads are short gaps at the wires'
//! feet. One factorisation per geometry and frequency gives the current that 1 V in each gap drives with all gaps
//! shorted; the loads enter through the small matrix of those port currents. By reciprocity, what a field induces at a
//! port is the integral of that field along the current that the port drives.
//!
//! A two-wire line is its upper half over the plane of symmetry, with half of each load.

mod coupling;
mod harness;
mod loaded;
mod matrix;
mod mesh;
mod nec;
mod pattern;
mod shorted;
#[cfg(test)]
mod tests;
mod thin_wire;
mod wire;

pub use harness::Harness;
pub(crate) use loaded::{NodeCurrents, SolvedWires};
pub(crate) use shorted::FullWaveCache;
pub use wire::Wire;
