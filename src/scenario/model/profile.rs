//! Values that may vary with frequency.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Kind, Node, Read, Reader, Text, TextPlace, keys, keywords, schema};
use super::amount::{AnyQuantity, Sign, read_quantity};
use super::columns::{Columns, load_table};
use super::row_order;
use super::table_file::TableOptions;
use super::wanted::{FREQUENCY, Wanted};
use crate::data::notation::hertz;
use crate::data::quantity::Amount;
use crate::data::table::meaning::{Subject, Summary};
use crate::data::unit::Dimension::{self, *};
use crate::numerics::bracket;

keywords! {
    pub enum Interpolation {
        /// Straight between the rows.
        Linear = "linear",
        /// Straight on logarithmic axes.
        Log = "log",
        /// Each value holds up to the next row's frequency. The last row closes the last band.
        Bands = "bands",
    }
}

keys! {
    /// Values over frequency. They are never extrapolated.
    pub struct ProfileKeys [options: TableOptions] {
        /// A file with a column of frequencies and one of values, or a list of [frequency, value] pairs.
        table: Rows,
        /// How to go from one row to the next; linear unless given.
        interpolation: Option<Interpolation>,
    }
}

/// A file's name, or pairs that are yet to be read.
#[derive(Clone)]
pub enum Rows {
    File(At<Text>),
    Inline(Vec<[At<Node>; 2]>),
}

impl Read for Node {
    fn read(node: &Node, _: &mut Reader) -> Option<Self> {
        Some(node.clone())
    }
}

impl Read for [At<Node>; 2] {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match &node.kind {
            Kind::List(pair) if pair.len() == 2 => Some([reader.read(&pair[0])?, reader.read(&pair[1])?]),
            _ => {
                reader.refuse(node.span, "this is not a pair", "write it like `[80 MHz, 1.5 V]`, with a decimal point")
            }
        }
    }
}

impl Read for Rows {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, Kind::List(_)) {
            Vec::read(node, reader).map(Self::Inline)
        } else {
            At::read(node, reader).map(Self::File)
        }
    }
}

pub type Pairs = Vec<[AnyQuantity; 2]>;

schema!(Rows => String | Pairs);

/// Values at rising frequencies. A frequency given twice makes a step.
#[derive(Debug, PartialEq)]
pub struct Curve {
    pub frequencies: Vec<f64>,
    pub values: Vec<f64>,
    pub dimension: Dimension,
}

impl Curve {
    /// Reads [frequency, value] pairs; `read_value` reads each value.
    pub fn from_pairs(
        pairs: &[[At<Node>; 2]],
        reader: &mut Reader,
        mut read_value: impl FnMut(&Node, &mut Reader) -> Option<Amount>,
    ) -> Option<Self> {
        let mut curve = Self { frequencies: Vec::new(), values: Vec::new(), dimension: Number };
        for [frequency, value] in pairs {
            let read =
                (read_quantity(frequency, reader, &[Frequency], Sign::Positive, "80 MHz"), read_value(value, reader));
            let (at, quantity) = (read.0?.value, read.1?);
            if curve.frequencies.last().is_some_and(|&last| at < last)
                || curve.frequencies.iter().rev().nth(1) == Some(&at)
            {
                return reader.refuse(
                    frequency.span,
                    "the frequencies must rise",
                    "sort the pairs; a frequency given twice makes a step",
                );
            }
            if !curve.values.is_empty() && quantity.dimension != curve.dimension {
                return reader.refuse(
                    value.span,
                    "this value is not in the same kind of unit as those before",
                    "give every value its unit",
                );
            }
            curve.frequencies.push(at);
            curve.values.push(quantity.value);
            curve.dimension = quantity.dimension;
        }
        Some(curve)
    }

    fn from_table(columns: &mut Columns, wanted: Wanted) -> Result<Self, Problem> {
        let frequencies = columns.take_axis(FREQUENCY)?;
        let values = columns.take(wanted)?;
        columns.require(&values, |value| value > 0.0, &format!("the {} must be above 0", wanted.what))?;
        let order = row_order::rising_with_steps(columns, &frequencies, &values)?;
        Ok(Self {
            frequencies: frequencies.in_order(&order),
            values: values.in_order(&order),
            dimension: values.dimension,
        })
    }

    /// The value at `frequency`, after the step if there is one; `None` outside the curve.
    pub fn at(&self, frequency: f64, interpolation: Interpolation) -> Option<f64> {
        let (before, share) = bracket(&self.frequencies, frequency)?;
        let start = self.values[before];
        if share == 0.0 || interpolation == Interpolation::Bands {
            // A frequency computed by a range may fall a rounding short of the band that it means.
            return Some(if share > 1.0 - 1e-12 { self.values[before + 1] } else { start });
        }
        let (end, low, high) = (self.values[before + 1], self.frequencies[before], self.frequencies[before + 1]);
        Some(match interpolation {
            Interpolation::Log if start != end => {
                start * libm::pow(end / start, libm::log(frequency / low) / libm::log(high / low))
            }
            _ => start + share * (end - start),
        })
    }
}

/// A value above 0: constant, or from a table.
#[derive(Clone)]
pub struct Profile {
    pub dimension: Dimension,
    pub place: TextPlace,
    shape: Shape,
}

#[derive(Clone)]
enum Shape {
    Constant(f64),
    Table(Arc<Curve>, Interpolation),
}

impl Profile {
    fn read(node: &Node, reader: &mut Reader, wanted: Wanted, example: &str) -> Option<Self> {
        let place = reader.place(node.span);
        let read_value =
            |node: &Node, reader: &mut Reader| read_quantity(node, reader, wanted.dimensions, Sign::Positive, example);
        let Kind::Map(_) = node.kind else {
            return read_value(node, reader).map(|constant| Self {
                dimension: constant.dimension,
                place,
                shape: Shape::Constant(constant.value),
            });
        };
        let keys = ProfileKeys::read(node, reader)?;
        let interpolation = keys.interpolation.unwrap_or(Interpolation::Linear);
        let curve = match &keys.table {
            Rows::Inline(pairs) => {
                keys.options.check_unused(reader).and(Curve::from_pairs(pairs, reader, read_value)).map(Arc::new)?
            }
            Rows::File(file) => load_table(reader, file, &keys.options, wanted.what, |columns| {
                Curve::from_table(columns, wanted).map(Arc::new)
            })?,
        };
        if interpolation == Interpolation::Log && curve.frequencies[0] == 0.0 {
            return reader.refuse(
                node.span,
                "a table that starts at 0 Hz has no logarithmic axis",
                "remove that row, or interpolate linearly",
            );
        }
        Some(Self { dimension: curve.dimension, place, shape: Shape::Table(curve, interpolation) })
    }

    pub fn at(&self, frequency: f64) -> Result<f64, Problem> {
        match &self.shape {
            Shape::Constant(value) => Ok(*value),
            Shape::Table(curve, interpolation) => curve.at(frequency, *interpolation).ok_or_else(|| {
                outside(
                    self.place,
                    "the table",
                    (curve.frequencies[0], curve.frequencies[curve.frequencies.len() - 1]),
                    frequency,
                )
            }),
        }
    }

    /// The frequencies of a table's rows.
    pub fn corner_frequencies(&self) -> &[f64] {
        match &self.shape {
            Shape::Constant(_) => &[],
            Shape::Table(curve, _) => &curve.frequencies,
        }
    }

    pub fn constant(&self) -> Option<f64> {
        if let Shape::Constant(value) = self.shape { Some(value) } else { None }
    }
}

/// The refusal to extrapolate `what`.
pub fn outside(place: TextPlace, what: &str, (low, high): (f64, f64), frequency: f64) -> Problem {
    let cause = format!("{what} covers {} to {}, but {} is asked for", hertz(low), hertz(high), hertz(frequency));
    Problem::error(place, cause, "data is never extrapolated: narrow `frequency`, or check the data's frequency unit")
}

macro_rules! profiles {
    ($($name:ident: $wanted:expr, $example:literal;)*) => {$(
        #[derive(Clone)]
        pub struct $name(pub Profile);

        impl Read for $name {
            fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                Profile::read(node, reader, $wanted, $example).map(Self)
            }
        }

        schema!($name => ProfileSchema);
    )*};
}

/// A quantity, or a table of it over frequency.
#[derive(schemars::JsonSchema)]
#[schemars(untagged, rename = "Profile")]
#[allow(dead_code, clippy::large_enum_variant, reason = "it only gives the schema one shared definition")]
enum ProfileSchema {
    Constant(AnyQuantity),
    Table(ProfileKeys),
}

const FIELD_STRENGTH: Wanted = Wanted {
    subjects: &[Subject::Quantity(Electric)],
    summaries: &[Summary::Total, Summary::Rms],
    qualifiers: &[Summary::Mean],
    ..Wanted::new("field strength", &[Electric])
};

const INPUT_POWER: Wanted = Wanted {
    subjects: &[Subject::InputPower, Subject::Quantity(Power)],
    qualifiers: &[Summary::Mean],
    ..Wanted::new("power", &[Power])
};

const QUALITY_FACTOR: Wanted = Wanted {
    subjects: &[Subject::QualityFactor],
    qualifiers: &[Summary::Mean, Summary::Total],
    ..Wanted::new("quality factor", &[Number])
};

const THRESHOLD: Wanted = Wanted {
    subjects: &[Subject::Limit],
    qualifiers: &[Summary::Maximum],
    ..Wanted::new("threshold", &[Number, Voltage, Current, Power, VoltageSquared, CurrentSquared])
};

profiles! {
    FieldStrength: FIELD_STRENGTH, "10 V/m";
    InputPower: INPUT_POWER, "35 dBm";
    QualityFactor: QUALITY_FACTOR, "5000";
    Threshold: THRESHOLD, "1.2 V";
}
