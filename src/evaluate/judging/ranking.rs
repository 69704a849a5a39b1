//! Ranks the wires on the axis `wire` by their peaks, over every row of every combination.

use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::results::OutputResult;
use crate::data::notation::round_to;
use crate::data::unit::Dimension;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::{RankedWire, ValueAt, WireRanking};
use crate::evaluate::planning::{Combination, Judge, OutputPlan};
use crate::evaluate::table::Table;

/// Peaks that agree to so many digits differ only by rounding, and keep the order of their wires.
const COMPARED_DIGITS: usize = 12;

/// `None` unless the output has several wires on an axis, and a column whose peak says how hard each is hit.
pub fn wire_ranking(
    output: &OutputPlan,
    first: &Combination,
    result: &OutputResult,
    stop: &AtomicBool,
) -> Result<Option<WireRanking>, RunError> {
    let table = &result.table;
    let Some(wire_axis) = wire_axis(output) else { return Ok(None) };
    let Some(column) = ranked_column(first, result) else { return Ok(None) };
    let search = WireSearch { output, table, wire_axis, column };
    let extremes = if result.verdict.is_some() { search.with_limits(stop)? } else { search.without_limit()? };

    // An axis without members is left out where a row is described.
    let mut without_wire = table.clone();
    let names = without_wire.grid.axes[wire_axis].members.remove(0);
    let located = |found: ValueInRow| -> io::Result<ValueAt> {
        Ok(ValueAt { value: found.value, at: without_wire.describe(found.row)? })
    };
    let ranked = &table.columns[column];
    let mut wires = Vec::new();
    for (index, of_wire) in extremes.into_iter().enumerate() {
        let Some(peak) = of_wire.peak else { continue };
        let peak = ValueInRow { value: ranked.value_of_severity(peak.value), ..peak };
        let margin = of_wire.margin.map(located).transpose()?;
        wires.push(RankedWire { name: names.describe(index), peak: located(peak)?, margin });
    }
    let rounded_peak = |wire: &RankedWire| round_to(ranked.severity_of(wire.peak.value), COMPARED_DIGITS);
    wires.sort_by(|a, b| rounded_peak(b).total_cmp(&rounded_peak(a)));
    Ok(Some(WireRanking {
        column,
        label: ranked.label.clone(),
        unit: ranked.unit.clone(),
        is_lowest: ranked.is_worst_when_low(),
        wires,
    }))
}

/// A parameter may be called `wire` too, so only the output's own axes count.
fn wire_axis(output: &OutputPlan) -> Option<usize> {
    let axes = &output.grid.axes;
    (output.first_inner_axis()..axes.len()).find(|&axis| axes[axis].name == "wire" && axes[axis].len > 1)
}

/// The column that the limit judges, or else that of the output's peak.
fn ranked_column(first: &Combination, result: &OutputResult) -> Option<usize> {
    let column = match &result.verdict {
        Some(verdict) => verdict.column,
        None => result.lowest.or(result.peak)?.column,
    };
    // The quietest wire has the highest density, and the largest phase says nothing.
    let is_distribution = first.job.layout().abscissa.is_some();
    let is_angle = result.table.columns[column].native() == Dimension::Angle;
    (!is_distribution && !is_angle).then_some(column)
}

#[derive(Clone, Copy)]
struct ValueInRow {
    value: f64,
    row: usize,
}

/// What some consecutive rows hold for one wire. Of equal values, the earlier row's is kept.
#[derive(Clone, Default)]
struct WireExtremes {
    peak: Option<ValueInRow>,
    margin: Option<ValueInRow>,
}

impl WireExtremes {
    fn raise_peak(&mut self, later: ValueInRow) {
        if !later.value.is_nan() && self.peak.is_none_or(|earlier| later.value > earlier.value) {
            self.peak = Some(later);
        }
    }

    fn lower_margin(&mut self, later: ValueInRow) {
        if self.margin.is_none_or(|earlier| later.value < earlier.value) {
            self.margin = Some(later);
        }
    }
}

fn merged(mut earlier: Vec<WireExtremes>, later: Vec<WireExtremes>) -> Vec<WireExtremes> {
    for (of_earlier, of_later) in earlier.iter_mut().zip(later) {
        if let Some(peak) = of_later.peak {
            of_earlier.raise_peak(peak);
        }
        if let Some(margin) = of_later.margin {
            of_earlier.lower_margin(margin);
        }
    }
    earlier
}

/// Finds the extremes of each wire, in the order of the axis.
struct WireSearch<'a> {
    output: &'a OutputPlan,
    table: &'a Table,
    wire_axis: usize,
    column: usize,
}

impl WireSearch<'_> {
    fn nothing_found(&self) -> Vec<WireExtremes> {
        vec![WireExtremes::default(); self.table.grid.axes[self.wire_axis].len]
    }

    fn without_limit(&self) -> io::Result<Vec<WireExtremes>> {
        let of_blocks = self.table.blocks().into_par_iter().map(|rows| self.in_rows(rows, None));
        of_blocks.try_reduce(|| self.nothing_found(), |earlier, later| Ok(merged(earlier, later)))
    }

    /// Each combination is held to its own limit.
    fn with_limits(&self, stop: &AtomicBool) -> Result<Vec<WireExtremes>, RunError> {
        let of_combination = |number: usize| -> Result<Vec<WireExtremes>, RunError> {
            check_stop(stop)?;
            let combination = self.output.combination(number)?;
            let judge = Judge::of(self.output, &combination);
            Ok(self.in_rows(self.output.rows_of(&combination), judge.as_ref())?)
        };
        let of_combinations = (0..self.output.combinations.count()).into_par_iter().map(of_combination);
        of_combinations.try_reduce(|| self.nothing_found(), |earlier, later| Ok(merged(earlier, later)))
    }

    fn in_rows(&self, rows: Range<usize>, judge: Option<&Judge>) -> io::Result<Vec<WireExtremes>> {
        let frequencies = self.output.frequency_axis();
        let mut extremes = self.nothing_found();
        self.table.scan_rows(rows, |row, indices, values| {
            let of_wire = &mut extremes[indices[self.wire_axis]];
            of_wire.raise_peak(ValueInRow {
                value: self.table.columns[self.column].severity_of(values[self.column]),
                row,
            });
            let Some(judge) = judge else { return };
            let frequency = frequencies.map(|axis| axis.members[0].number(indices[self.output.parameter_axes()]));
            if let Some(margin) = judge.margin(frequency, values) {
                of_wire.lower_margin(ValueInRow { value: margin.decibels, row });
            }
        })?;
        Ok(extremes)
    }
}
