//! Values that may vary with frequency.

use std::sync::Arc;

use super::amount::{AnyQuantity, Sign, read_quantity};
use super::table_keys::Rows;
use crate::data::notation::hertz;
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::numerics::bracket;
use crate::scenario::data_files::profile_table::{self, Curve, load_curve};
use crate::scenario::data_files::{TableOptions, WantedColumn};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, TextPlace, keys, keywords, schema};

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

impl Curve {
    /// Reads [frequency, value] pairs; `read_value` reads each value.
    pub fn from_pairs(
        pairs: &[[At<Node>; 2]],
        reader: &mut Reader,
        mut read_value: impl FnMut(&Node, &mut Reader) -> Option<Amount>,
    ) -> Option<Self> {
        let mut curve = Self { frequencies: Vec::new(), values: Vec::new(), dimension: Dimension::Number };
        for [frequency_node, value_node] in pairs {
            // Both are read before either is checked, so that the errors of both are reported.
            let frequency = read_quantity(frequency_node, reader, &[Dimension::Frequency], Sign::Positive, "80 MHz");
            let amount = read_value(value_node, reader);
            let frequency = frequency?.value;
            let amount = amount?;
            if !curve.may_continue_at(frequency) {
                let hint = "sort the pairs; a frequency given twice makes a step";
                return reader.refuse(frequency_node.span, "the frequencies must rise", hint);
            }
            if !curve.values.is_empty() && amount.dimension != curve.dimension {
                let cause = "this value is not in the same kind of unit as those before";
                return reader.refuse(value_node.span, cause, "give every value its unit");
            }
            curve.frequencies.push(frequency);
            curve.values.push(amount.value);
            curve.dimension = amount.dimension;
        }
        Some(curve)
    }

    /// The frequencies never fall, and none occurs three times.
    fn may_continue_at(&self, frequency: f64) -> bool {
        match self.frequencies[..] {
            [] => true,
            [only] => frequency >= only,
            [.., second_last, last] => frequency >= last && frequency != second_last,
        }
    }

    /// The value at `frequency`, after the step if there is one; `None` outside the curve.
    pub fn at(&self, frequency: f64, interpolation: Interpolation) -> Option<f64> {
        let (before, share) = bracket(&self.frequencies, frequency)?;
        let start = self.values[before];
        if share == 0.0 || interpolation == Interpolation::Bands {
            // A frequency computed by a range may fall a rounding short of the band that it means.
            return Some(if share > 1.0 - 1e-12 { self.values[before + 1] } else { start });
        }
        let end = self.values[before + 1];
        if interpolation == Interpolation::Log && start != end {
            return Some(start * libm::pow(end / start, self.logarithmic_share(before, frequency)));
        }
        Some(start + share * (end - start))
    }

    /// How far `frequency` is on the way from this `row` to the next on a logarithmic axis, from 0 to 1.
    pub(super) fn logarithmic_share(&self, row: usize, frequency: f64) -> f64 {
        let [low, high] = [self.frequencies[row], self.frequencies[row + 1]];
        libm::log(frequency / low) / libm::log(high / low)
    }
}

/// A value above 0: constant, or from a table.
#[derive(Clone)]
pub struct Profile {
    pub dimension: Dimension,
    pub place: TextPlace,
    shape: ProfileShape,
}

#[derive(Clone)]
enum ProfileShape {
    Constant(f64),
    Table(Arc<Curve>, Interpolation),
}

impl Profile {
    fn read(node: &Node, reader: &mut Reader, wanted: WantedColumn, example: &str) -> Option<Self> {
        let place = reader.place(node.span);
        let read_value =
            |node: &Node, reader: &mut Reader| read_quantity(node, reader, wanted.dimensions, Sign::Positive, example);
        if !matches!(node.kind, NodeKind::Map(_)) {
            let Amount { value, dimension } = read_value(node, reader)?;
            return Some(Self { dimension, place, shape: ProfileShape::Constant(value) });
        }
        let keys = ProfileKeys::read(node, reader)?;
        let interpolation = keys.interpolation.unwrap_or(Interpolation::Linear);
        let curve = match &keys.table {
            Rows::Inline(pairs) => {
                // The pairs are read even after a stray key, so that their errors are reported too.
                let checked_keys = keys.options.check_unused(reader);
                let curve = Curve::from_pairs(pairs, reader, read_value);
                checked_keys?;
                Arc::new(curve?)
            }
            Rows::File(written) => load_curve(reader, written, &keys.options, wanted)?,
        };
        if interpolation == Interpolation::Log && curve.frequencies[0] == 0.0 {
            let cause = "a table that starts at 0 Hz has no logarithmic axis";
            return reader.refuse(node.span, cause, "remove that row, or interpolate linearly");
        }
        Some(Self { dimension: curve.dimension, place, shape: ProfileShape::Table(curve, interpolation) })
    }

    /// The value at `frequency`. A frequency outside the table is refused.
    pub fn at(&self, frequency: f64) -> Result<f64, Problem> {
        match &self.shape {
            ProfileShape::Constant(value) => Ok(*value),
            ProfileShape::Table(curve, interpolation) => curve
                .at(frequency, *interpolation)
                .ok_or_else(|| refuse_extrapolation(self.place, "the table", &curve.frequencies, frequency)),
        }
    }

    /// Makes it the constant that lies so many `decibels` above its value at `frequency`, if it has one there.
    pub fn fix_changed(&mut self, decibels: f64, frequency: f64) {
        if let Ok(value) = self.at(frequency) {
            self.shape = ProfileShape::Constant(value * libm::exp10(decibels / self.dimension.decibels_per_decade()));
        }
    }

    /// The frequencies of a table's rows.
    pub fn corner_frequencies(&self) -> &[f64] {
        match &self.shape {
            ProfileShape::Constant(_) => &[],
            ProfileShape::Table(curve, _) => &curve.frequencies,
        }
    }

    pub fn constant(&self) -> Option<f64> {
        if let ProfileShape::Constant(value) = self.shape { Some(value) } else { None }
    }
}

/// Refuses a `frequency` outside those that are `covered`, as [`refuse_extrapolation`] words it.
pub fn check_covered(place: TextPlace, what: &str, covered: &[f64], frequency: f64) -> Result<(), Problem> {
    match bracket(covered, frequency) {
        Some(_) => Ok(()),
        None => Err(refuse_extrapolation(place, what, covered, frequency)),
    }
}

/// The error for a `frequency` outside the rising frequencies that are `covered` by `what`, such as "the table".
pub fn refuse_extrapolation(place: TextPlace, what: &str, covered: &[f64], frequency: f64) -> Problem {
    let lowest = hertz(covered[0]);
    let highest = hertz(covered[covered.len() - 1]);
    let cause = format!("{what} covers {lowest} to {highest}, but {} is asked for", hertz(frequency));
    Problem::error(place, cause, "data is never extrapolated: narrow `frequency`, or check the data's frequency unit")
}

/// Defines a type for each quantity that may be a profile, from the column that holds it and an example for hints.
macro_rules! profiles {
    ($($name:ident: $wanted:expr, $example:literal;)*) => {$(
        #[derive(Clone)]
        pub struct $name(pub Profile);

        impl Read for $name {
            fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                Profile::read(node, reader, $wanted, $example).map(Self)
            }
        }

        schema!($name => Profile);
    )*};
}

/// Stands in the schema for the forms of a profile.
struct ProfileForms;

schema!(ProfileForms => AnyQuantity | ProfileKeys);
schema!(@definition Profile, generator => {
    let mut schema = ProfileForms::json_schema(generator);
    schema.insert("description".into(), "A quantity, or a table of it over frequency.".into());
    schema
});

profiles! {
    FieldStrength: profile_table::FIELD_STRENGTH, "10 V/m";
    InputPower: profile_table::INPUT_POWER, "35 dBm";
    QualityFactor: profile_table::QUALITY_FACTOR, "5000";
    Threshold: profile_table::THRESHOLD, "1.2 V";
    SourceVoltage: profile_table::SOURCE_VOLTAGE, "1 V";
    ClampCurrent: profile_table::CLAMP_CURRENT, "100 mA";
}
