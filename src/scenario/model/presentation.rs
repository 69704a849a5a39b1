//! The keys that every output has: its columns, and how they are judged and drawn.

use std::sync::Arc;

use super::super::syntax::{At, Kind, Node, OneOrMore, Read, Reader, Text, keys, keywords, schema};
use super::amount::{AnyQuantity, Sign, read_quantity};
use super::measured_curve::Measured;
use super::profile::{Curve, Interpolation};
use super::table_keys::Pairs;
use super::value::RequestedValue;
use crate::data::quantity::Amount;
use crate::data::unit::{Dimension, Unit};

keys! {
    pub struct PresentationKeys {
        /// The table's columns. `pN` is any percentile, such as `p5` or `p99.9`.
        values: OneOrMore<At<RequestedValue>>,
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
        /// Measured curves to lay over the chart.
        measured: Option<OneOrMore<Measured>>,
    }
}

#[derive(Clone)]
pub enum OutputUnit {
    /// Over Eh or Eh/Zc, over E0 for a field, or over their squares.
    Normalized,
    Unit(Unit),
}

impl Read for OutputUnit {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let is_normalized =
            ["normalized", "normalised"].iter().any(|word| word.eq_ignore_ascii_case(node.flow().trim()));
        if is_normalized { Some(Self::Normalized) } else { Unit::read(node, reader).map(Self::Unit) }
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
    }
}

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
        let first_near = mask.frequencies.partition_point(|&corner| corner < frequency * (1.0 - 1e-12));
        let corners = mask.frequencies[first_near..]
            .iter()
            .zip(&mask.values[first_near..])
            .take_while(|corner| *corner.0 <= frequency * (1.0 + 1e-12));
        let at_corner = corners.map(|corner| *corner.1).reduce(if is_upper { f64::min } else { f64::max });
        at_corner.or_else(|| {
            if mask.dimension != Dimension::Decibel {
                return mask.at(frequency, Interpolation::Log);
            }
            let (before, after) = (first_near.checked_sub(1)?, *mask.frequencies.get(first_near)?);
            let share = libm::log(frequency / mask.frequencies[before]) / libm::log(after / mask.frequencies[before]);
            Some(mask.values[before] + share * (mask.values[first_near] - mask.values[before]))
        })
    }
}

impl Read for Bound {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let read_value = |node: &Node, reader: &mut Reader| {
            let is_decibel = node.quantity().is_some_and(|quantity| quantity.dimension == Dimension::Decibel);
            read_quantity(node, reader, &[], if is_decibel { Sign::Any } else { Sign::Positive }, "2 V")
        };
        if !matches!(node.kind, Kind::List(_)) {
            return read_value(node, reader).map(Self::Constant);
        }
        let corners = Vec::read(node, reader)?;
        Curve::from_pairs(&corners, reader, read_value).map(|mask| Self::Mask(Arc::new(mask)))
    }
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
