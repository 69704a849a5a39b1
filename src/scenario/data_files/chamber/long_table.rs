//! Tables with a row for each frequency, stirrer position and perhaps probe.

use std::cmp::Ordering;
use std::collections::HashMap;

use crate::data::notation::counted;
use crate::data::table::meaning::ColumnSubject;
use crate::data::unit::Dimension;
use crate::numerics::sort_rows;
use crate::scenario::data_files::columns::{ColumnPicker, ColumnValues, TableFile, row_order};
use crate::scenario::diagnostic::Problem;

/// A heading without its numbers, which `P1` and `P2` share.
pub fn stem(name: &str) -> String {
    name.chars().filter(|character| character.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

/// An unused column, of numbers or of words, that is headed by one of the `subjects`. Earlier subjects are preferred.
pub fn find_by_subject(columns: &ColumnPicker, subjects: &[ColumnSubject]) -> Option<usize> {
    for &subject in subjects {
        for (index, column) in columns.file.columns().iter().enumerate() {
            if !columns.is_used(index) && column.meaning.subject == Some(subject) {
                return Some(index);
            }
        }
    }
    None
}

/// The first free column without a subject, if it may hold labels and leaves another column for the readings.
pub fn find_unnamed_labels(columns: &ColumnPicker) -> Option<usize> {
    let mut free = columns.free();
    if free.len() < 2 {
        return None;
    }
    free.retain(|&index| columns.column(index).meaning.subject.is_none());
    let (&first, others) = free.split_first()?;
    let column = columns.column(first);
    if column.name.is_empty() {
        return Some(first);
    }
    let is_one_of_a_family = others.iter().any(|&other| stem(&columns.column(other).name) == stem(&column.name));
    let is_plain = column.meaning.summary.is_none() && column.meaning.part.is_none();
    let has_fitting_unit = matches!(column.dimension(), None | Some(Dimension::Number | Dimension::Angle));
    (is_plain && has_fitting_unit && !is_one_of_a_family).then_some(first)
}

/// Takes the stirrer positions of a table whose `frequencies` may repeat.
pub fn take_positions(columns: &mut ColumnPicker, frequencies: &ColumnValues) -> Result<Vec<f64>, Problem> {
    let found = columns
        .next_listed()?
        .or_else(|| find_by_subject(columns, &[ColumnSubject::Stirrer, ColumnSubject::Position]))
        .or_else(|| find_unnamed_labels(columns))
        .or_else(|| find_by_subject(columns, &[ColumnSubject::RowNumber]).filter(|&index| index > frequencies.index));
    if let Some(index) = found {
        return take_labels(columns, index, "stirrer position");
    }
    let hint = "add a column headed `position` after the frequency";
    let values = &frequencies.values;
    let Some(repeat) = (1..values.len()).find(|&row| values[row] == values[0]) else {
        return Err(columns.file.refuse_column(frequencies.index, "no column gives the stirrer position", hint));
    };
    let sweeps = row_order::refuse_sweeps(columns, frequencies, 0, repeat);
    let cause = format!("{}, and no column gives the stirrer position", sweeps.cause);
    Err(Problem::error(sweeps.place, cause, format!("keep one sweep in a file, or {hint}")))
}

/// Takes a column that only tells rows apart, whatever its unit. Words count in the order in which they first occur.
pub fn take_labels(columns: &mut ColumnPicker, index: usize, what: &str) -> Result<Vec<f64>, Problem> {
    let file = columns.file;
    columns.mark_taken(index, "", what);
    if file.columns()[index].is_numeric {
        return file.values(index, &Dimension::Number.into());
    }
    let mut label_of_word = HashMap::new();
    let mut labels = Vec::new();
    for row in 0..file.table.rows() {
        let word = file.cell(row, index);
        if word.is_empty() {
            return Err(file.refuse_cell(index, row, "this cell is empty", &format!("give the {what} in every row")));
        }
        let next_label = label_of_word.len() as f64;
        labels.push(*label_of_word.entry(word).or_insert(next_label));
    }
    Ok(labels)
}

/// Whether two rows may have the same frequency and labels.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeats {
    Refused,
    Allowed,
}

pub struct FrequencyGroups {
    /// The rows by frequency and then by their labels.
    pub order: Vec<usize>,
    pub rows_per_frequency: usize,
}

/// Sorts the rows by frequency and then by their `labels`, such as position and probe.
/// Refuses a table in which some frequency has more rows than another.
pub fn group_by_frequency(
    file: &TableFile,
    frequencies: &ColumnValues,
    labels: &[&[f64]],
    repeats: Repeats,
) -> Result<FrequencyGroups, Problem> {
    let sort_key = |row: usize| [frequencies.values[row]].into_iter().chain(labels.iter().map(move |label| label[row]));
    let mut order: Vec<usize> = (0..frequencies.values.len()).collect();
    sort_rows(&mut order, &|a, b| sort_key(a).partial_cmp(sort_key(b)).unwrap_or(Ordering::Equal));
    if repeats == Repeats::Refused
        && let Some(twice) = order.windows(2).find(|rows| sort_key(rows[0]).eq(sort_key(rows[1])))
    {
        let cause = "this frequency and position have occurred before";
        return Err(file.refuse_cell(frequencies.index, twice[1], cause, "keep one sweep in a file"));
    }
    let mut groups = order.chunk_by(|&a, &b| frequencies.values[a] == frequencies.values[b]);
    let size = groups.next().map_or(1, <[usize]>::len);
    if let Some(odd) = groups.find(|group| group.len() != size) {
        let cause = format!("this frequency has {}, but the lowest has {size}", counted(odd.len(), "row"));
        return Err(file.refuse_cell(frequencies.index, odd[0], cause, "every frequency needs every position"));
    }
    Ok(FrequencyGroups { order, rows_per_frequency: size })
}
