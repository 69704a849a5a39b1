//! Holds a column to its bounds.

use rayon::prelude::*;

use super::job::job;
use super::{Column, Halt, OutputPlan, Overlay, OverlayKind, Role, Table};
use crate::data::notation::hertz;
use crate::data::quantity::Quantity;
use crate::grid::Axis;
use crate::scenario::model::{Bound, Common, Limit};
use crate::scenario::{At, Problem, Scenario};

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
}

impl Verdict {
    pub fn is_exceeded(&self) -> bool {
        self.rows_beyond > 0
    }

    /// Of equal margins the earlier row's is kept.
    fn join(earlier: Option<Self>, later: Self) -> Option<Self> {
        let Some(earlier) = earlier else { return Some(later) };
        let (rows_judged, rows_beyond) =
            (earlier.rows_judged + later.rows_judged, earlier.rows_beyond + later.rows_beyond);
        Some(Self { rows_judged, rows_beyond, ..if later.margin_db < earlier.margin_db { later } else { earlier } })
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
    column.express(Quantity { value: bound.at(frequency, is_upper)?, dimension: bound.dimension() })
}

pub(super) fn same(a: &Common, b: &Common) -> bool {
    let parts = |common: &Common| {
        let limit = common.limit.as_ref()?;
        Some((
            limit.of.as_ref().map(|of| of.name.clone()),
            bounds(limit).map(|(bound, is_upper)| (bound.value.clone(), is_upper)).collect::<Vec<_>>(),
        ))
    };
    parts(a) == parts(b)
}

pub(super) fn check(common: &Common, columns: &[Column], frequencies: Option<&Axis>) -> Result<(), Problem> {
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
        if column.express(Quantity { value: 1.0, dimension: bound.dimension() }).is_none() {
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

pub(super) fn judge(output: &OutputPlan, scenario: &Scenario, table: &Table) -> Result<Option<Verdict>, Halt> {
    let limit_at = |row: usize| -> Result<Option<(Limit, usize)>, Halt> {
        let read = output.read(scenario, &output.point(scenario, row)).map_err(Halt::Input)?;
        let with_column =
            |limit: Limit| OutputPlan::column_of(&table.columns, limit.of.as_ref()).map(|column| (limit, column));
        Ok(job(&read).common().limit.clone().map(with_column).transpose()?)
    };
    if limit_at(0)?.is_none() {
        return Ok(None);
    }
    let run = if output.swept_limit { output.combination_rows() } else { usize::MAX };
    let judge_block = |rows: std::ops::Range<usize>| {
        let (mut verdict, mut start) = (None, rows.start);
        while start < rows.end {
            let end = rows.end.min((start / run + 1).saturating_mul(run));
            let Some((limit, column)) = limit_at(start)? else { break };
            table.scan_block(start..end, |row, indices, values| {
                let frequency = output
                    .frequency_axis()
                    .map_or(0.0, |axis| axis.members[0].number(indices[output.parameters.len()]));
                let judge_bound = |(bound, is_upper): (&At<Bound>, bool)| {
                    let (value, bound) =
                        (values[column], expressed(bound, is_upper, frequency, &table.columns[column])?);
                    let margin_db =
                        table.columns[column].scale.decibels(value, bound) * if is_upper { -1.0 } else { 1.0 } + 0.0;
                    Some(Verdict {
                        column,
                        is_upper,
                        margin_db,
                        value,
                        bound,
                        row,
                        rows_judged: 1,
                        rows_beyond: usize::from(margin_db < 0.0),
                    })
                };
                if let Some(own) =
                    bounds(&limit).filter_map(judge_bound).min_by(|a, b| a.margin_db.total_cmp(&b.margin_db))
                {
                    verdict = Verdict::join(verdict.take(), own);
                }
            })?;
            start = end;
        }
        Ok(verdict)
    };
    let blocks: Vec<Option<Verdict>> = table.blocks().into_par_iter().map(judge_block).collect::<Result<_, Halt>>()?;
    Ok(blocks.into_iter().flatten().fold(None, Verdict::join))
}

/// The lines of a limit on a chart whose x axis spans `span` and may be the frequency.
pub(super) fn overlays(limit: &Limit, output: &OutputPlan, span: (f64, f64), over_frequency: bool) -> Vec<Overlay> {
    let Ok(column) = OutputPlan::column_of(&output.columns, limit.of.as_ref()) else { return Vec::new() };
    let line = |(bound, is_upper): (&At<Bound>, bool)| {
        let at = |frequency: f64| expressed(bound, is_upper, frequency, &output.columns[column]);
        let points = match &bound.value {
            Bound::Mask(mask) if over_frequency => {
                let corner = |index: usize| {
                    output.columns[column].express(Quantity { value: mask.values[index], dimension: mask.dimension })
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
                vec![(span.0, strictest), (span.1, strictest)]
            }
        };
        let label = format!("{} limit of {}", if is_upper { "upper" } else { "lower" }, output.columns[column].name);
        Some(Overlay { kind: OverlayKind::Limit, label, column, conditions: Vec::new(), points })
    };
    bounds(limit).filter_map(line).collect()
}
