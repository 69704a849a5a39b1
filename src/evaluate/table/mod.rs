//! What every output yields: axes, and columns of values with units.

mod column;
mod label;
mod place;
mod rows;

pub use column::{Aid, ColourGroup, Column, ErrorCause, Percentile, Role, Scale, aid_in, column_of};
pub use label::{band_label, joined, value_label};
pub use rows::{Recorder, Table, ValueStore};
