//! A limit with the column that it judges: whether it fits that column, and how a value stands to it.

use super::output_plan::{Combination, OutputPlan};
use crate::data::notation::hertz;
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::evaluate::table::{Aid, Column, Role, Scale, aid_in, column_of};
use crate::grid::Axis;
use crate::scenario::model::{Bound, Limit, PresentationKeys, ValueKind};
use crate::scenario::{At, Problem};

/// One of a limit's two bounds.
#[derive(Clone, Copy)]
pub struct LimitSide<'a> {
    pub bound: &'a At<Bound>,
    pub is_upper: bool,
}

fn sides(limit: &Limit) -> impl Iterator<Item = LimitSide<'_>> {
    let upper = limit.upper.iter().map(|bound| LimitSide { bound, is_upper: true });
    upper.chain(limit.lower.iter().map(|bound| LimitSide { bound, is_upper: false }))
}

impl LimitSide<'_> {
    /// The bound in the column's unit; `None` outside a mask. A row without a frequency lies outside every mask.
    pub fn in_column(self, column: &Column, frequency: Option<f64>) -> Option<f64> {
        match &self.bound.value {
            Bound::Constant(constant) => column.express(*constant),
            Bound::Mask(mask) => {
                column.express(Amount { value: self.bound.at(frequency?, self.is_upper)?, dimension: mask.dimension })
            }
        }
    }
}

pub fn check_limit(keys: &PresentationKeys, columns: &[Column], frequencies: Option<&Axis>) -> Result<(), Problem> {
    let Some(limit) = &keys.limit else { return Ok(()) };
    if sides(limit).next().is_none() {
        return Err(Problem::error(limit.places.whole, "the limit has no bound", "add `upper` or `lower`"));
    }
    if limit.of.is_none() && columns.iter().filter(|column| column.role == Role::Curve).count() > 1 {
        let cause = "the output has several values, so `of` must name the one to judge";
        return Err(Problem::error(limit.places.whole, cause, format!("add it, like `of: {}`", keys.values.0[0].name)));
    }
    let column = &columns[column_of(columns, limit.of.as_ref())?];
    sides(limit).try_for_each(|side| check_side(side, column, frequencies))
}

fn check_side(side: LimitSide, column: &Column, frequencies: Option<&Axis>) -> Result<(), Problem> {
    let bound = side.bound;
    if column.express(Amount { value: 1.0, dimension: bound.dimension() }).is_none() {
        let hint = "give the bound in a unit of the value that it limits";
        return Err(Problem::error(bound.place, column.mismatch(bound.dimension()), hint));
    }
    let mask = match &bound.value {
        Bound::Constant(constant)
            if constant.value <= 0.0 && constant.dimension != Dimension::Decibel && !column.is_signed =>
        {
            let cause = format!("a bound on `{}` needs to be above 0", column.name);
            let hint =
                "only a value with a sign takes others: `real`, `imag`, and a transient's `value`, `max` and `min`";
            return Err(Problem::error(bound.place, cause, hint));
        }
        Bound::Constant(_) => return Ok(()),
        Bound::Mask(mask) => mask,
    };
    if frequencies.is_none() {
        let cause = "a mask is a bound over frequency, which this output does not have";
        return Err(Problem::error(bound.place, cause, "give one value"));
    }
    let covers =
        |axis: &Axis| (0..axis.len).any(|index| bound.at(axis.members[0].number(index), side.is_upper).is_some());
    if frequencies.is_some_and(covers) {
        return Ok(());
    }
    let first = hertz(mask.frequencies[0]);
    let last = hertz(mask.frequencies[mask.frequencies.len() - 1]);
    let hint = "a mask judges only the frequencies between its first and its last corner";
    Err(Problem::error(bound.place, format!("the mask, from {first} to {last}, covers no row"), hint))
}

/// How one value stands to the nearer of its bounds.
#[derive(Clone, Copy)]
pub struct Margin {
    /// Negative beyond the bound.
    pub decibels: f64,
    pub is_upper: bool,
    pub value: f64,
    pub bound: f64,
}

/// The limit of one combination.
pub struct Judge<'a> {
    limit: &'a Limit,
    pub column: &'a Column,
    pub column_index: usize,
    /// The columns of a transient's rest and swing.
    rest_and_swing: Option<(usize, usize)>,
    /// Those of the lowest and the highest value around a row, if a curve over time is judged.
    extremes: Option<(usize, usize)>,
}

impl<'a> Judge<'a> {
    /// `None` if the combination has no limit.
    pub fn of(output: &'a OutputPlan, combination: &'a Combination) -> Option<Self> {
        let limit = combination.keys.common().limit.as_ref()?;
        let columns = output.columns_of(combination);
        let column_index = column_of(columns, limit.of.as_ref()).expect("every combination's limit has been checked");
        let column = &columns[column_index];
        let rest_and_swing = aid_in(columns, Aid::Rest).zip(aid_in(columns, Aid::Swing));
        let is_curve = column.name == ValueKind::Value.name();
        let extremes = aid_in(columns, Aid::Lowest).zip(aid_in(columns, Aid::Highest)).filter(|_| is_curve);
        Some(Self { limit, column, column_index, rest_and_swing, extremes })
    }

    pub fn sides(&self) -> impl Iterator<Item = LimitSide<'a>> {
        sides(self.limit)
    }

    /// The margin of a row with these `values`; `None` outside a mask.
    pub fn margin(&self, frequency: Option<f64>, values: &[f64]) -> Option<Margin> {
        let to_side = |side: LimitSide| {
            let bound = side.in_column(self.column, frequency)?;
            let value = match self.extremes {
                Some((lowest, highest)) => self.column.convert(values[if side.is_upper { highest } else { lowest }]),
                None => values[self.column_index],
            };
            let outwards = if side.is_upper { 1.0 } else { -1.0 };
            let decibels = match self.column.is_signed {
                true => self.signed_margin(outwards * value, outwards * bound, outwards, values),
                false => -outwards * self.column.scale.decibels(value, bound),
            };
            // Adding 0 turns −0 into 0.
            Some(Margin { decibels: decibels + 0.0, is_upper: side.is_upper, value, bound })
        };
        self.sides().filter_map(to_side).min_by(|a, b| a.decibels.total_cmp(&b.decibels))
    }

    /// The value from which the margin of a row with these `values` counts, unless that is 0.
    pub fn rest(&self, values: &[f64]) -> Option<f64> {
        // Against the swing, anything smaller is only what rounding has left of 0.
        const NEGLIGIBLE: f64 = 1e-6;
        let (rest, swing) = self.rest_and_swing.filter(|_| self.column.is_signed)?;
        (values[rest].abs() > NEGLIGIBLE * values[swing]).then(|| self.column.convert(values[rest]))
    }

    /// By how many dB the excursion from the rest may grow until the `value` reaches the `bound`. Both have been
    /// multiplied by `outwards`, so the bound is an upper one.
    fn signed_margin(&self, value: f64, bound: f64, outwards: f64, values: &[f64]) -> f64 {
        let in_column = |(rest, swing): (usize, usize)| {
            (outwards * self.column.convert(values[rest]), self.column.convert(values[swing]))
        };
        let (rest, swing) = self.rest_and_swing.map_or((0.0, 0.0), in_column);
        let scale = if self.column.native() == Dimension::Power { Scale::Power } else { Scale::Magnitude };
        match (bound - rest, value - rest) {
            (room, used) if room > 0.0 => scale.decibels(room, used),
            (room, used) if room < 0.0 && used < 0.0 => scale.decibels(-used, -room),
            // No ratio leads from the one to the other, so their distance counts against the curve's whole swing.
            _ => scale.decibels(swing + (bound - value).abs(), swing).copysign(bound - value),
        }
    }

    /// The frequencies at which the masks have their corners.
    pub fn corner_frequencies(&self) -> Vec<f64> {
        let corners = |side: LimitSide| match &side.bound.value {
            Bound::Constant(_) => Vec::new(),
            Bound::Mask(mask) => mask.frequencies.clone(),
        };
        self.sides().flat_map(corners).collect()
    }
}
