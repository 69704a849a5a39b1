//! Bundles: from their keys to a geometry and a netlist, and multiconductor transmission-line (MTL) theory as their solver.

mod design;
mod geometry;
mod kind;
mod materials;
mod mtl;
mod points;
mod taps;
mod warnings;

pub use geometry::{BundleGeometry, CrossSection, PlacedStrand};
pub use kind::BundleLine;
