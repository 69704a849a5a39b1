//! The types that a scenario spells.

mod amount;
mod environment;
mod line;
mod output;
mod presentation;
mod profile;
mod readings;
mod table_file;
mod termination;
mod value;

pub use super::syntax::Text;
pub use amount::{AnyQuantity, Count, Frequency, Length};
pub use environment::{Chamber, Environment, Site};
pub use line::{Line, Structure};
pub use output::*;
pub use presentation::{AxisScale, Bound, Chart, Common, Envelope, Limit, Measured, OutputUnit, View};

pub use termination::Load;
pub use value::{Statistic, Value};
