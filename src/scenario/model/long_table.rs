//! Tables with a row for each frequency, stirrer position and perhaps probe.

use std::collections::HashMap;

use super::super::Problem;
use super::columns::{Columns, Series};
use super::row_order;
use super::table_file::TableFile;
use crate::data::notation::counted;
use crate::data::table::meaning::Subject;
use crate::data::unit::Dimension;

/// A heading without its numbers, which `P1` and `P2` share.
pub fn stem(name: &str) -> String {
    name.chars().filter(|character| character.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

/// The first unused column, of numbers or of words, whose heading has the first of the `subjects` that any has.
pub fn headed(columns: &Columns, subjects: &[Subject]) -> Option<usize> {
    let all = &columns.file.table.columns;
    subjects.iter().find_map(|&subject| {
        (0..all.len()).find(|&index| !columns.is_used(index) && all[index].meaning.subject == Some(subject))
    })
}

/// The first free column, if nothing in its heading says that it holds anything but labels.
pub fn unheaded(columns: &Columns) -> Option<usize> {
    let all = &columns.file.table.columns;
    let says_nothing = |&index: &usize| all[index].meaning.subject.is_none();
    let free: Vec<usize> = columns.free().into_iter().filter(says_nothing).collect();
    let (&first, others) = free.split_first()?;
    let column = &all[first];
    if column.name.is_empty() {
        return (columns.free().len() > 1).then_some(first);
    }
    let has_siblings = others.iter().any(|&other| stem(&all[other].name) == stem(&column.name));
    let is_plain = column.meaning.summary.is_none() && column.meaning.part.is_none();
    let has_fitting_unit = matches!(column.dimension(), None | Some(Dimension::Number | Dimension::Angle));
    (columns.free().len() > 1 && is_plain && has_fitting_unit && !has_siblings).then_some(first)
}

/// Takes the stirrer positions of a table whose `frequencies` may repeat.
pub fn take_positions(columns: &mut Columns, frequencies: &Series) -> Result<Vec<f64>, Problem> {
    let found = columns
        .next_listed()?
        .or_else(|| headed(columns, &[Subject::Stirrer, Subject::Position]))
        .or_else(|| unheaded(columns))
        .or_else(|| headed(columns, &[Subject::RowNumber]).filter(|&index| index > frequencies.index));
    if let Some(index) = found {
        return take_labels(columns, index, "stirrer position");
    }
    let hint = "add a column headed `position` after the frequency";
    let Some(again) = (1..frequencies.values.len()).find(|&row| frequencies.values[row] == frequencies.values[0])
    else {
        return Err(columns.file.refuse_column(frequencies.index, "no column gives the stirrer position", hint));
    };
    let sweeps = row_order::refuse_sweeps(columns, frequencies, 0, again);
    let cause = format!("{}, and no column gives the stirrer position", sweeps.cause);
    Err(Problem::error(sweeps.place, cause, format!("keep one sweep in a file, or {hint}")))
}

/// Takes a column that only tells rows apart, whatever its unit. Words count in the order in which they first occur.
pub fn take_labels(columns: &mut Columns, index: usize, what: &str) -> Result<Vec<f64>, Problem> {
    let file = columns.file;
    columns.mark_taken(index, "", what);
    if file.table.columns[index].is_numeric {
        return file.table.values(file.text(), index, &Dimension::Number.into()).map_err(|fault| file.problem(fault));
    }
    let mut numbers = HashMap::new();
    let mut labels = Vec::new();
    for row in 0..file.table.rows() {
        let word = file.cell(row, index);
        if word.is_empty() {
            return Err(file.refuse_cell(index, row, "this cell is empty", &format!("give the {what} in every row")));
        }
        let next = numbers.len() as f64;
        labels.push(*numbers.entry(word).or_insert(next));
    }
    Ok(labels)
}

/// Whether two rows may have the same frequency and labels.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeats {
    Refused,
    Allowed,
}

pub struct Groups {
    /// The rows by frequency and then by their labels.
    pub order: Vec<usize>,
    /// How many rows each frequency has.
    pub size: usize,
}

/// Refuses a table in which some frequency has more rows than another.
pub fn group(file: &TableFile, frequencies: &Series, labels: &[&[f64]], repeats: Repeats) -> Result<Groups, Problem> {
    let keys = |row: usize| [frequencies.values[row]].into_iter().chain(labels.iter().map(move |label| label[row]));
    let mut order: Vec<usize> = (0..frequencies.values.len()).collect();
    order.sort_by(|&a, &b| keys(a).partial_cmp(keys(b)).unwrap_or(std::cmp::Ordering::Equal));
    if repeats == Repeats::Refused
        && let Some(twice) = order.windows(2).find(|rows| keys(rows[0]).eq(keys(rows[1])))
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
    Ok(Groups { order, size })
}
