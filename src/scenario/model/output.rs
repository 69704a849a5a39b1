//! What a scenario asks for.

use super::super::parameter::SweepOf;
use super::super::syntax::{At, Node, Read, Reader, Text, keys, keywords, read_keyword, schema, tagged};
use super::super::{Sweep, choices};
use super::amount::{Angle, AnyQuantity, Count, Length, Sign, read_quantity};

use super::correlation_threshold::CorrelationThreshold;
use super::environment::{Environment, Positions};
use super::line::Line;

use super::presentation::PresentationKeys;
use super::probes::Probes;
use super::profile::{FieldStrength, Threshold};
use super::readings::Readings;
use super::reflection::Reflection;
use crate::data::quantity::{Amount, starts_as_number};
use crate::data::quoted;
use crate::data::unit::Dimension;

tagged! {
    /// A table and its chart.
    pub enum Output {
        /// The voltage, current or power that a field puts on a line.
        Coupling(Coupling) = "coupling",
        /// The largest square over the average square of all directions and polarisations.
        Directivity(Directivity) = "directivity",
        /// How much harsher a chamber test is than a deterministic one.
        Comparison(Comparison) = "comparison",
        /// The scatter of a chamber measurement over its stirrer positions.
        Uncertainty(Uncertainty) = "uncertainty",
        /// The chamber's field itself.
        Field(Field) = "field",
        /// The correlation of the chamber's field over distance or between stirrer positions.
        Correlation(Correlation) = "correlation",
        /// The density and distribution function of a field, a coupled quantity or an uncertainty variable.
        Distribution(Distribution) = "distribution",
        /// The coupling over all directions.
        Pattern(Pattern) = "pattern",
        /// The evaluation of measured stirrer-by-frequency data.
        Measurement(Measurement) = "measurement",
    }
}

keys! {
    pub struct Target {
        /// The name of a line.
        line: Named<Line>,
        /// `near`, `far`, a position (a length, or a percentage of the wire), or a list or range of these.
        at: SweepOf<Spot>,
        /// Which wire of a routed line.
        wire: Option<At<Text>>,
    }
}

keys! {
    pub struct Coupling [target: Target, common: PresentationKeys] {
        /// The name of an environment.
        environment: Named<Environment>,
        /// What is observed.
        quantity: CoupledQuantity,
        /// The level at which the device fails, for `failure_probability` and `failure_field_pN`.
        threshold: Option<Threshold>,
    }
}

keys! {
    pub struct Directivity [target: Target, common: PresentationKeys] {
        /// What is observed. It matters only between the ends; the current unless given.
        quantity: Option<CoupledQuantity>,
    }
}

keys! {
    pub struct Comparison [target: Target, common: PresentationKeys] {
        /// The name of a `turntable` or `worst_case` environment.
        deterministic: Named<Environment>,
        /// The name of a `reverberation` environment.
        chamber: Named<Environment>,
        /// How the chamber's field strength is found.
        reference: Reference,
        /// What is observed. It matters between the ends and for `threshold`; the threshold's, or else the current, unless given.
        quantity: Option<CoupledQuantity>,
        /// The level at which the device fails, for `chamber_field_pN` and `deterministic_field_pN`.
        threshold: Option<Threshold>,
    }
}

keys! {
    pub struct Uncertainty [common: PresentationKeys] {
        /// Which variable.
        variable: Variable,
        /// The number of independent stirrer positions.
        stirrer_positions: Positions,
    }
}

keys! {
    pub struct Field [probe: FieldProbe, common: PresentationKeys] {
        /// The name of a `reverberation` environment.
        environment: Named<Environment>,
        /// What is observed.
        quantity: FieldQuantity,
        /// Points along a line in space: a length, a list or a range.
        at: Option<SweepOf<Length<true>>>,
    }
}

keys! {
    pub struct FieldProbe {
        /// Which field; `electric` unless given.
        kind: Option<FieldKind>,
        /// Which component a simulation takes; `x` unless given. The line in space runs along z.
        component: Option<Component>,
    }
}

keys! {
    pub struct Correlation [common: PresentationKeys] {
        /// The name of a `reverberation` environment.
        environment: Named<Environment>,
        /// Distances between two points: a length, a list or a range. Give this or `lag`.
        distance: Option<SweepOf<Length<true>>>,
        /// Numbers of stirrer steps between two positions: a count, a list or a range.
        lag: Option<SweepOf<Count<0, 1_000_000>>>,
    }
}

keys! {
    pub struct Distribution [probe: FieldProbe, common: PresentationKeys] {
        /// An uncertainty variable, with `stirrer_positions`; instead of `environment` and `quantity`.
        variable: Option<Variable>,
        /// The variable's number of independent stirrer positions.
        stirrer_positions: Option<Positions>,
        /// The name of a `reverberation` or `turntable` environment.
        environment: Option<Named<Environment>>,
        /// A coupled quantity if there is a `line`, otherwise one of the field.
        quantity: Option<AnyObserved>,
        /// The name of a line.
        line: Option<Named<Line>>,
        /// `near`, `far` or a position on that line.
        at: Option<At<Spot>>,
        /// Which wire of a routed line.
        wire: Option<At<Text>>,
        /// What is taken of the stirrer positions; `single` unless given.
        of: Option<Taken>,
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
    pub struct Pattern [target: Target, common: PresentationKeys] {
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
    pub struct Measurement [common: PresentationKeys] {
        /// The readings at each frequency and stirrer position.
        data: Readings,
        /// What was read.
        quantity: CoupledQuantity,
        /// The name of the line that was measured, for the prediction.
        line: Option<Named<Line>>,
        /// `near`, `far` or the position where it was read.
        at: Option<At<Spot>>,
        /// Which wire of a routed line.
        wire: Option<At<Text>>,
        /// The name of a `reverberation` environment that gives E0; instead of `probes`.
        environment: Option<Named<Environment>>,
        /// Field probes' readings, which give E0 and the uniformity.
        probes: Option<Probes>,
        /// The line's input reflection, whose minima give its electrical length.
        reflection: Option<Reflection>,
        /// The autocorrelation below which stirrer positions count as independent; 0.37 unless given.
        /// `by_count` lowers it for few positions, whose autocorrelation is less certain.
        correlation_threshold: Option<CorrelationThreshold>,
    }
}

keywords! {
    pub enum CoupledQuantity {
        /// The conductor's voltage.
        Voltage = "voltage",
        /// The current into a load, or towards the far end at a position.
        Current = "current",
        /// The square of the voltage.
        VoltageSquared = "voltage_squared",
        /// The square of the current.
        CurrentSquared = "current_squared",
        /// The real power in a load.
        Power = "power",
    }
}

keywords! {
    pub enum FieldQuantity {
        /// The magnitude of one Cartesian component.
        Component = "component",
        /// Its square.
        ComponentSquared = "component_squared",
        /// The magnitude of the field vector.
        Total = "total",
        /// Its square.
        TotalSquared = "total_squared",
    }
}

keywords! {
    pub enum FieldKind {
        /// E.
        Electric = "electric",
        /// H.
        Magnetic = "magnetic",
    }
}

keywords! {
    pub enum Component {
        /// Across the line in space.
        X = "x",
        /// Across the line in space and across x.
        Y = "y",
        /// Along the line in space.
        Z = "z",
    }
}

keywords! {
    pub enum Reference {
        /// Exactly: the chamber adds no scatter.
        Ideal = "ideal",
        /// From the largest probe reading over the stirrer positions.
        Maximum = "maximum",
        /// From the mean of the probe readings, times the expected ratio of maximum to mean.
        Mean = "mean",
    }
}

keywords! {
    pub enum Variable {
        /// The largest squared response over its expectation.
        Z = "Z",
        /// The mean squared response over its expectation.
        Q = "Q",
        /// The ratio of two independent Z.
        W = "W",
        /// Z over an independent Q.
        T = "T",
        /// T over the expectation of Z.
        THat = "T_hat",
    }
}

keywords! {
    pub enum Taken {
        /// The value at one position.
        Single = "single",
        /// The mean over the positions.
        Mean = "mean",
        /// The largest value.
        Max = "max",
        /// The smallest value.
        Min = "min",
        /// The real part at one position.
        Real = "real",
    }
}

/// A coupled quantity or one of the field.
#[derive(Clone, Copy)]
pub enum AnyObserved {
    Coupled(CoupledQuantity),
    Field(FieldQuantity),
}

impl Read for AnyObserved {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let words: Vec<&str> = CoupledQuantity::WORDS.iter().chain(FieldQuantity::WORDS).copied().collect();
        if read_keyword(node, reader, &words)? < CoupledQuantity::WORDS.len() {
            CoupledQuantity::read(node, reader).map(Self::Coupled)
        } else {
            FieldQuantity::read(node, reader).map(Self::Field)
        }
    }
}

schema!(AnyObserved => CoupledQuantity | FieldQuantity);

/// A place on a line.
#[derive(Clone, Copy)]
pub enum Spot {
    Near,
    Far,
    /// A length, a number of wavelengths, or a percentage of the wire.
    Along(Amount),
}

impl Read for Spot {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.quantity().is_none() && !starts_as_number(&node.scalar().unwrap_or_default()) {
            return read_keyword(node, reader, &["near", "far"])
                .map(|end| if end == 0 { Self::Near } else { Self::Far });
        }
        let dimensions = [Dimension::Length, Dimension::Wavelengths, Dimension::Percent];
        read_quantity(node, reader, &dimensions, Sign::NotNegative, "near`, `far`, `0.3 m` or `50 %").map(Self::Along)
    }
}

schema!(Spot => AnyQuantity | End);

struct End;

schema!(End => { "enum": ["near", "far"] });

impl Sweep {
    /// The value of a sweep of spots.
    pub fn spot(&self, index: usize) -> Spot {
        let node = self.node(index);
        match (node.quantity(), node.scalar()) {
            (Some(position), _) => Spot::Along(position),
            (None, Some(word)) if word.trim().eq_ignore_ascii_case("near") => Spot::Near,
            _ => Spot::Far,
        }
    }

    /// The value of a sweep of quantities.
    pub fn quantity(&self, index: usize) -> Amount {
        self.node(index).quantity().expect("the sweep's values were read as quantities")
    }
}

#[derive(Clone, Copy)]
pub enum PatternPolarization {
    Best,
    Vertical,
    Horizontal,
    MinusPhi,
    Alpha(f64),
}

const POLARIZATIONS: [&str; 4] = ["best", "vertical", "horizontal", "minus_phi"];

impl Read for PatternPolarization {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if starts_as_number(&node.flow()) {
            return Angle::read(node, reader).map(|alpha| Self::Alpha(alpha.0));
        }
        read_keyword(node, reader, &POLARIZATIONS)
            .map(|index| [Self::Best, Self::Vertical, Self::Horizontal, Self::MinusPhi][index])
    }
}

schema!(PatternPolarization => AnyQuantity | PolarizationWord);

struct PolarizationWord;

schema!(PolarizationWord => { "enum": POLARIZATIONS });

/// A definition that an output names.
#[derive(Clone)]
pub struct Named<T> {
    pub name: String,
    pub definition: T,
}

impl<T> std::ops::Deref for Named<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.definition
    }
}

fn read_named<T: Read>(section: &'static str, node: &Node, reader: &mut Reader) -> Option<Named<T>> {
    let Some(name) = node.scalar() else {
        return reader.mismatch(node, "a name", format!("define it under `{section}`, and name it here"));
    };
    let entries = reader.definitions.section(section);
    let Some(index) = entries.iter().position(|entry| *entry.key == *name) else {
        return reader.refuse(
            node.span,
            format!("there is no {} in `{section}`", quoted(&name)),
            choices(&name, entries.iter().map(|entry| &*entry.key)),
        );
    };
    Some(Named { name: name.into_owned(), definition: reader.within(section, index, T::read)? })
}

impl Read for Named<Line> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        Some(
            read_named("lines", node, reader)
                .unwrap_or_else(|| Self { name: String::new(), definition: Line::stand_in() }),
        )
    }
}

impl Read for Named<Environment> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        read_named("environments", node, reader)
    }
}

schema!([T] Named<T> => { "type": ["string", "number"] });
