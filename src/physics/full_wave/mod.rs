//! Thin wires over a perfect ground by the method of moments.
//!
//! Galerkin's method with piecewise-linear currents, the reduced kernel and images. Loads are short gaps at the wires'
//! feet. One factorisation per geometry and frequency gives the current that 1 V in each gap drives with all gaps
//! shorted; the loads enter through the small matrix of those port currents. By reciprocity, what a field induces at a
//! port is the integral of that field along the current that the port drives.
//!
//! A coat makes a wire a thicker one with the same capacitance, and gives it back its inductance in series.
//! The `tubes` are the same method for the summed current of a bundle.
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
mod tubes;
mod wire;

pub use harness::Harness;
pub(crate) use harness::check_refinement;
pub(crate) use loaded::{NodeCurrents, SolvedWires};
pub(super) use mesh::{SegmentLengths, longest_segment};
pub(crate) use shorted::FullWaveCache;
pub(super) use tubes::{Division, Level, MeshedTubes, Tube, TubeNodes, line_factor, radius_for};
pub use wire::Wire;
