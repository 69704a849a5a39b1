//! The types that a scenario spells.

mod amount;
mod bundle;
mod by_name;
mod circuit;
mod conductor;
mod correlation_threshold;
mod environment;
mod environment_keys;
mod line;
mod measured_curve;
mod modulation;
mod named;
mod output;
mod presentation;
mod probes;
mod profile;
mod range_keys;
mod readings;
mod reflection;
mod sweep;
mod table_keys;
mod target;
mod termination;
mod value;

pub use super::data_files::{CurveRequest, MeasuredPoints};
pub use super::syntax::Text;
pub use amount::{AnyQuantity, Frequency, Length};
pub use bundle::{BundleKeys, CoatKeys, MemberKeys, RouteKeys};
pub use by_name::ByName;
pub use circuit::{CircuitPart, MultiPortPart, NodePair, PortNodes};
pub use correlation_threshold::CorrelationThreshold;
pub use environment::{Chamber, Environment, EnvironmentKind, IncidentWave};
pub use environment_keys::Level;
pub use line::{LineKeys, ModelName, RoutedKeys, RoutedWireKeys, StraightKeys, TwoWireKeys, WireOverGroundKeys};
pub use measured_curve::MeasuredCurve;
pub use named::{NamedEnvironment, NamedLine};
pub use output::*;
pub use presentation::{AxisScale, Bound, Chart, Envelope, Limit, OutputUnit, PresentationKeys, View};
pub use target::{ModeName, Observed, Spot, WireChoice, WireKeys};

pub use probes::{ProbeFigures, Probes};
pub use profile::{FieldStrength, Profile, Threshold};
pub(super) use range_keys::RangeKeys;
pub(super) use sweep::{SIGNS_OF_RANGE, SweepOf};
pub use termination::Load;
pub use value::{RequestedValue, ValueKind};
