//! The curves that a chart shows beside an output's own: those of other outputs, and a transient's waveform.

use std::io;

use crate::data::unit::Dimension;
use crate::evaluate::judging::results::{Content, OutputResult};
use crate::evaluate::planning::{Abscissa, ChartPlan, OutputPlan};
use crate::evaluate::table::{Aid, ColourGroup, Column, Role, Scale, Table, aid_in, joined};
use crate::scenario::model::ValueKind;

/// `table` with the curves of `other` as more columns. Every axis of `other` is one of its own.
pub fn with_curves_of(table: &Table, other: &Table) -> io::Result<Table> {
    let own_index = |axis| table.grid.axes.iter().position(|own| own == axis);
    let shared_axes: Vec<usize> = other.grid.axes.iter().filter_map(own_index).collect();
    let curves: Vec<usize> = other.columns_in(&Role::Curve).collect();
    let added: Vec<Column> = curves.iter().map(|&index| added_column(table, other, index)).collect();
    let other_values = other.read(0..other.grid.rows())?;
    let mut values = Vec::new();
    table.scan(|_, indices, own| {
        values.extend_from_slice(own);
        let other_row = &other_values[table.grid.combination(indices, &shared_axes) * other.columns.len()..];
        for (&index, column) in curves.iter().zip(&added) {
            values.push(column.convert(other.columns[index].revert(other_row[index])));
        }
    })?;
    let columns = table.columns.iter().cloned().chain(added).collect();
    Ok(Table::in_memory(table.name.clone(), table.grid.clone(), columns, values))
}

/// A column of `other`, named after that output, and in the unit that `table` has for the same quantity.
fn added_column(table: &Table, other: &Table, index: usize) -> Column {
    let theirs = &other.columns[index];
    let mut column = table.columns.iter().find_map(|own| theirs.in_unit_of(own)).unwrap_or_else(|| theirs.clone());
    if column.colour_group == ColourGroup::Of(ValueKind::Value) {
        column.colour_group = ColourGroup::Named(other.name.clone());
    }
    let output = other.name.replace('_', " ");
    column.name = format!("{} {}", other.name, column.name);
    column.label = joined(&output, &column.label);
    if let Some(percentile) = &mut column.percentile {
        percentile.family = format!("{} {}", other.name, percentile.family);
        percentile.band_label = joined(&output, &percentile.band_label);
    }
    column
}

/// `None` unless the chart of the `result` is over time. Only the parameters that change the waveform are kept.
pub fn waveform_of(output: &OutputPlan, result: &OutputResult) -> io::Result<Option<Box<OutputResult>>> {
    let table = &result.table;
    let Some(column) = aid_in(&table.columns, Aid::Waveform) else { return Ok(None) };
    let time_axis = table.grid.axes.len() - 1;
    if result.chart.x.is_none_or(|x| x.axis != time_axis) {
        return Ok(None);
    }
    let mut kept = Vec::new();
    for key in ["waveform", "time"] {
        kept.extend(output.combinations.axes_of(&output.scenario.parameters_of_key(output.index, key)));
    }
    kept.push(time_axis);
    kept.sort_unstable();
    kept.dedup();

    // Where a parameter changes the times, the first column holds them.
    let has_own_times = table.grid.axes[time_axis].members.is_empty();
    let mut values = Vec::new();
    table.scan(|_, indices, row| {
        if indices.iter().enumerate().all(|(axis, &index)| index == 0 || kept.contains(&axis)) {
            values.extend(has_own_times.then_some(row[0]).into_iter().chain([row[column]]));
        }
    })?;
    let mut columns = Vec::from_iter(has_own_times.then(|| table.columns[0].clone()));
    columns.push(Column::new("waveform", "Waveform over its level", Dimension::Number, Scale::Linear, Role::Curve));
    let table = Table::in_memory(table.name.clone(), table.grid.restricted(&kept), columns, values);
    let x = Some(Abscissa { axis: kept.len() - 1, member: 0 });
    let chart = ChartPlan { x, x_scale: result.chart.x_scale, ..ChartPlan::default() };
    Ok(Some(OutputResult::new(result.title.clone(), Content::Waveform, table, chart).into()))
}
