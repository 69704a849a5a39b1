//! Holds a column to its bounds.

use super::job::job;
use super::output_plan::Combination;
use super::{Column, OutputPlan, Overlay, OverlayKind, Role, RunError, Table};
use crate::data::notation::hertz;
use crate::data::quantity::Amount;
use crate::grid::Axis;
use crate::numerics::laws::{self, Gaussian};
use crate::scenario::model::{Bound, Limit, PresentationKeys, ValueKind};
use crate::scenario::{At, Problem};

/// The row that comes nearest to a bound, or goes furthest beyond it.
#[derive(Clone)]
pub struct Verdict {
    pub column: usize,
    pub is_upper: bool,
    /// Negative beyond the bound.
    pub margin_db: f64,
    pub value: f64,
    pub bound: f64,
    pub row: usize,
    pub rows_judged: usize,
    pub rows_beyond: usize,
    /// Given where the limit judges a chamber's expected `max`.
    pub risk: Option<Risk>,
}

/// How likely one real test is to exceed the limit, in the row where that is most likely.
#[derive(Clone, Copy)]
pub struct Risk {
    pub probability: f64,
    pub row: usize,
}

impl Verdict {
    pub fn is_exceeded(&self) -> bool {
        self.rows_beyond > 0
    }

    /// The verdict on the rows of both. Of equal margins the earlier row's is kept.
    pub(super) fn join(self, later: Self) -> Self {
        let risks = self.risk.into_iter().chain(later.risk);
        Self {
            rows_judged: self.rows_judged + later.rows_judged,
            rows_beyond: self.rows_beyond + later.rows_beyond,
            risk: risks.reduce(|first, second| if second.probability > first.probability { second } else { first }),
            ..if later.margin_db < self.margin_db { later } else { self }
        }
    }
}

/// Each bound, and whether it is the upper one.
fn bounds(limit: &Limit) -> impl Iterator<Item = (&At<Bound>, bool)> {
    [(&limit.upper, true), (&limit.lower, false)]
        .into_iter()
        .filter_map(|(bound, is_upper)| Some((bound.as_ref()?, is_upper)))
}

/// A bound in the column's unit.
fn expressed(bound: &Bound, is_upper: bool, frequency: f64, column: &Column) -> Option<f64> {
    column.express(Amount { value: bound.at(frequency, is_upper)?, dimension: bound.dimension() })
}

pub(super) fn check(common: &PresentationKeys, columns: &[Column], frequencies: Option<&Axis>) -> Result<(), Problem> {
    let Some(limit) = &common.limit else { return Ok(()) };
    if bounds(limit).next().is_none() {
        return Err(Problem::error(limit.places.whole, "the limit has no bound", "add `upper` or `lower`"));
    }
    if limit.of.is_none() && columns.iter().filter(|column| column.role == Role::Curve).count() > 1 {
        return Err(Problem::error(
            limit.places.whole,
            "the output has several values, so `of` must name the one to judge",
            format!("add it, like `of: {}`", common.values.0[0].name),
        ));
    }
    let column = &columns[OutputPlan::column_of(columns, limit.of.as_ref())?];
    for (bound, is_upper) in bounds(limit) {
        if column.express(Amount { value: 1.0, dimension: bound.dimension() }).is_none() {
            return Err(Problem::error(
                bound.place,
                column.mismatch(bound.dimension()),
                "give the bound in a unit of the value that it limits",
            ));
        }
        let Bound::Mask(mask) = &bound.value else { continue };
        let covers =
            |axis: &Axis| (0..axis.len).any(|index| bound.at(axis.members[0].number(index), is_upper).is_some());
        if !frequencies.is_some_and(covers) {
            let cause = format!(
                "the mask, from {} to {}, covers no row",
                hertz(mask.frequencies[0]),
                hertz(mask.frequencies[mask.frequencies.len() - 1])
            );
            return Err(Problem::error(
                bound.place,
                cause,
                "a mask judges only the frequencies between its first and its last corner",
            ));
        }
    }
    Ok(())
}

/// How one value stands to the nearer of its bounds.
#[derive(Clone, Copy)]
pub(super) struct Margin {
    /// Negative beyond the bound.
    pub decibels: f64,
    pub is_upper: bool,
    pub value: f64,
    pub bound: f64,
}

/// The limit of one combination, with the column that it judges.
pub(super) struct Judge<'a> {
    limit: &'a Limit,
    pub column: &'a Column,
    column_index: usize,
}

pub(super) struct Judged {
    pub verdict: Verdict,
    /// The least margin in each cell; infinite outside a mask.
    pub cell_margins_db: Vec<f64>,
}

impl<'a> Judge<'a> {
    /// `None` if the combination has no limit.
    pub fn of(output: &'a OutputPlan, combination: &'a Combination) -> Result<Option<Self>, Problem> {
        let Some(limit) = &job(&combination.output).common().limit else { return Ok(None) };
        let columns = output.columns_of(combination);
        let column_index = OutputPlan::column_of(columns, limit.of.as_ref())?;
        Ok(Some(Self { limit, column: &columns[column_index], column_index }))
    }

    /// The margin of a row with these `values`; `None` outside a mask.
    pub fn margin(&self, frequency: f64, values: &[f64]) -> Option<Margin> {
        let value = values[self.column_index];
        let to_bound = |(bound, is_upper): (&At<Bound>, bool)| {
            let bound = expressed(bound, is_upper, frequency, self.column)?;
            let above = self.column.scale.decibels(value, bound);
            // Adding 0 turns −0 into 0.
            Some(Margin { decibels: if is_upper { -above } else { above } + 0.0, is_upper, value, bound })
        };
        bounds(self.limit).filter_map(to_bound).min_by(|a, b| a.decibels.total_cmp(&b.decibels))
    }

    /// The frequencies at which the masks have their corners.
    pub fn corner_frequencies(&self) -> Vec<f64> {
        let corners = |(bound, _): (&At<Bound>, bool)| match &bound.value {
            Bound::Constant(_) => Vec::new(),
            Bound::Mask(mask) => mask.frequencies.clone(),
        };
        bounds(self.limit).flat_map(corners).collect()
    }

    /// Judges the rows of the combination; `None` if no bound applies to any.
    pub fn judge_rows(
        &self,
        output: &OutputPlan,
        table: &Table,
        combination: &Combination,
    ) -> Result<Option<Judged>, RunError> {
        let rows = output.rows_of(combination);
        let mut cell_margins_db = vec![f64::INFINITY; rows.len() / output.cell_rows];
        let mut verdict: Option<Verdict> = None;
        for block in table.blocks_of(rows.clone()) {
            table.scan_block(block, |row, indices, values| {
                let axis = output.frequency_axis();
                let frequency = axis.map_or(0.0, |axis| axis.members[0].number(indices[output.parameter_axes()]));
                let Some(Margin { decibels, is_upper, value, bound }) = self.margin(frequency, values) else { return };
                let of_cell = &mut cell_margins_db[(row - rows.start) / output.cell_rows];
                *of_cell = of_cell.min(decibels);
                let of_row = Verdict {
                    column: self.column_index,
                    is_upper,
                    margin_db: decibels,
                    value,
                    bound,
                    row,
                    rows_judged: 1,
                    rows_beyond: usize::from(decibels < 0.0),
                    risk: None,
                };
                verdict = verdict.take().into_iter().chain([of_row]).reduce(Verdict::join);
            })?;
        }
        let Some(mut verdict) = verdict else { return Ok(None) };
        if self.column.name == ValueKind::Max.name() {
            let law = job(&combination.output).chamber_law();
            verdict.risk = law.map(|(single, positions)| risk_of_one_test(&verdict, single, positions));
        }
        Ok(Some(Judged { verdict, cell_margins_db }))
    }
}

/// The largest of B values lies below x with the probability F(x)^B \[3.26\]. The margin says where the bound lies
/// against the expectation of that largest value.
fn risk_of_one_test(verdict: &Verdict, single: Gaussian, positions: u32) -> Risk {
    let bound_above_expectation_db = if verdict.is_upper { verdict.margin_db } else { -verdict.margin_db };
    let ratio = libm::exp10(bound_above_expectation_db / if single.squared { 10.0 } else { 20.0 });
    let above_bound = single.exceeded(ratio * single.over(laws::Statistic::Maximum, positions).mean(), positions);
    Risk { probability: if verdict.is_upper { above_bound } else { 1.0 - above_bound }, row: verdict.row }
}

/// The lines of a limit on the `columns`, for a chart whose x axis may be the frequency.
pub(super) fn overlays(limit: &Limit, output: &OutputPlan, columns: &[Column], over_frequency: bool) -> Vec<Overlay> {
    let Ok(column) = OutputPlan::column_of(columns, limit.of.as_ref()) else { return Vec::new() };
    let line = |(bound, is_upper): (&At<Bound>, bool)| {
        let at = |frequency: f64| expressed(bound, is_upper, frequency, &columns[column]);
        let points = match &bound.value {
            Bound::Mask(mask) if over_frequency => {
                let corner = |index: usize| {
                    columns[column].express(Amount { value: mask.values[index], dimension: mask.dimension })
                };
                // Straight on logarithmic axes is curved on others.
                let between = |index: usize| {
                    let (low, high) = (mask.frequencies[index], *mask.frequencies.get(index + 1).unwrap_or(&0.0));
                    let steps = if high > low && mask.values[index] != mask.values[index + 1] { 1..40 } else { 0..0 };
                    steps
                        .map(move |step| low * libm::pow(high / low, f64::from(step) / 40.0))
                        .map(|frequency| (frequency, at(frequency)))
                };
                let all = (0..mask.frequencies.len())
                    .flat_map(|index| [(mask.frequencies[index], corner(index))].into_iter().chain(between(index)));
                all.filter_map(|(frequency, value)| Some((frequency, value?))).collect()
            }
            // Over another axis, a mask is drawn at its strictest.
            _ => {
                let strictest = output.frequencies(1000).into_iter().filter_map(at).reduce(if is_upper {
                    f64::min
                } else {
                    f64::max
                })?;
                vec![(f64::MIN, strictest), (f64::MAX, strictest)]
            }
        };
        let label = format!("{} limit of {}", if is_upper { "upper" } else { "lower" }, columns[column].name);
        Some(Overlay { kind: OverlayKind::Limit, label, column, conditions: Vec::new(), points })
    };
    bounds(limit).filter_map(line).collect()
}
