//! The words that the keys of outputs take.

use super::amount::{Angle, AnyQuantity};
use crate::data::quantity::starts_as_number;
use crate::data::unit::Dimension;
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
