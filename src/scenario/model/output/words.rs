//! The words that the keys of outputs take.

use crate::data::quantity::starts_as_number;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::scenario::choices;
use crate::scenario::model::amount::{Angle, AnyQuantity};
use crate::scenario::syntax::{Node, Read, Reader, keywords, read_keyword, schema};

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
        /// The largest squared response of one test, over the expectation for one stirrer position.
        Z = "Z",
        /// The mean squared response of one test, over its expectation.
        Q = "Q",
        /// How much a test over-tests if its field is set by a probe's maximum. It is the ratio of two independent Z.
        W = "W",
        /// The largest squared response over a probe's mean. It is Z over an independent Q.
        T = "T",
        /// How much a test over-tests if its field is set by a probe's mean. It is T over the expectation of Z.
        THat = "T_hat",
    }
}

keywords! {
    pub enum OverPositions {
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
        if starts_as_number(&node.on_one_line()) {
            return Angle::read(node, reader).map(|alpha| Self::Alpha(alpha.0));
        }
        read_keyword(node, reader, &POLARIZATIONS)
            .map(|index| [Self::Best, Self::Vertical, Self::Horizontal, Self::MinusPhi][index])
    }
}

schema!(PatternPolarization => AnyQuantity | PolarizationWord);

struct PolarizationWord;

schema!(PolarizationWord => { "enum": POLARIZATIONS });

impl CoupledQuantity {
    pub fn is_squared(self) -> bool {
        !matches!(self, Self::Voltage | Self::Current)
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::Voltage => Dimension::Voltage,
            Self::Current => Dimension::Current,
            Self::VoltageSquared => Dimension::VoltageSquared,
            Self::CurrentSquared => Dimension::CurrentSquared,
            Self::Power => Dimension::Power,
        }
    }

    /// What a chart's axis is called.
    pub fn caption(self) -> &'static str {
        match self {
            Self::Voltage => "Voltage",
            Self::Current => "Current",
            Self::VoltageSquared => "Squared voltage",
            Self::CurrentSquared => "Squared current",
            Self::Power => "Power",
        }
    }
}

const HIGHEST_HARMONIC: usize = 31;

/// What is taken of the steady state under a carrier.
#[derive(Clone, Copy, PartialEq)]
pub enum SteadyPart {
    /// The size of the shift from the operating point.
    Dc,
    /// The largest magnitude, with all DC.
    Peak,
    /// The rms value at this multiple of the carrier's frequency.
    Harmonic(usize),
}

impl SteadyPart {
    /// The highest harmonic whose resonances can make a peak of it. A diode's first few are strong enough to act back on
    /// every part.
    pub fn highest_harmonic(self) -> usize {
        const STRONG_HARMONICS: usize = 3;
        if let Self::Harmonic(order) = self { order.max(STRONG_HARMONICS) } else { STRONG_HARMONICS }
    }

    /// Such as "DC shift of the voltage".
    pub fn of(self, quantity: CoupledQuantity) -> String {
        let part = match self {
            Self::Dc => "DC shift".into(),
            Self::Peak => "Peak".into(),
            Self::Harmonic(1) => "Fundamental".into(),
            Self::Harmonic(order) => format!("Harmonic {order}"),
        };
        format!("{part} of the {}", quantity.caption().to_lowercase())
    }
}

impl Read for SteadyPart {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let word = node.on_one_line().trim().to_lowercase();
        let order = word.strip_prefix("harmonic_").and_then(|order| order.parse().ok());
        match (word.as_str(), order) {
            ("dc", _) => Some(Self::Dc),
            ("peak", _) => Some(Self::Peak),
            ("fundamental", _) => Some(Self::Harmonic(1)),
            (_, Some(order @ 1..=HIGHEST_HARMONIC)) => Some(Self::Harmonic(order)),
            _ => {
                let words = choices(&word, ["dc", "peak", "fundamental", "harmonic_2"]);
                let cause = format!("{} is not a part of the steady state", quoted(&node.on_one_line()));
                reader.refuse(node.span, cause, format!("{words}, and so on up to `harmonic_{HIGHEST_HARMONIC}`"))
            }
        }
    }
}

schema!(SteadyPart => {
    "anyOf": [{ "enum": ["dc", "peak", "fundamental", "harmonic_2", "harmonic_3"] }, {
        "type": "string",
        "pattern": "^harmonic_[0-9]+$",
        "patternErrorMessage": "The choices are dc, peak, fundamental, and harmonic_2 up to harmonic_31."
    }]
});
