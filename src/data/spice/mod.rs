//! Diodes from SPICE libraries, as vendors write them for PSpice, LTspice and ngspice.

mod diode_card;
mod library;
mod parameters;
#[cfg(test)]
mod tests;

pub use diode_card::{CardFault, DiodeCard, read_diode};
