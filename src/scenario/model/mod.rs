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
mod named;
mod output;
mod presentation;
mod probe_table;
mod probes;
mod profile;
mod readings;
mod row_order;
mod table_file;
mod target;
mod termination;
mod touchstone_file;
mod value;
mod wanted;

pub use super::syntax::Text;
pub use amount::{AnyQuantity, Count, Frequency, Length};
pub use correlation_threshold::CorrelationThreshold;
pub use environment::{Chamber, Environment, EnvironmentKind, IncidentWave, Level};
pub use line::{LineKeys, ModelName, RoutedKeys, RoutedWireKeys, StraightKeys, TwoWireKeys, WireOverGroundKeys};
pub use measured_curve::Measured;
pub use measured_table::{CurveRequest, MeasuredPoints};
pub use named::{NamedEnvironment, NamedLine};
pub use output::*;
pub use presentation::{AxisScale, Bound, Chart, Envelope, Limit, OutputUnit, PresentationKeys, View};
pub use target::{Observed, Spot, WireChoice};

pub use probes::{ProbeFigures, Probes};
pub use profile::{FieldStrength, Profile, Threshold};
pub use termination::Load;
pub use value::{RequestedValue, ValueKind};
