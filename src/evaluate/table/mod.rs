//! What every output yields: axes, and columns of values with units.

mod column;
mod rows;
mod words;

pub use column::{Aid, ColourGroup, Column, ErrorCause, Percentile, Role, Scale, aid_in, column_of};
pub use rows::{Recorder, Table, ValueStore};
pub use words::{band_label, joined, value_label};
