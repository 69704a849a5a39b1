//! What every output yields: axes, and columns of values with units.

mod column;
mod rows;
mod store;

pub use column::{ColourGroup, Column, Percentile, Role, Scale, column_of};
pub use rows::Table;
pub use store::{Recorder, ValueStore};
