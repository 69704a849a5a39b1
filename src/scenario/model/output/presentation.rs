//! The keys that every output has: its columns, and how they are judged and drawn.

use std::sync::Arc;

use super::measured_curve::{MeasuredCurve, RowConditions};
use super::value::{RequestedValue, RequestedValues};
use crate::data::quantity::Amount;
use crate::data::unit::{Dimension, Unit};
use crate::scenario::data_files::profile_table::Curve;
use crate::scenario::model::amount::{AnyQuantity, Fraction, Sign, read_quantity};
use crate::scenario::model::profile::Interpolation;
use crate::scenario::model::table_keys::Pairs;
use crate::scenario::syntax::{At, Node, NodeKind, OneOrMore, Read, Reader, Text, keys, keywords, schema};

/// A frequency within this relative distance of a mask's corner is at that corner, since a sweep rounds its points.
const CORNER_TOLERANCE: f64 = 1e-12;

keys! {
    pub struct PresentationKeys {
        /// The table's columns. `pN` is any percentile, such as `p5` or `p99.9`.
        values: RequestedValues,
        /// The unit of table and chart: `mV`, `dBuV`, `dBuA`, `dBm`, `dB` for a ratio, `%`, or `normalized`.
        unit: Option<OutputUnit>,
        /// The output's heading in the report.
        title: Option<Text>,
        /// Bounds for one of the values. The run ends with status 1 if they are exceeded.
        limit: Option<Limit>,
        /// How the table is drawn.
        chart: Option<Chart>,
        /// Adds a table of the largest and smallest values over some parameters.
        envelope: Option<Envelope>,
        /// Adds a table of each curve in dB above the one for a chosen value of a parameter.
        difference: Option<Difference>,
        /// Adds a table of these statistics over the trials: `mean`, `std`, `min`, `max` or `pN`.
        spread: Option<OneOrMore<At<RequestedValue>>>,
        /// With `false`, only the `spread` is written, and not each trial's rows.
        full_table: Option<bool>,
        /// Measured curves to lay over the chart.
        measured: Option<OneOrMore<MeasuredCurve>>,
    }
}

#[derive(Clone)]
pub enum OutputUnit {
    /// A voltage divided by E·h, a current by E·h/Zc, a field by E0, and a square by the square of these.
    Normalized,
    Unit(Unit),
}

impl Read for OutputUnit {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let written = node.on_one_line().trim().to_ascii_lowercase();
        if written == "normalized" || written == "normalised" {
            return Some(Self::Normalized);
        }
        Unit::read(node, reader).map(Self::Unit)
    }
}

schema!(OutputUnit => { "type": "string", "examples": ["mV", "dBuV", "dBuA", "dBm", "dB", "%", "normalized"] });

keys! {
    pub struct Limit {
        /// Which of the `values` is judged. It may be left out if there is only one.
        of: Option<At<RequestedValue>>,
        /// The largest value allowed: a quantity, or a mask of [frequency, value] corners.
        upper: Option<At<Bound>>,
        /// The smallest value allowed: a quantity, or a mask of [frequency, value] corners.
        lower: Option<At<Bound>>,
        /// The share of the trials that must keep the bounds in all their rows; 100 % unless given.
        r#yield: Option<RequiredYield>,
    }
}

/// Above 0, and at most 1.
#[derive(Clone, Copy)]
pub struct RequiredYield(pub f64);

impl Read for RequiredYield {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let Fraction(share) = Fraction::read(node, reader)?;
        if share <= 0.0 || share > 1.0 {
            return reader.mismatch(node, "a share above 0 and up to 100 %", "write it like `99 %`");
        }
        Some(Self(share))
    }
}

schema!(RequiredYield => AnyQuantity);

/// A constant, or a mask that is straight on logarithmic axes. Ratios in dB or % are held as they were written.
#[derive(Clone, PartialEq)]
pub enum Bound {
    Constant(Amount),
    Mask(Arc<Curve>),
}

impl Bound {
    pub fn dimension(&self) -> Dimension {
        match self {
            Self::Constant(constant) => constant.dimension,
            Self::Mask(mask) => mask.dimension,
        }
    }

    /// The bound at `frequency`; at a step, the stricter of its two values. `None` outside a mask.
    pub fn at(&self, frequency: f64, is_upper: bool) -> Option<f64> {
        let mask = match self {
            Self::Constant(constant) => return Some(constant.value),
            Self::Mask(mask) => mask,
        };
        let first_at_or_above =
            mask.frequencies.partition_point(|&corner| corner < frequency * (1.0 - CORNER_TOLERANCE));
        let first_above = mask.frequencies.partition_point(|&corner| corner <= frequency * (1.0 + CORNER_TOLERANCE));
        if first_at_or_above < first_above {
            let stricter = if is_upper { f64::min } else { f64::max };
            mask.values[first_at_or_above..first_above].iter().copied().reduce(stricter)
        } else if mask.dimension == Dimension::Decibel {
            interpolate_decibels(mask, frequency, first_at_or_above)
        } else {
            mask.at(frequency, Interpolation::Log)
        }
    }
}

/// The mask between the corner with the index `above` and the one before it; `None` if either does not exist.
/// Decibels are logarithmic already, so only the frequency's logarithm is taken.
fn interpolate_decibels(mask: &Curve, frequency: f64, above: usize) -> Option<f64> {
    let below = above.checked_sub(1)?;
    let [start, end] = [mask.values[below], *mask.values.get(above)?];
    Some(start + mask.logarithmic_share(below, frequency) * (end - start))
}

impl Read for Bound {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if !matches!(node.kind, NodeKind::List(_)) {
            return read_quantity(node, reader, &[], Sign::Any, "2 V").map(Self::Constant);
        }
        let corners = Vec::read(node, reader)?;
        let mask = Curve::from_pairs(&corners, reader, read_mask_value)?;
        Some(Self::Mask(Arc::new(mask)))
    }
}

/// A mask is straight on logarithmic axes, so only a ratio in dB may be 0 or negative in it.
fn read_mask_value(node: &Node, reader: &mut Reader) -> Option<Amount> {
    let is_decibel = node.quantity().is_some_and(|quantity| quantity.dimension == Dimension::Decibel);
    let sign = if is_decibel { Sign::Any } else { Sign::Positive };
    read_quantity(node, reader, &[], sign, "2 V")
}

schema!(Bound => AnyQuantity | Pairs);

keys! {
    pub struct Chart {
        /// What the x axis shows: `frequency`, `at` or a parameter. Unless given, the one with the most points.
        x: Option<At<Text>>,
        /// A second such axis, which makes the chart a heat map.
        y: Option<At<Text>>,
        /// The scale of the x axis; chosen from the data unless given.
        x_scale: Option<AxisScale>,
        /// The scale of the values; chosen from the data unless given.
        y_scale: Option<AxisScale>,
        /// The lowest value that the chart shows; chosen from the data unless given.
        y_from: Option<AnyQuantity>,
        /// The highest value that the chart shows; chosen from the data unless given.
        y_to: Option<AnyQuantity>,
        /// What gets a panel of its own: parameters, or `values`.
        panels: Option<OneOrMore<At<Text>>>,
        /// Other outputs whose curves are drawn in this chart too.
        with: Option<OneOrMore<At<Text>>>,
        /// The pictures of a pattern; all three unless given.
        views: Option<OneOrMore<View>>,
    }
}

keywords! {
    pub enum AxisScale {
        /// Equal differences.
        Linear = "linear",
        /// Equal ratios.
        Log = "log",
    }
}

keywords! {
    pub enum View {
        /// Polar cuts through the line.
        Cuts = "cuts",
        /// A map of the whole sphere.
        Map = "map",
        /// The lobes in space.
        Lobes = "lobes",
    }
}

keys! {
    pub struct Envelope {
        /// The parameters, `frequency` or `at` over which the extremes are taken.
        over: OneOrMore<At<Text>>,
    }
}

keys! {
    pub struct Difference {
        /// A parameter, `wire` or `at`, with the value whose curve is the reference, like `{cable: unshielded}`.
        against: RowConditions,
    }
}
