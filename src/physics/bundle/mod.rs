//! Bundles of wires over the ground, by multiconductor transmission-line theory.
//!
//! A `design` gives the `layout` of the stretches, and each stretch's `cross_section` its L′ and C′. At one frequency the
//! stretches and the circuit make a `network`. By reciprocity, the currents that a probe drives through that network
//! weigh the emfs along the wires, which is the probe's `pickup`.
//!
//! In `full_wave` the method of moments adds what line theory leaves out.
//!
//! See C. R. Paul, *Analysis of Multiconductor Transmission Lines*, 2nd ed., Wiley 2008.

mod beats;
#[cfg(test)]
mod cascade_tests;
mod constants;
mod cross_section;
mod design;
mod full_wave;
mod layout;
mod metals;
mod network;
mod orbit;
mod pickup;
mod shield;
mod solver;

pub use beats::{TwistModel, twisted_neighbours};
pub use constants::{CrossSectionCost, DomainKey, PairImpedances};
pub use design::{Body, Design, DesignMember, Shield};
pub use full_wave::{RunName, overlapping_runs};
pub use layout::{Lay, Layout, LayoutFault, RoutePosition, overhang};
pub use network::{BundleNetwork, NetworkFault, NetworkSetup, Tap, WeightedTap};
pub use shield::{Braid, MeasuredTransfer, ShieldWall, Tube};
pub use solver::{Bundle, BundleCache};
