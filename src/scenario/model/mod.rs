//! The types that a scenario spells.

mod amount;
mod correlation_threshold;
mod environment;
mod line;
mod measured_curve;
mod output;
mod presentation;
mod probes;
mod profile;
mod readings;
mod reflection;
mod structure;
mod table_keys;
mod termination;
mod value;

pub use super::data_files::{CurveRequest, MeasuredPoints};
pub use super::syntax::Text;
pub use amount::{AnyQuantity, Count, Frequency, Length};
pub use correlation_threshold::CorrelationThreshold;
pub use environment::{Chamber, Environment, EnvironmentKind, Level};
pub use line::{Line, ModelName};
pub use measured_curve::Measured;
pub use output::*;
pub use presentation::{AxisScale, Bound, Chart, Envelope, Limit, OutputUnit, PresentationKeys, View};
pub use structure::Structure;

pub use probes::{ProbeFigures, Probes};
pub use profile::Profile;
pub use termination::Load;
pub use value::{RequestedValue, ValueKind};
