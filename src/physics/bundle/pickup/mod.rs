//! What the probes read of a plane wave: its emf along every wire, weighed with the current that each probe drives there.
//!
//! This is the form of A. K. Agrawal, H. J. Price and S. H. Gurbaxani (IEEE Trans. EMC 22, 1980). The integrals along
//! the wires become sums over a few straight filaments, so that their cost hardly grows with the number of wires.

mod filaments;
mod gather;
mod helices;
mod pattern;
mod radiator;

pub use gather::radiators;
pub use helices::HelixMemo;
pub use pattern::receivers;
