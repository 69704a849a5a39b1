//! What a scenario asks for.

mod measured_curve;
mod measurement;
mod presentation;
mod transient;
mod value;
mod words;

use super::amount::{Angle, AnyQuantity, Count, Length, Margin, Resistance};
use super::circuit::PortNodes;
use super::environment_keys::Positions;
use super::named::{NamedEnvironment, NamedLine, Observed, TargetKeys};
use super::profile::{FieldStrength, Threshold};
use super::spot::{OneSpot, WireKeys};
use super::sweep::SweepOf;
use crate::physics::transient::Waveform;
use crate::scenario::data_files::Readings;
use crate::scenario::range::Range;
use crate::scenario::syntax::{At, Sweep, keys, tagged};
use measurement::Reflection;

pub use measured_curve::MeasuredCurve;
pub use measurement::{CorrelationThreshold, ProbeFigures, Probes};
pub use presentation::{AxisScale, Bound, Chart, Difference, Envelope, Limit, OutputUnit, PresentationKeys, View};
pub use transient::TimeSpan;
pub use value::{RequestedValue, ValueKind};
pub use words::*;

tagged! {
    /// A table and its chart.
    pub enum Output {
        /// The voltage, current or power that a field puts on a line.
        Coupling(CouplingKeys) = "coupling",
        /// The largest square over the average square of all directions and polarisations.
        Directivity(DirectivityKeys) = "directivity",
        /// How much harsher a chamber test is than a deterministic one.
        Comparison(ComparisonKeys) = "comparison",
        /// The scatter of a chamber measurement over its stirrer positions.
        Uncertainty(UncertaintyKeys) = "uncertainty",
        /// The chamber's field itself.
        Field(FieldKeys) = "field",
        /// The correlation of the chamber's field over distance or between stirrer positions.
        Correlation(CorrelationKeys) = "correlation",
        /// The density and distribution function of a field, a coupled quantity or an uncertainty variable.
        Distribution(DistributionKeys) = "distribution",
        /// The coupling over all directions.
        Pattern(PatternKeys) = "pattern",
        /// The evaluation of measured stirrer-by-frequency data.
        Measurement(MeasurementKeys) = "measurement",
        /// The level at which one environment does as much as another.
        Equivalence(EquivalenceKeys) = "equivalence",
        /// The S-parameters between some ports of a line, also as a Touchstone file.
        Network(NetworkKeys) = "network",
        /// The response in time to a pulse or a burst, with the loads as nonlinear as they are.
        Transient(TransientKeys) = "transient",
        /// The steady state of nonlinear loads under a carrier: its DC shift, its peak or a harmonic.
        Rectification(RectificationKeys) = "rectification",
    }
}

keys! {
    pub struct CouplingKeys [target: TargetKeys, common: PresentationKeys] {
        /// The name of an environment.
        environment: NamedEnvironment,
        /// What is observed.
        quantity: CoupledQuantity,
        /// The level at which the device fails, for `failure_probability` and `failure_field_pN`.
        threshold: Option<Threshold>,
    }
}

keys! {
    pub struct TransientKeys [target: TargetKeys, common: PresentationKeys] {
        /// The name of a `plane_wave`, a `source` or a `clamp`. Its level multiplies the waveform.
        environment: NamedEnvironment,
        /// What is observed.
        quantity: CoupledQuantity,
        /// The shape of the field, of the emf or of the clamp's current.
        waveform: Waveform,
        /// When the response is reported.
        time: TimeSpan,
    }
}

keys! {
    pub struct RectificationKeys [coupling: CouplingKeys] {
        /// What is taken of the steady state.
        part: SteadyPart,
    }
}

keys! {
    pub struct EquivalenceKeys [target: TargetKeys, common: PresentationKeys] {
        /// The environment whose `level` is sought. The level that it states does not matter.
        environment: NamedEnvironment,
        /// The environment that it is to equal. A chamber counts with its expected `max`, a turntable with its median.
        reference: NamedEnvironment,
        /// What is to be equal.
        quantity: CoupledQuantity,
        /// With nonlinear loads: the part of the steady state that is to be equal, as in a `rectification`.
        part: Option<SteadyPart>,
    }
}

keys! {
    pub struct NetworkKeys [common: PresentationKeys] {
        /// The name of a line.
        line: NamedLine,
        /// Ends such as `signal.near`, or `near` and `far` of a single wire. On a bundle also any node or pair of nodes.
        ports: Vec<At<PortNodes>>,
        /// The resistance that replaces each port's own load; 50 ohm unless given.
        reference: Option<Resistance>,
    }
}

impl NetworkKeys {
    pub fn reference_resistance(&self) -> f64 {
        self.reference.map_or(50.0, |reference| reference.0)
    }
}

keys! {
    pub struct DirectivityKeys [target: TargetKeys, common: PresentationKeys] {
        /// What is observed. It matters only between the ends; the current unless given.
        quantity: Option<CoupledQuantity>,
    }
}

keys! {
    pub struct ComparisonKeys [target: TargetKeys, common: PresentationKeys] {
        /// The name of a `turntable` or `worst_case` environment.
        deterministic: NamedEnvironment,
        /// The name of a `reverberation` environment.
        chamber: NamedEnvironment,
        /// How the chamber's field strength is found.
        reference: Reference,
        /// What is observed. It matters between the ends and for `threshold`; the threshold's, or else the current, unless given.
        quantity: Option<CoupledQuantity>,
        /// The level at which the device fails, for `chamber_field_pN` and `deterministic_field_pN`.
        threshold: Option<Threshold>,
    }
}

keys! {
    pub struct UncertaintyKeys [common: PresentationKeys] {
        /// Which variable.
        variable: Variable,
        /// The number of independent stirrer positions.
        stirrer_positions: Positions,
        /// The report says how many positions keep over- and under-testing within this bound; 3 dB unless given.
        within: Option<Margin>,
    }
}

keys! {
    pub struct FieldKeys [probe: FieldProbeKeys, common: PresentationKeys] {
        /// The name of a `reverberation` environment.
        environment: NamedEnvironment,
        /// What is observed.
        quantity: FieldQuantity,
        /// Points along a line in space: a length, a list or a range.
        at: Option<SweepOf<Length<true>>>,
    }
}

keys! {
    pub struct FieldProbeKeys {
        /// Which field; `electric` unless given.
        kind: Option<FieldKind>,
        /// Which component a simulation takes; `x` unless given. The line in space runs along z.
        component: Option<Component>,
    }
}

keys! {
    pub struct CorrelationKeys [common: PresentationKeys] {
        /// The name of a `reverberation` environment.
        environment: NamedEnvironment,
        /// Distances between two points: a length, a list or a range. Give this or `lag`.
        distance: Option<SweepOf<Length<true>>>,
        /// Numbers of stirrer steps between two positions: a count, a list or a range.
        lag: Option<SweepOf<Count<0, 1_000_000>>>,
    }
}

keys! {
    pub struct DistributionKeys [wires: WireKeys, probe: FieldProbeKeys, common: PresentationKeys] {
        /// An uncertainty variable, with `stirrer_positions`; instead of `environment` and `quantity`.
        variable: Option<Variable>,
        /// The variable's number of independent stirrer positions.
        stirrer_positions: Option<Positions>,
        /// The name of a `reverberation` or `turntable` environment.
        environment: Option<NamedEnvironment>,
        /// A coupled quantity if there is a `line`, otherwise one of the field.
        quantity: Option<AnyObserved>,
        /// The name of a line.
        line: Option<NamedLine>,
        /// `near`, `far` or a position on that line.
        at: Option<OneSpot>,
        /// What is taken of the stirrer positions; `single` unless given.
        of: Option<OverPositions>,
        /// Divides by the expectation of one position or, for `real`, by its standard deviation.
        relative: Option<bool>,
        /// The first value; that of probability 0.05 % unless given.
        from: Option<At<AnyQuantity>>,
        /// The last value; that of probability 99.95 % unless given.
        to: Option<At<AnyQuantity>>,
        /// How many values; 201 unless given.
        points: Option<Count<2, 100_000>>,
        /// How often a simulation repeats the whole test, for its mean, maximum or minimum; 200 unless given.
        trials: Option<Count<2, 100_000>>,
    }
}

keys! {
    pub struct PatternKeys [target: TargetKeys, common: PresentationKeys] {
        /// What is observed.
        quantity: CoupledQuantity,
        /// The rms field of the incident wave; 1 V/m unless given.
        field: Option<FieldStrength>,
        /// `best` (the default), `vertical`, `horizontal`, `minus_phi` (α = −φ), or a fixed angle α.
        polarization: Option<PatternPolarization>,
        /// The angle between directions, which must divide 90°; 3° unless given.
        step: Option<Angle>,
    }
}

keys! {
    pub struct MeasurementKeys [wires: WireKeys, common: PresentationKeys] {
        /// The readings at each frequency and stirrer position.
        data: Readings,
        /// What was read.
        quantity: CoupledQuantity,
        /// The name of the line that was measured, for the prediction.
        line: Option<NamedLine>,
        /// `near`, `far` or the position where it was read.
        at: Option<OneSpot>,
        /// The name of a `reverberation` environment that gives E0; instead of `probes`.
        environment: Option<NamedEnvironment>,
        /// Field probes' readings, which give E0 and the uniformity.
        probes: Option<Probes>,
        /// The line's input reflection, whose minima give its electrical length.
        reflection: Option<Reflection>,
        /// The autocorrelation below which stirrer positions count as independent; 0.37 unless given.
        /// `by_count` lowers it for few positions, whose autocorrelation is less certain.
        correlation_threshold: Option<CorrelationThreshold>,
    }
}

impl Output {
    /// The keys that every output has.
    pub fn common(&self) -> &PresentationKeys {
        match self {
            Self::Coupling(keys) => &keys.common,
            Self::Directivity(keys) => &keys.common,
            Self::Comparison(keys) => &keys.common,
            Self::Uncertainty(keys) => &keys.common,
            Self::Field(keys) => &keys.common,
            Self::Correlation(keys) => &keys.common,
            Self::Distribution(keys) => &keys.common,
            Self::Pattern(keys) => &keys.common,
            Self::Measurement(keys) => &keys.common,
            Self::Network(keys) => &keys.common,
            Self::Transient(keys) => &keys.common,
            Self::Rectification(keys) => &keys.coupling.common,
            Self::Equivalence(keys) => &keys.common,
        }
    }

    /// Whether its values are means over the period of a pulse modulation.
    pub fn is_averaged(&self) -> bool {
        let environment = match self {
            Self::Coupling(keys) => &keys.environment,
            Self::Rectification(keys) if keys.part != SteadyPart::Peak => &keys.coupling.environment,
            _ => return false,
        };
        environment.modulation.is_some_and(|modulation| modulation.averaged_duty().is_some())
    }

    /// A copy of this output at other `positions`, if it takes a range of them.
    pub fn at_positions(&self, positions: Range) -> Self {
        let mut moved = self.clone();
        let target = match &mut moved {
            Self::Coupling(keys) | Self::Rectification(RectificationKeys { coupling: keys, .. }) => &mut keys.target,
            Self::Directivity(keys) => &mut keys.target,
            Self::Comparison(keys) => &mut keys.target,
            Self::Pattern(keys) => &mut keys.target,
            Self::Transient(keys) => &mut keys.target,
            Self::Equivalence(keys) => &mut keys.target,
            Self::Uncertainty(_)
            | Self::Field(_)
            | Self::Correlation(_)
            | Self::Distribution(_)
            | Self::Measurement(_)
            | Self::Network(_) => return moved,
        };
        if let Some(Sweep::Range(range, _)) = target.at.as_mut().map(|at| &mut at.sweep) {
            *range = positions;
        }
        moved
    }

    /// A copy of this output for one `frequency`, with its threshold higher by so many `decibels` if it has one.
    pub fn with_threshold_changed(&self, decibels: f64, frequency: f64) -> Self {
        let mut changed = self.clone();
        if let Self::Coupling(CouplingKeys { threshold: Some(threshold), .. })
        | Self::Rectification(RectificationKeys {
            coupling: CouplingKeys { threshold: Some(threshold), .. },
            ..
        })
        | Self::Comparison(ComparisonKeys { threshold: Some(threshold), .. }) = &mut changed
        {
            threshold.0.fix_changed(decibels, frequency);
        }
        changed
    }

    /// The environments that it names.
    pub fn environments(&self) -> Vec<&NamedEnvironment> {
        match self {
            Self::Coupling(keys) => vec![&keys.environment],
            Self::Comparison(keys) => vec![&keys.deterministic, &keys.chamber],
            Self::Equivalence(keys) => vec![&keys.environment, &keys.reference],
            Self::Transient(keys) => vec![&keys.environment],
            Self::Rectification(keys) => vec![&keys.coupling.environment],
            Self::Field(keys) => vec![&keys.environment],
            Self::Correlation(keys) => vec![&keys.environment],
            Self::Distribution(keys) => keys.environment.iter().collect(),
            Self::Measurement(keys) => keys.environment.iter().collect(),
            Self::Directivity(_) | Self::Uncertainty(_) | Self::Pattern(_) | Self::Network(_) => Vec::new(),
        }
    }
}

impl PresentationKeys {
    pub fn is_normalized(&self) -> bool {
        matches!(self.unit, Some(OutputUnit::Normalized))
    }
}

impl DistributionKeys {
    /// `None` without `line` and `at`.
    pub fn observed(&self) -> Option<Observed<'_>> {
        self.wires.on(self.line.as_ref(), self.at.as_ref(), &self.places)
    }
}

impl MeasurementKeys {
    /// `None` without `line` and `at`.
    pub fn observed(&self) -> Option<Observed<'_>> {
        self.wires.on(self.line.as_ref(), self.at.as_ref(), &self.places)
    }
}
