//! Finds what sets a table's cells apart, where its numbers begin, and which way they run.

use super::super::quantity::{Amount, starts_as_number};
use super::super::unit::Dimension;
use super::super::{Fault, place_in};
use super::heading::name_and_unit;
use super::meaning::{Meaning, Subject, has_any, words};
use super::records::{self, MARKS, Separator, before_comment, comment, unquoted};
use super::{cell, preamble};

/// Lines looked at to find the layout, not counting comments and empty ones.
const SAMPLE: usize = 400;

/// Tektronix oscilloscopes write each setting's name, value and unit into the first columns, beside the trace.
pub const SETTING_COLUMNS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Text,
    /// A workbook's sheet, whose cells are set apart by tabs.
    Sheet,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arrangement {
    Columns,
    /// Columns, of which the first [`SETTING_COLUMNS`] are no data.
    BesideSettings,
    /// The frequencies run along the first line. Each line has its heading in the cell with this index.
    Transposed {
        heading_cell: usize,
    },
}

pub struct Layout {
    pub separator: Separator,
    pub arrangement: Arrangement,
    /// Where the first row of numbers starts.
    pub body: usize,
    /// The cells in that row.
    pub width: usize,
}

impl Layout {
    pub fn find(text: &str, origin: Origin) -> Result<Self, Fault> {
        let sample = sample(text);
        let mut separator = if origin == Origin::Sheet { Separator::Mark(b'\t') } else { likeliest_separator(&sample) };
        let last = sample.iter().rfind(|line| is_row(&numeric(separator, line)));
        let Some(&last) = last.filter(|line| !is_heading(line)) else { return Err(no_rows(text, &sample)) };
        let has_aligning_tabs = last.trim().contains("\t\t") && !last.trim().contains(' ');
        if origin == Origin::Text
            && separator == Separator::Mark(b'\t')
            && has_aligning_tabs
            && !is_beside_settings(separator, sample[0])
        {
            separator = Separator::Spaces;
        }
        let (first, arrangement) = if is_beside_settings(separator, sample[0]) {
            (0, Arrangement::BesideSettings)
        } else if let Some(transposed) = find_transposed(separator, &sample, last) {
            transposed
        } else {
            (first_row(separator, &sample, last).ok_or_else(|| no_rows(text, &sample))?, Arrangement::Columns)
        };
        let body = place_in(text, sample[first]).map_or(0, |place| place.start);
        let mut cells = sample[first..]
            .iter()
            .map(|line| separator.cells(line))
            .find(|cells| !cells.is_empty())
            .unwrap_or_default();
        // To the right of a sheet's table there may be remarks without a heading.
        while origin == Origin::Sheet && cells.pop_if(|cell| !cell::is_number(cell)).is_some() {}
        Ok(Self { separator, arrangement, body, width: cells.len() })
    }
}

/// The first lines that are neither empty nor comments, as far as a megabyte goes.
fn sample(text: &str) -> Vec<&str> {
    let mut sample = Vec::new();
    let mut bytes = 0;
    for line in records::lines(text).filter(|line| !line.trim().is_empty() && comment(line).is_none()) {
        bytes += line.len();
        if sample.len() == SAMPLE || (bytes >= 1 << 20 && sample.len() >= 8) {
            break;
        }
        sample.push(before_comment(line));
    }
    sample
}

/// Which of a line's first cells are numbers.
fn numeric(separator: Separator, line: &str) -> Vec<bool> {
    separator.cells(line).into_iter().take(64).map(cell::is_number).collect()
}

fn is_row(numeric: &[bool]) -> bool {
    numeric.iter().filter(|&&is_number| is_number).count() >= 2
}

/// A decimal comma or a space inside a cell can mimic a separator, but a semicolon or a tab cannot.
fn likeliest_separator(sample: &[&str]) -> Separator {
    let mut best = (Separator::Mark(b','), 0);
    for separator in MARKS.map(|mark| Separator::Mark(mark as u8)).into_iter().chain([Separator::Spaces]) {
        let is_certain = !matches!(separator, Separator::Spaces | Separator::Mark(b','));
        let rows = sample.iter().map(|line| numeric(separator, line)).filter(|cells| is_row(cells));
        let score: usize = rows.map(|cells| if is_certain || !cells.contains(&false) { 3 } else { 2 }).sum();
        if score > best.1 {
            best = (separator, score);
        }
    }
    best.0
}

fn is_frequency(cell: &&str) -> bool {
    Amount::parse(cell).is_ok_and(|read| read.dimension == Dimension::Frequency)
}

fn names_frequency(cell: &str) -> bool {
    let (name, unit) = name_and_unit(cell);
    Meaning::of(name, unit).subject == Some(Subject::Quantity(Dimension::Frequency))
}

/// Whether a line starts with the name of an axis, so that numbers in it are parts of headings, as in `f,Pos 1,Pos 2`.
fn is_heading(line: &str) -> bool {
    let mut cells = line.split(MARKS).map(unquoted).filter(|cell| !cell.is_empty());
    let first = cells.next().unwrap_or("");
    let first_word = first.split(' ').next().unwrap_or("");
    let names_axis = names_frequency(first_word) || first_word.eq_ignore_ascii_case("time");
    let is_transposed = cells.take(2).filter(is_frequency).count() == 2;
    !starts_as_number(first) && (names_axis || is_transposed)
}

fn no_rows(text: &str, sample: &[&str]) -> Fault {
    match sample.iter().rfind(|line| is_heading(line)) {
        Some(heading) if sample.iter().all(|line| !starts_as_number(line.trim_start())) => Fault {
            place: place_in(text, heading),
            ..Fault::new("the table has a heading, but no rows of numbers", "export the data again")
        },
        _ => Fault::new(
            "the file holds no table of numbers",
            "a table has two or more columns of numbers, set apart by commas, semicolons, tabs or spaces",
        ),
    }
}

fn is_beside_settings(separator: Separator, first_line: &str) -> bool {
    let cells = separator.cells(first_line);
    cells.len() >= SETTING_COLUMNS + 2
        && cells[0].eq_ignore_ascii_case("record length")
        && cells[SETTING_COLUMNS..][..2].iter().all(|cell| cell::is_number(cell))
}

/// The line along which the frequencies run, if the table leaves no doubt that they do.
fn find_transposed(separator: Separator, sample: &[&str], last: &str) -> Option<(usize, Arrangement)> {
    let last = separator.cells(last);
    let is_top = |line: &&str| separator.cells(line).len() == last.len() && is_row(&numeric(separator, line));
    let index = sample.iter().position(is_top).filter(|&index| !preamble::is_setting(sample[index]))?;
    let top = separator.cells(sample[index]);
    let next = separator.cells(sample.get(index + 1)?);
    let heading_cell = top.iter().position(|cell| cell::is_number(cell))?.checked_sub(1)?;
    let corner = top[heading_cell];
    let has_values_below = next.get(heading_cell + 1).is_some_and(|cell| cell::is_number(cell) && !is_frequency(cell));
    let has_named_rows = !last[heading_cell].is_empty() && !starts_as_number(last[heading_cell]);
    let corner_names_both =
        matches!(&words(corner)[..], [rows, _, ..] if has_any(std::slice::from_ref(rows), "pos* stirrer*"));
    let runs_along = top[heading_cell + 1..].iter().all(is_frequency)
        || (names_frequency(corner) && (has_named_rows || corner_names_both));
    (runs_along && has_values_below).then_some((index, Arrangement::Transposed { heading_cell }))
}

/// Rows of data have numbers where the `last` one has; a heading may have numbers too, but not in the first of these.
fn first_row(separator: Separator, sample: &[&str], last: &str) -> Option<usize> {
    let pattern = numeric(separator, last);
    let key = pattern.iter().position(|&is_number| is_number)?;
    let starts_data = |line: &&str| {
        let cells = separator.cells(line);
        let agreeing = numeric(separator, line).iter().zip(&pattern).filter(|(own, last)| **own && **last).count();
        let fits = separator != Separator::Spaces || cells.len() <= pattern.len() || agreeing >= 2;
        cells.get(key).is_some_and(|cell| starts_as_number(cell)) && agreeing >= 1 && fits
    };
    let first = sample.iter().position(starts_data)?;

    // Rows with a bad first cell under a heading of words are data too, to be refused rather than passed over.
    let may_be_damaged = |line: &&&str| {
        let has_number = numeric(separator, line).contains(&true) && !preamble::is_setting(line) && !is_heading(line);
        has_number || separator.cells(line).is_empty()
    };
    let damaged = sample[..first].iter().rev().take_while(may_be_damaged).count();
    let filled = |line: &str| separator.cells(line).iter().filter(|cell| !cell.is_empty()).count();
    let is_under_heading = first.checked_sub(damaged + 1).is_some_and(|index| {
        let heading = sample[index];
        !preamble::is_setting(heading) && filled(heading) == separator.cells(last).len() - leading_gaps(separator, last)
    });
    Some(if is_under_heading { first - damaged } else { first })
}

/// The empty cells to the left of a table that does not start in the first column.
fn leading_gaps(separator: Separator, line: &str) -> usize {
    separator.cells(line).iter().take_while(|cell| cell.is_empty()).count()
}
