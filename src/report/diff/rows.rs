//! Compares two revisions of a table row by row. Rows are matched by their axes' values, not by their order.

use super::measure::Measure;
use super::render::Change;
use super::stored_table::StoredTable;
use crate::data::notation::{count, counted, decibels};
use crate::evaluate::Scale;
use crate::report::csv_file::heading;
use crate::report::manifest::ColumnEntry;

/// Changes that differ by less than this are equally large, so that rounding does not choose the row that is named.
const TIE_DB: f64 = 1e-9;

#[derive(Default)]
pub struct RowChanges<'a> {
    pub changes: Vec<Change>,
    /// For each column whose values changed, the cell that changed most.
    pub worst_cells: Vec<TableCell<'a>>,
}

/// A cell of the new revision.
pub struct TableCell<'a> {
    pub column: &'a ColumnEntry,
    pub row: usize,
}

/// An old and a new row whose axes have the same values.
#[derive(Clone, Copy)]
struct RowPair {
    old: usize,
    new: usize,
}

/// How the values of one column changed by more than the tolerance.
struct ColumnChange {
    changed_rows: u64,
    largest_db: f64,
    worst_rows: RowPair,
}

pub fn compare<'a>(old: &StoredTable, new: &StoredTable<'a>, tolerance_db: f64) -> RowChanges<'a> {
    let name = &new.entry.name;
    let mut found = RowChanges::default();
    found.changes.extend(columns_only_in(old, new, "removed"));
    found.changes.extend(columns_only_in(new, old, "added"));

    let pairs = pair_rows(old, new);
    found.changes.extend(unpaired_rows(old, &pairs, "removed"));
    found.changes.extend(unpaired_rows(new, &pairs, "added"));

    for column in &new.entry.columns {
        let Some(scale) = column.scale else { continue };
        let (Some(old_values), Some(new_values)) = (old.values(column), new.values(column)) else { continue };
        let measure = Measure::of_column(scale, &column.unit, old_values, new_values);
        let Some(change) = column_change(old_values, new_values, &pairs, measure, tolerance_db) else { continue };

        let old_value = old_values[change.worst_rows.old];
        let new_value = new_values[change.worst_rows.new];
        let how = format!(
            "{} of {} changed, at most {}({} → {}){}",
            count(change.changed_rows),
            counted(pairs.len(), "row"),
            size_phrase(scale, old_value, new_value),
            old.describe_value(column, old_value),
            new.describe_value(column, new_value),
            place_phrase(new, change.worst_rows.new),
        );
        found.changes.push(Change::new(format!("{name}: {}", column.name), how));
        found.worst_cells.push(TableCell { column, row: change.worst_rows.new });
    }
    found
}

fn columns_only_in(table: &StoredTable, other: &StoredTable, how: &str) -> Vec<Change> {
    let mut changes = Vec::new();
    for column in &table.entry.columns {
        if !other.has(column) {
            let what = format!("{}: column {}", table.entry.name, heading(&column.name, &column.unit));
            changes.push(Change::new(what, how));
        }
    }
    changes
}

fn unpaired_rows(table: &StoredTable, pairs: &[RowPair], how: &str) -> Option<Change> {
    let unpaired = table.entry.rows - pairs.len();
    if unpaired == 0 {
        return None;
    }
    Some(Change::new(format!("{}: rows", table.entry.name), format!("{} {how}", count(unpaired as u64))))
}

/// The pairs are in the order of the new rows. Tables with different axes have none.
fn pair_rows(old: &StoredTable, new: &StoredTable) -> Vec<RowPair> {
    let axes = new.axes();
    let has_same_axes = old.axes().len() == axes.len() && axes.iter().all(|axis| old.has(axis));
    if !has_same_axes {
        return Vec::new();
    }
    // Both lists are sorted by their hashes, so one walk through them finds all pairs.
    let old_rows = old.hashed_rows(&axes);
    let mut next_old = 0;
    let mut pairs = Vec::new();
    for new_row in new.hashed_rows(&axes) {
        while next_old < old_rows.len() && old_rows[next_old].hash < new_row.hash {
            next_old += 1;
        }
        if next_old < old_rows.len() && old_rows[next_old].hash == new_row.hash {
            pairs.push(RowPair { old: old_rows[next_old].row, new: new_row.row });
            next_old += 1;
        }
    }
    pairs.sort_unstable_by_key(|pair| pair.new);
    pairs
}

/// `None` if all values stayed within the tolerance.
fn column_change(
    old: &[f64],
    new: &[f64],
    pairs: &[RowPair],
    measure: Measure,
    tolerance_db: f64,
) -> Option<ColumnChange> {
    let mut found = None;
    for &pair in pairs {
        let change_db = measure.change_db(old[pair.old], new[pair.new]);
        if change_db > tolerance_db {
            let change = found.get_or_insert(ColumnChange { changed_rows: 0, largest_db: change_db, worst_rows: pair });
            change.changed_rows += 1;
            if change_db - TIE_DB > change.largest_db {
                change.largest_db = change_db;
                change.worst_rows = pair;
            }
        }
    }
    found
}

/// Such as "by +3.0 dB ", or nothing if the two values have no ratio in dB.
fn size_phrase(scale: Scale, old: f64, new: f64) -> String {
    let has_ratio = match scale {
        Scale::Magnitude | Scale::Power => old.min(new) > 0.0,
        Scale::Decibel => true,
        Scale::Linear => false,
    };
    if has_ratio { format!("by {} ", decibels(scale.decibels(new, old))) } else { String::new() }
}

/// Such as " at frequency = 291 MHz", or nothing for a table without axes.
fn place_phrase(table: &StoredTable, row: usize) -> String {
    let axes = table.axes();
    if axes.is_empty() { String::new() } else { format!(" at {}", table.describe_row(&axes, row)) }
}
