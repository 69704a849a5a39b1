//! Diodes from SPICE libraries, as vendors write them for PSpice, LTspice and ngspice.

mod diode_card;
mod library;
mod number;
#[cfg(test)]
mod tests;

pub use diode_card::{CardFault, read_diode};
