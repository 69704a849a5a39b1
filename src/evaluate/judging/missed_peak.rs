//! A transient's extreme that lies between its rows.

use std::io;

use crate::evaluate::outputs::Finding;
use crate::evaluate::table::{Aid, Role, Table, aid_in};
use crate::scenario::model::ValueKind;

/// The rows miss a peak if it is this share larger than the largest of them.
const NOTABLE_EXCESS: f64 = 0.02;

pub fn missed_peak(table: &Table) -> io::Result<Option<Finding>> {
    let Some(extremes) = aid_in(&table.columns, Aid::Lowest).zip(aid_in(&table.columns, Aid::Highest)) else {
        return Ok(None);
    };
    let is_curve = |&index: &usize| table.columns[index].name == ValueKind::Value.name();
    let Some(index) = table.columns_in(&Role::Curve).find(is_curve) else { return Ok(None) };
    let column = &table.columns[index];
    let mut in_rows = 0.0_f64;
    let mut peak = (0.0_f64, 0);
    table.scan(|row, _, values| {
        in_rows = in_rows.max(column.revert(values[index]).abs());
        for extreme in [values[extremes.0], values[extremes.1]] {
            peak = if extreme.abs() > peak.0.abs() { (extreme, row) } else { peak };
        }
    })?;
    let (value, row) = peak;
    if value.abs() <= (1.0 + NOTABLE_EXCESS) * in_rows {
        return Ok(None);
    }
    Ok(Some(Finding::MissedPeak { value: column.describe(column.convert(value)), near: table.describe(row)? }))
}
