//! Bundles: from their keys to a geometry and a netlist, and multiconductor transmission-line (MTL) theory as their solver.

mod design;
mod full_wave;
mod geometry;
mod kind;
mod materials;
mod points;
mod solver;
mod taps;
mod warnings;

pub use geometry::{BundleGeometry, CrossSection, PlacedStrand};
pub use kind::BundleLine;
pub(super) use materials::SizeReader;
