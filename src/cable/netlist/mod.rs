//! What is connected to the ends of a cable's wires, with the names and the keys that the scenario gives it.
//!
//! Every cable has a netlist. Only a bundle's can hold more than a load from each end to the ground.

mod loads;
mod nodes;
mod ports;
mod wiring;

pub use loads::{LoadRole, PlacedLoad, ShieldLoop};
pub use ports::{Ports, TerminatedCable};
pub use wiring::Netlist;
