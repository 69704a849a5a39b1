//! Joins the curves of outputs that share a chart.

use std::io;

use crate::evaluate::table::{ColourGroup, Column, Role, Table, joined};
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
