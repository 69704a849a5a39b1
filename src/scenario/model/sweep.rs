//! What is swept, as a scenario spells it: a value, a list or a range. A `frequency` may also be a list of ranges that each
//! have their own step.

use std::f64::consts::LN_10;
use std::marker::PhantomData;

use super::amount::{AnyQuantity, Count, Frequency};
use crate::data::notation::{count, number};
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::scenario::diagnostic::Problem;
use crate::scenario::range::Range;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Sweep, check_list, keys, keywords, schema};

/// A mapping with any of these keys is a range. Any other mapping is a single value.
pub const SIGNS_OF_RANGE: [&str; 4] = ["from", "to", "points", "step"];

impl Read for Sweep {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match &node.kind {
            NodeKind::Empty => {
                let hint = "write it like `[1 m, 2 m]` or `{from: 1 m, to: 2 m, points: 5}`";
                reader.mismatch(node, "a value, a list or a range", hint)
            }
            NodeKind::List(items) => {
                check_list(node.span, items, reader)?;
                Some(Self::List(items.clone()))
            }
            NodeKind::Map(_) if is_range(node) => {
                let range = RangeKeys::read(node, reader)?.to_range(reader)?;
                Some(Self::Range(range, node.span))
            }
            _ => Some(Self::Single(node.clone())),
        }
    }
}

/// Letter case is ignored, so that `From` is reported as a misspelt key of a range.
fn is_range(mapping: &Node) -> bool {
    mapping.entries().iter().any(|entry| SIGNS_OF_RANGE.contains(&entry.key.to_lowercase().as_str()))
}

/// A sweep whose values have all been read as `T`.
#[derive(Clone)]
pub struct SweepOf<T> {
    pub sweep: Sweep,
    values: PhantomData<T>,
}

impl<T: Read> Read for SweepOf<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let sweep = read_checked(node, reader, |value, reader| T::read(value, reader).is_some())?;
        Some(Self { sweep, values: PhantomData })
    }
}

schema!([T: schemars::JsonSchema] SweepOf<T> => T | Vec<T> | RangeKeys);

/// Reads a sweep and reports each value that is not valid. In a list, each `$name` is replaced by its value.
fn read_checked(node: &Node, reader: &mut Reader, is_valid: fn(&Node, &mut Reader) -> bool) -> Option<Sweep> {
    let mut sweep = Sweep::read(node, reader)?;
    let indices = sweep.telling_indices();
    let mut valid_values = Vec::with_capacity(indices.len());
    for &index in &indices {
        let value = reader.with(&sweep.node(index), |value, reader| is_valid(value, reader).then(|| value.clone()));
        valid_values.extend(value);
    }
    if valid_values.len() < indices.len() {
        return None;
    }
    if let Sweep::List(items) = &mut sweep {
        *items = valid_values;
    }
    Some(sweep)
}

pub const MOST_POINTS: u64 = 10_000_000;

keywords! {
    pub enum RangeScale {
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
        scale: Option<RangeScale>,
        /// Rounds to whole numbers and drops repeats, for sweeping a count.
        round: Option<bool>,
    }
}

struct RangeSpacing {
    /// A float, since a tiny step gives more points than an integer holds.
    points: f64,
    /// The difference between neighbours, or between their decimal logarithms.
    step: f64,
}

impl RangeKeys {
    pub(super) fn to_range(&self, reader: &mut Reader) -> Option<Range> {
        let dimension = self.common_dimension(reader)?;
        let spacing = reader.accept(self.spacing(dimension))?;
        let range = Range {
            dimension,
            len: spacing.points as usize,
            logarithmic: self.is_logarithmic(),
            from: self.first(),
            to: self.last(),
            step: spacing.step,
            listed: None,
        };
        Some(if self.round == Some(true) { range.into_rounded() } else { range })
    }

    fn first(&self) -> f64 {
        self.from.0.value
    }

    fn last(&self) -> f64 {
        self.to.0.value
    }

    /// A step in % or dB multiplies, unless an end of the range is in that unit too.
    fn step_is_ratio(&self) -> bool {
        let Some(AnyQuantity(step)) = self.step else { return false };
        matches!(step.dimension, Dimension::Percent | Dimension::Decibel)
            && self.from.0.dimension != step.dimension
            && self.to.0.dimension != step.dimension
    }

    fn is_logarithmic(&self) -> bool {
        self.step_is_ratio() || self.scale == Some(RangeScale::Log)
    }

    /// The signed distance from the first value to the last; in decades if the range is logarithmic.
    fn width(&self) -> f64 {
        if self.is_logarithmic() { libm::log10(self.last() / self.first()) } else { self.last() - self.first() }
    }

    fn error(&self, key: &str, cause: &str, hint: &str) -> Problem {
        Problem::error(self.places.of(key), cause, hint)
    }

    fn spacing(&self, dimension: Dimension) -> Result<RangeSpacing, Problem> {
        match (self.points, self.step) {
            (Some(Count(points)), None) => self.spacing_by_points(points),
            (None, Some(AnyQuantity(step))) => self.spacing_by_step(step, dimension),
            (Some(_), Some(_)) => {
                Err(self.error("step", "a range has `points` or `step`, not both", "remove one of them"))
            }
            (None, None) => {
                Err(Problem::error(self.places.whole, "the range needs `points` or `step`", "add one of them"))
            }
        }
    }

    fn check_ends(&self) -> Result<(), Problem> {
        if self.is_logarithmic() && (self.first() <= 0.0 || self.last() <= 0.0) {
            let hint = "start it above 0, or make it linear";
            return Err(self.error("from", "a logarithmic range needs ends above 0", hint));
        }
        Ok(())
    }

    fn spacing_by_points(&self, points: u64) -> Result<RangeSpacing, Problem> {
        self.check_ends()?;
        if points == 1 && self.first() != self.last() {
            return Err(self.error("points", "one point cannot hold both ends", "give 2 or more, or a single value"));
        }
        Ok(RangeSpacing { points: points as f64, step: self.width() / (points.max(2) - 1) as f64 })
    }

    fn spacing_by_step(&self, step: Amount, dimension: Dimension) -> Result<RangeSpacing, Problem> {
        self.check_ends()?;
        self.check_step(step)?;
        let step_size = if !self.step_is_ratio() {
            step.value.abs()
        } else if step.dimension == Dimension::Percent {
            libm::log1p(step.value / 100.0) / LN_10
        } else {
            step.value / dimension.decibels_per_decade()
        };
        let width = self.width();
        let steps = Range::whole_steps(width.abs() / step_size);
        let least_steps = if self.first() == self.last() { 0.0 } else { 1.0 };
        let points = steps.max(least_steps) + 1.0;
        if points > MOST_POINTS as f64 {
            let shown = if points < 1e18 { count(points as u64) } else { number(points) };
            let cause = format!("this range has {shown} points; the limit is {}", count(MOST_POINTS));
            return Err(self.error("step", &cause, "take a larger step, or one in percent such as `1 %`"));
        }
        Ok(RangeSpacing { points, step: step_size.copysign(width) })
    }

    fn check_step(&self, step: Amount) -> Result<(), Problem> {
        let scale_of_step = if self.step_is_ratio() { RangeScale::Log } else { RangeScale::Linear };
        if self.scale.is_some_and(|scale| scale != scale_of_step) {
            let hint = "remove it: a step in % or dB is logarithmic, any other is linear";
            return Err(self.error("scale", "this `scale` contradicts the `step`", hint));
        }
        let must_be_positive = self.first() <= self.last() || self.step_is_ratio();
        if step.value == 0.0 || (step.value < 0.0 && must_be_positive) {
            return Err(self.error("step", "this step does not lead from `from` to `to`", "give a step above 0"));
        }
        Ok(())
    }

    /// The ends, and the step unless it is a ratio. These must be of one dimension.
    fn amounts(&self) -> Vec<At<Amount>> {
        let mut amounts = vec![
            At { value: self.from.0, place: self.places.of("from") },
            At { value: self.to.0, place: self.places.of("to") },
        ];
        if let Some(AnyQuantity(step)) = self.step
            && !self.step_is_ratio()
        {
            amounts.push(At { value: step, place: self.places.of("step") });
        }
        amounts
    }

    /// The dimension of the ends and the step. A bare number is SI, but beside a unit it is more likely a slip.
    fn common_dimension(&self, reader: &mut Reader) -> Option<Dimension> {
        let amounts = self.amounts();
        let with_unit = amounts.iter().find(|amount| amount.dimension != Dimension::Number);
        let dimension = with_unit.map_or(Dimension::Number, |amount| amount.dimension);
        for At { value: amount, place } in amounts {
            let is_bare = amount.dimension == Dimension::Number;
            if amount.dimension == dimension || (is_bare && amount.value == 0.0) {
                continue;
            }
            let hint = format!("give the whole range in one kind of unit, such as {}", dimension.symbol());
            if !is_bare || dimension.prefix_power() == 0 {
                let cause =
                    format!("this is {}, but the range is of {}", amount.dimension.described(), dimension.described());
                return reader.accept(Err(Problem::error(place, cause, hint)));
            }
            let cause = format!("this has no unit, so it is taken in {}", dimension.symbol());
            reader.problems.push(Problem::warning(place, cause, hint));
        }
        Some(dimension)
    }
}

/// Ranges that together span a larger ratio of frequencies suit a logarithmic axis.
const WIDEST_LINEAR_RATIO: f64 = 30.0;

#[derive(Clone)]
pub struct Frequencies(pub Sweep);

/// Stands in the schema for an item of the list.
struct FrequencyOrRange;

schema!(FrequencyOrRange => Frequency | RangeKeys);
schema!(Frequencies => Frequency | Vec<FrequencyOrRange> | RangeKeys);

impl Read for Frequencies {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let read_sweep = |node, reader: &mut Reader| Some(SweepOf::<Frequency>::read(node, reader)?.sweep);
        let items = match &node.kind {
            NodeKind::List(items) if items.iter().any(Node::is_mapping) => items,
            _ => return read_sweep(node, reader).map(Self),
        };
        check_list(node.span, items, reader)?;
        let parts: Vec<Option<Sweep>> = items.iter().map(|item| read_sweep(item, reader)).collect();
        let parts: Vec<Sweep> = parts.into_iter().collect::<Option<_>>()?;
        if parts.iter().map(Sweep::len).sum::<usize>() > MOST_POINTS as usize {
            let cause = format!("together these ranges have more than the limit of {} points", count(MOST_POINTS));
            return reader.refuse(node.span, cause, "take larger steps");
        }
        Some(Self(Sweep::Range(joined(&parts), node.span)))
    }
}

/// All frequencies in rising order. Where two ranges meet, their common end counts once.
fn joined(parts: &[Sweep]) -> Range {
    let mut values = Vec::new();
    for part in parts {
        values.extend((0..part.len()).filter_map(|index| part.node(index).quantity()).map(|amount| amount.value));
    }
    values.sort_by(f64::total_cmp);
    values.dedup_by(|next, last| *next - *last <= 1e-12 * *last);
    let has_log_part = parts.iter().any(|part| matches!(part, Sweep::Range(range, _) if range.logarithmic));
    let is_wide = values[values.len() - 1] > WIDEST_LINEAR_RATIO * values[0];
    Range::listed(values, Dimension::Frequency, has_log_part || is_wide)
}
