//! The types that a scenario spells.

mod amount;
mod environment;
mod impedance_table;
mod line;
mod output;
mod presentation;
mod probes;
mod profile;
mod readings;
mod structure;
mod table_file;
mod termination;
mod touchstone_file;
mod value;

pub use super::syntax::Text;
pub use amount::{AnyQuantity, Count, Frequency, Length};
pub use environment::{Chamber, Environment, Level, Site};
pub use line::{Line, ModelName};
pub use output::*;
pub use presentation::{AxisScale, Bound, Chart, Common, Envelope, Limit, Measured, OutputUnit, View};
pub use structure::Structure;

pub use profile::Profile;
pub use termination::Load;
pub use value::{Statistic, Value};
