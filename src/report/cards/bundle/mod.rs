//! The card of a bundle: its route from above, its cross-sections, and tables of its wires, pairs and circuit.

mod cross_section;
mod drawings;
mod facts;
mod labels;
mod route;
mod scale_bar;

pub use drawings::{DrawnCrossSection, draw};
pub use facts::card;
