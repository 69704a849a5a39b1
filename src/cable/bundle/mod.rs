//! Bundles: from their keys to a design and a circuit, and from probes to the network's taps.

mod bare_wires;
mod cable;
mod connections;
mod describe;
mod design;
mod kind;
mod lay;
mod loads;
mod members;
mod nodes;
mod points;
mod shields;
mod sizes;
mod slips;
mod solution;
mod taps;
mod twists;
mod wiring;

pub use kind::BundleLine;
