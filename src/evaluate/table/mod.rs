//! What every output yields: axes, and columns of values with units.

mod aid;
mod column;
mod label;
mod place;
mod rows;
mod store;

pub use aid::{Aid, ErrorCause};
pub use column::{ColourGroup, Column, Percentile, Role, Scale, aid_in, column_of};
pub use label::{band_label, joined, value_label};
pub use rows::Table;
pub use store::{Recorder, ValueStore};
