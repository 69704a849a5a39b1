//! Compares two revisions of a table row by row. Rows are matched by their axes' values, not by their order.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::super::Failure;
use super::super::csv_file::heading;
use super::super::manifest::{ColumnEntry, TableEntry};
use super::change::{Change, change};
use super::measure::Measure;
use crate::data::notation::{count, counted, decibels, engineering};
use crate::data::text::printable;
use crate::evaluate::Scale;

/// Of one table's columns on the page.
const MOST_CHARTS: usize = 4;

type Points = Vec<(f64, f64)>;

/// The curves through the rows that changed most.
pub struct TableChange {
    pub title: String,
    pub x: ColumnEntry,
    /// Each with its column, where the curve lies, and its old and new points.
    pub curves: Vec<(ColumnEntry, String, [Points; 2])>,
}

/// A CSV file, column by column. A word is held as a number beyond any result, which stands for it alone.
struct Loaded<'a> {
    entry: &'a TableEntry,
    columns: Vec<Vec<f64>>,
    words: HashMap<u64, String>,
}

impl<'a> Loaded<'a> {
    fn read((folder, entry): (&Path, &'a TableEntry)) -> Result<Self, Failure> {
        let path = folder.join(&entry.file);
        let damaged = |cause: String| {
            Failure::input(
                printable(&format!("{}: {cause}", path.to_string_lossy())),
                "run the scenario again to write it anew",
            )
        };
        let mut reader = csv::Reader::from_path(&path).map_err(|error| damaged(error.to_string()))?;
        let (mut loaded, mut record) = (
            Self { entry, columns: vec![Vec::new(); entry.columns.len()], words: HashMap::new() },
            csv::StringRecord::new(),
        );
        while reader.read_record(&mut record).map_err(|error| damaged(error.to_string()))? {
            for (column, cell) in loaded.columns.iter_mut().zip(&record) {
                column.push(cell.parse().ok().filter(|number: &f64| !number.is_nan()).unwrap_or_else(|| {
                    let stand_in = f64::from_bits(0x7FE << 52 | hashed(cell) >> 12);
                    loaded.words.entry(stand_in.to_bits()).or_insert_with(|| cell.to_owned());
                    stand_in
                }));
            }
        }
        if loaded.columns.is_empty() || loaded.columns.iter().any(|column| column.len() != entry.rows) {
            return Err(damaged(format!(
                "it does not have the {} and the columns that results.json lists",
                counted(entry.rows, "row")
            )));
        }
        Ok(loaded)
    }

    fn column(&self, wanted: &ColumnEntry) -> Option<&[f64]> {
        Some(
            &self.columns[self
                .entry
                .columns
                .iter()
                .position(|column| (&column.name, &column.unit) == (&wanted.name, &wanted.unit))?],
        )
    }

    fn axes(&self) -> impl Iterator<Item = &'a ColumnEntry> {
        self.entry.columns.iter().filter(|column| column.scale.is_none())
    }

    /// Each row's hash of the `axes`, with the row, in the order of the hashes.
    fn keys(&self, axes: &[&ColumnEntry]) -> Vec<(u64, usize)> {
        let columns: Vec<&[f64]> = axes.iter().filter_map(|axis| self.column(axis)).collect();
        let key = |row: usize| columns.iter().fold(0, |key, column| hashed((key, column[row].to_bits())));
        let mut keys: Vec<(u64, usize)> = (0..self.entry.rows).map(|row| (key(row), row)).collect();
        keys.sort_unstable();
        keys
    }

    fn show(&self, column: &ColumnEntry, value: f64) -> String {
        self.words
            .get(&value.to_bits())
            .cloned()
            .unwrap_or_else(|| engineering(value, &column.unit, if column.unit == "Hz" { 6 } else { 4 }))
    }

    fn describe(&self, axes: &[&ColumnEntry], row: usize) -> String {
        let part = |axis: &&ColumnEntry| Some(format!("{} = {}", axis.name, self.show(axis, self.column(axis)?[row])));
        axes.iter().filter_map(part).collect::<Vec<_>>().join(", ")
    }

    /// The points of `y` over `x` in the rows whose other axes have the `fixed` values.
    fn curve(&self, x: &ColumnEntry, y: &ColumnEntry, fixed: &[(&ColumnEntry, f64)]) -> Vec<(f64, f64)> {
        let fixed: Vec<(&[f64], f64)> =
            fixed.iter().filter_map(|(axis, value)| Some((self.column(axis)?, *value))).collect();
        let points = self
            .column(x)
            .zip(self.column(y))
            .into_iter()
            .flat_map(|(x, y)| x.iter().copied().zip(y.iter().copied()).enumerate());
        let is_number = |value: f64| !self.words.contains_key(&value.to_bits());
        points
            .filter(|(row, point)| {
                fixed.iter().all(|(column, value)| column[*row] == *value) && is_number(point.0) && is_number(point.1)
            })
            .map(|(_, point)| point)
            .collect()
    }
}

fn hashed(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The pairs of old and new rows with the same axes' values, in the new order.
fn matched(old: &[(u64, usize)], new: &[(u64, usize)]) -> Vec<(usize, usize)> {
    let (mut old, mut pairs) = (old.iter().peekable(), Vec::new());
    for &(key, row) in new {
        while old.next_if(|other| other.0 < key).is_some() {}
        pairs.extend(old.next_if(|other| other.0 == key).map(|other| (other.1, row)));
    }
    pairs.sort_unstable_by_key(|pair| pair.1);
    pairs
}

/// Adds what differs to `changes`.
pub fn compare(
    old: (&Path, &TableEntry),
    new: (&Path, &TableEntry),
    tolerance: f64,
    changes: &mut Vec<Change>,
) -> Result<Option<TableChange>, Failure> {
    let (old, new, before) = (Loaded::read(old)?, Loaded::read(new)?, changes.len());
    let name = &new.entry.name;
    for (own, other, how) in [(&old, &new, "removed"), (&new, &old, "added")] {
        let lone = own.entry.columns.iter().filter(|column| other.column(column).is_none());
        changes
            .extend(lone.map(|column| change(format!("{name}: column {}", heading(&column.name, &column.unit)), how)));
    }
    let axes: Vec<&ColumnEntry> = new.axes().filter(|axis| old.column(axis).is_some()).collect();
    let comparable = old.axes().count() == axes.len() && new.axes().count() == axes.len();
    let pairs = if comparable { matched(&old.keys(&axes), &new.keys(&axes)) } else { Vec::new() };
    for (table, how) in
        [(&old, "removed"), (&new, "added")].into_iter().filter(|(table, _)| table.entry.rows > pairs.len())
    {
        changes
            .push(change(format!("{name}: rows"), format!("{} {how}", count((table.entry.rows - pairs.len()) as u64))));
    }

    let mut worst_rows = Vec::new();
    for (column, scale) in new.entry.columns.iter().filter_map(|column| Some((column, column.scale?))) {
        let Some((before, after)) = old.column(column).zip(new.column(column)) else { continue };
        let measure = Measure::of_column(scale, &column.unit, before, after);
        let size = |&(old_row, new_row): &(usize, usize)| {
            (measure.change_db(before[old_row], after[new_row]), old_row, new_row)
        };
        let beyond = pairs.iter().map(size).filter(|change| change.0 > tolerance);
        let (number, worst) = beyond.fold((0, None::<(f64, usize, usize)>), |(number, worst), next| {
            (number + 1, worst.filter(|worst| worst.0 >= next.0 - 1e-9).or(Some(next)))
        });
        let Some((_, old_row, new_row)) = worst else { continue };
        let (was, is) = (before[old_row], after[new_row]);
        let in_decibels = if scale == Scale::Linear || (scale != Scale::Decibel && was.min(is) <= 0.0) {
            String::new()
        } else {
            format!("by {} ", decibels(scale.decibels(is, was)))
        };
        let at = if axes.is_empty() { String::new() } else { format!(" at {}", new.describe(&axes, new_row)) };
        let how = format!(
            "{} of {} changed, at most {in_decibels}({} → {}){at}",
            count(number),
            counted(pairs.len(), "row"),
            old.show(column, was),
            new.show(column, is)
        );
        changes.push(change(format!("{name}: {}", column.name), how));
        worst_rows.push((column, new_row));
    }
    if changes.len() == before {
        return Ok(None);
    }
    if worst_rows.is_empty() {
        worst_rows.extend(
            new.entry
                .columns
                .iter()
                .find(|column| column.scale.is_some() && old.column(column).is_some())
                .map(|column| (column, 0)),
        );
    }
    let Some(x) = new.entry.columns.iter().find(|column| Some(&column.name) == new.entry.x.as_ref()) else {
        return Ok(None);
    };
    let others: Vec<&ColumnEntry> = new.axes().filter(|axis| *axis != x).collect();
    let curves = worst_rows.into_iter().filter(|(column, _)| *column != x).map(|(column, row)| {
        let fixed: Vec<(&ColumnEntry, f64)> =
            others.iter().filter_map(|&axis| Some((axis, new.column(axis)?[row]))).collect();
        (column.clone(), new.describe(&others, row), [&old, &new].map(|table| table.curve(x, column, &fixed)))
    });
    let curves = curves.filter(|curve| !curve.2[1].is_empty()).take(MOST_CHARTS).collect();
    Ok(Some(TableChange { title: printable(&new.entry.title), x: x.clone(), curves }))
}
