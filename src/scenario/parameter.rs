//! What is swept: a value, a list or a range.

use std::borrow::Cow;
use std::marker::PhantomData;

use super::model::{AnyQuantity, Count};
use super::syntax::{Kind, Node, Read, Reader, check_list, keys, keywords, schema};
use super::{Problem, Span};
use crate::data::notation::{count, number};
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;

const MOST_POINTS: u64 = 10_000_000;

pub struct Parameter {
    pub name: String,
    pub span: Span,
    /// As it was written or set.
    pub node: Node,
    /// `None` if it could not be read.
    pub sweep: Option<Sweep>,
}

#[derive(Clone)]
pub enum Sweep {
    Single(Node),
    List(Vec<Node>),
    Range(Range, Span),
}

impl Sweep {
    pub fn len(&self) -> usize {
        match self {
            Self::Single(_) => 1,
            Self::List(items) => items.len(),
            Self::Range(range, _) => range.len,
        }
    }

    pub fn node(&self, index: usize) -> Cow<'_, Node> {
        match self {
            Self::Single(node) => Cow::Borrowed(node),
            Self::List(items) => Cow::Borrowed(&items[index]),
            Self::Range(range, span) => Cow::Owned(Node {
                span: *span,
                kind: Kind::Point(Amount { value: range.value(index), dimension: range.dimension }),
            }),
        }
    }

    /// The indices of the values that stand for all in a check: all of a list, and the ends of a long range with their
    /// neighbours.
    pub fn telling_indices(&self) -> Vec<usize> {
        match self {
            Self::Range(range, _) if range.len > 16 => vec![0, 1, range.len - 2, range.len - 1],
            _ => (0..self.len()).collect(),
        }
    }
}

impl Read for Sweep {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match &node.kind {
            Kind::Empty => reader.mismatch(
                node,
                "a value, a list or a range",
                "write it like `[1 m, 2 m]` or `{from: 1 m, to: 2 m, points: 5}`",
            ),
            Kind::List(items) => check_list(node.span, items, reader).map(|()| Self::List(items.clone())),
            Kind::Map(entries)
                if entries
                    .iter()
                    .any(|entry| ["from", "to", "points", "step"].contains(&&*entry.key.to_lowercase())) =>
            {
                RangeKeys::read(node, reader)
                    .and_then(|keys| Range::new(&keys, reader))
                    .map(|range| Self::Range(range, node.span))
            }
            _ => Some(Self::Single(node.clone())),
        }
    }
}

/// A sweep whose values have all been read as `T`.
#[derive(Clone)]
pub struct SweepOf<T> {
    pub sweep: Sweep,
    values: PhantomData<T>,
}

impl<T: Read> Read for SweepOf<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let mut sweep = Sweep::read(node, reader)?;
        let checked: Vec<Option<Node>> = sweep
            .telling_indices()
            .into_iter()
            .map(|index| reader.with(&sweep.node(index), |value, reader| T::read(value, reader).map(|_| value.clone())))
            .collect();
        let checked: Vec<Node> = checked.into_iter().collect::<Option<_>>()?;
        if let Sweep::List(items) = &mut sweep {
            *items = checked;
        }
        Some(Self { sweep, values: PhantomData })
    }
}

schema!([T: schemars::JsonSchema] SweepOf<T> => T | Vec<T> | RangeKeys);

keywords! {
    pub enum Scale {
        /// Equal differences.
        Linear = "linear",
        /// Equal ratios.
        Log = "log",
    }
}

keys! {
    /// A range that holds both its ends.
    pub struct RangeKeys {
        /// The first value.
        from: AnyQuantity,
        /// The last value.
        to: AnyQuantity,
        /// How many values there are. Give this or `step`.
        points: Option<Count<1, MOST_POINTS>>,
        /// The distance between values; a percentage or dB multiplies. The last step may be shorter.
        step: Option<AnyQuantity>,
        /// How `points` are spaced; linear unless given.
        scale: Option<Scale>,
        /// Rounds to whole numbers and drops repeats, for sweeping a count.
        round: Option<bool>,
    }
}

/// Values computed from their index, so that ten million take no memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub dimension: Dimension,
    pub len: usize,
    pub logarithmic: bool,
    from: f64,
    to: f64,
    /// The difference between neighbours, or between their decimal logarithms.
    step: f64,
    /// The values of a rounded range.
    rounded: Option<std::sync::Arc<[f64]>>,
}

impl Range {
    /// `len` evenly spaced values.
    pub fn linear(from: f64, to: f64, len: usize, dimension: Dimension) -> Self {
        Self {
            dimension,
            len,
            logarithmic: false,
            from,
            to,
            step: (to - from) / (len.max(2) - 1) as f64,
            rounded: None,
        }
    }

    pub fn value(&self, index: usize) -> f64 {
        match &self.rounded {
            Some(values) => values[index],
            None if index + 1 == self.len => self.to,
            None if self.logarithmic => self.from * libm::exp10(self.step * index as f64),
            None => {
                let value = self.from + self.step * index as f64;
                // Where a range passes 0, only rounding is left.
                if value.abs() < 1e-14 * self.from.abs() { 0.0 } else { value }
            }
        }
    }

    fn new(keys: &RangeKeys, reader: &mut Reader) -> Option<Self> {
        let refuse = |key: &str, cause: &str, hint: &str| Err(Problem::error(keys.places.of(key), cause, hint));
        let (from, to) = (keys.from.0.value, keys.to.0.value);
        let is_ratio = |step: &Amount| {
            matches!(step.dimension, Dimension::Percent | Dimension::Decibel)
                && ![keys.from.0, keys.to.0].iter().any(|end| end.dimension == step.dimension)
        };
        let ratio = keys.step.map(|step| step.0).filter(is_ratio);
        let logarithmic = ratio.is_some() || keys.scale == Some(Scale::Log);
        let parts = [
            ("from", Some(keys.from.0)),
            ("to", Some(keys.to.0)),
            ("step", keys.step.map(|step| step.0).filter(|_| ratio.is_none())),
        ];
        let dimension = common_dimension(&parts, keys, reader)?;
        let span = if logarithmic { libm::log10(to / from) } else { to - from };
        let spacing = match (keys.points, keys.step.map(|step| step.0)) {
            (Some(_), Some(_)) => refuse("step", "a range has `points` or `step`, not both", "remove one of them"),
            (None, None) => refuse("", "the range needs `points` or `step`", "add one of them"),
            _ if logarithmic && (from <= 0.0 || to <= 0.0) => {
                refuse("from", "a logarithmic range needs ends above 0", "start it above 0, or make it linear")
            }
            (Some(Count(1)), _) if from != to => {
                refuse("points", "one point cannot hold both ends", "give 2 or more, or a single value")
            }
            (Some(Count(points)), _) => Ok((points as f64, span / (points.max(2) - 1) as f64)),
            (_, Some(_)) if keys.scale.is_some_and(|scale| (scale == Scale::Log) != ratio.is_some()) => refuse(
                "scale",
                "this `scale` contradicts the `step`",
                "remove it: a step in % or dB is logarithmic, any other is linear",
            ),
            (_, Some(step)) if step.value == 0.0 || (step.value < 0.0 && (from <= to || ratio.is_some())) => {
                refuse("step", "this step does not lead from `from` to `to`", "give a step above 0")
            }
            (_, Some(step)) => {
                let size = match ratio.map(|ratio| ratio.dimension) {
                    None => step.value.abs(),
                    Some(Dimension::Percent) => libm::log1p(step.value / 100.0) / std::f64::consts::LN_10,
                    Some(_) => step.value / dimension.decibels_per_decade(),
                };
                // A last step of a billionth is the rounding of one that fits.
                let steps = span.abs() / size;
                Ok(((steps - 1e-9 - 1e-15 * steps).ceil().max(f64::from(from != to)) + 1.0, size.copysign(span)))
            }
        };
        let (points, step) = reader.accept(spacing)?;
        if points > MOST_POINTS as f64 {
            let shown = if points < 1e18 { count(points as u64) } else { number(points) };
            let cause = format!("this range has {shown} points; the limit is {}", count(MOST_POINTS));
            return reader.accept(Err(Problem::error(
                keys.places.of("step"),
                cause,
                "take a larger step, or one in percent such as `1 %`",
            )));
        }
        let mut range = Self { dimension, len: points as usize, logarithmic, from, to, step, rounded: None };
        if keys.round == Some(true) {
            let mut values: Vec<f64> = (0..range.len).map(|index| range.value(index).round()).collect();
            values.dedup();
            (range.len, range.rounded) = (values.len(), Some(values.into()));
        }
        Some(range)
    }
}

/// The dimension of a range's ends and step. A bare number is SI, but beside a unit it is more likely a slip.
fn common_dimension(parts: &[(&str, Option<Amount>)], keys: &RangeKeys, reader: &mut Reader) -> Option<Dimension> {
    let given = || parts.iter().filter_map(|(key, part)| Some((keys.places.of(key), (*part)?)));
    let dimension = given()
        .map(|part| part.1.dimension)
        .find(|&dimension| dimension != Dimension::Number)
        .unwrap_or(Dimension::Number);
    for (place, part) in given()
        .filter(|(_, part)| part.dimension != dimension && !(part.dimension == Dimension::Number && part.value == 0.0))
    {
        let hint = format!("give the whole range in one kind of unit, such as {}", dimension.symbol());
        if part.dimension != Dimension::Number || dimension.prefix_power() == 0 {
            let cause =
                format!("this is {}, but the range is of {}", part.dimension.described(), dimension.described());
            return reader.accept(Err(Problem::error(place, cause, hint)));
        }
        reader.problems.push(Problem::warning(
            place,
            format!("this has no unit, so it is taken in {}", dimension.symbol()),
            hint,
        ));
    }
    Some(dimension)
}
