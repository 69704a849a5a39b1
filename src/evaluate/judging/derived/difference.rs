//! By how many dB each curve lies above the one for a chosen value of a parameter.

use std::io;

use crate::data::unit::Dimension;
use crate::evaluate::judging::peak::Extremes;
use crate::evaluate::judging::results::{Content, OutputResult};
use crate::evaluate::judging::trials::chart_as_band;
use crate::evaluate::outputs::Finding;
use crate::evaluate::planning::{AxisValue, ChartPlan, DifferencePlan};
use crate::evaluate::table::{Column, Role, Scale, Table};

pub fn difference_of(
    source: &OutputResult,
    plan: &DifferencePlan,
    trial_axis: Option<usize>,
    nominal: Option<&Table>,
) -> io::Result<OutputResult> {
    let table = difference_table(&source.table, plan)?;
    let AxisValue { axis, index } = plan.against;
    let against = source.table.grid.axes[axis].describe(index);
    let mut chart = ChartPlan::plain(&table.grid);
    chart.end_of_line_theory = source.chart.end_of_line_theory;
    chart.left_out_value = Some((axis, index));
    if source.chart.views.is_empty() {
        chart.x = source.chart.x;
        chart.y = source.chart.y;
        chart.x_scale = source.chart.x_scale;
    }
    let mut result = OutputResult::new(source.title.clone(), Content::Difference { against }, table, chart);
    result.take_extremes(&Extremes::of(&result.table)?);
    result.findings.extend(span_finding(&result.table)?.map(Into::into));
    if let Some(trial_axis) = trial_axis.filter(|&trial_axis| trial_axis != axis) {
        let nominal = nominal.map(|table| difference_table(table, plan)).transpose()?;
        chart_as_band(&mut result, trial_axis, nominal.as_ref())?;
    }
    Ok(result)
}

/// The source's grid without the reference's own rows, and each of its values in dB.
fn difference_table(source: &Table, plan: &DifferencePlan) -> io::Result<Table> {
    let AxisValue { axis, index: reference } = plan.against;
    let mut grid = source.grid.clone();
    grid.axes[axis] = grid.axes[axis].without(reference);
    let in_decibels = |&index: &usize| {
        let own = &source.columns[index];
        let mut column = Column::new(&own.name, "Difference", Dimension::Decibel, Scale::Decibel, Role::Curve);
        column.label.clone_from(&own.label);
        column.colour_group = own.colour_group.clone();
        column
    };
    let all = source.read(0..source.grid.rows())?;
    let stride = source.grid.stride(axis);
    let mut values = Vec::new();
    source.scan(|row, indices, own| {
        if indices[axis] == reference {
            return;
        }
        let reference_row = row - indices[axis] * stride + reference * stride;
        let of_reference = &all[reference_row * source.columns.len()..];
        for &column in &plan.columns {
            values.push(source.columns[column].scale.decibels_of_sizes(own[column], of_reference[column]));
        }
    })?;
    Ok(Table::in_memory(
        format!("{}.difference", source.name),
        grid,
        plan.columns.iter().map(in_decibels).collect(),
        values,
    ))
}

/// The lowest and the highest difference of the first value.
fn span_finding(table: &Table) -> io::Result<Option<Finding>> {
    let mut lowest = (f64::INFINITY, 0);
    let mut highest = (f64::NEG_INFINITY, 0);
    table.scan(|row, _, values| {
        if values[0].is_finite() && values[0] < lowest.0 {
            lowest = (values[0], row);
        }
        if values[0].is_finite() && values[0] > highest.0 {
            highest = (values[0], row);
        }
    })?;
    if lowest.0 > highest.0 {
        return Ok(None);
    }
    Ok(Some(Finding::DifferenceSpan {
        column: table.columns[0].label.clone(),
        lowest: lowest.0,
        lowest_at: table.place_in_words(lowest.1)?,
        highest: highest.0,
        highest_at: table.place_in_words(highest.1)?,
    }))
}
