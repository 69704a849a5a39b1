//! The types that a scenario spells.

mod amount;
mod columns;
mod correlation_threshold;
mod environment;
mod impedance_table;
mod line;
mod long_table;
mod measured_curve;
mod measured_table;
mod output;
mod presentation;
mod probe_table;
mod probes;
mod profile;
mod range_keys;
mod readings;
mod row_order;
mod structure;
pub(super) mod sweep;
mod table_file;
mod termination;
mod touchstone_file;
mod value;
mod wanted;

pub use super::syntax::Text;
pub use amount::{Frequency, Length};
pub use correlation_threshold::CorrelationThreshold;
pub use environment::{Chamber, Environment, EnvironmentKind, Level};
pub use line::{Line, ModelName};
pub use measured_curve::Measured;
pub use measured_table::{CurveRequest, MeasuredPoints};
pub use output::*;
pub use presentation::{AxisScale, Bound, Chart, Envelope, Limit, OutputUnit, PresentationKeys, View};
pub use structure::Structure;

pub use probes::{ProbeFigures, Probes};
pub use profile::Profile;
pub(super) use range_keys::RangeKeys;
pub(super) use sweep::{SIGNS_OF_RANGE, SweepOf};
pub use termination::Load;
pub use value::{RequestedValue, ValueKind};
