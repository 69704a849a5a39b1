//! Reads and writes what people type and instruments export: text, numbers with units, tables, workbooks,
//! Touchstone files, SPICE cards.

mod dimension;
mod fault;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
pub mod impedance;
pub mod notation;
pub mod quantity;
pub mod spice;
pub mod table;
pub mod text;
pub mod touchstone;
pub mod unit;
pub mod workbook;

pub use fault::{Fault, place_in};
pub use text::quoted;
