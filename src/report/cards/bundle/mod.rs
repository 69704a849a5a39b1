//! The card of a bundle: its route from above, its cross-sections, and tables of its wires, shields,
//! pairs and circuit.

mod cells;
mod cross_section;
mod drawings;
mod facts;
mod labels;
mod lay;
mod route;
mod scale_bar;
mod shields;
mod transfer_chart;

pub use drawings::{BundleDrawings, draw};
pub use facts::card;
