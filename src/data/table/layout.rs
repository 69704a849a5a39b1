//! Finds what sets a table's cells apart, where its numbers begin, and which way they run.

use super::heading::name_and_unit;
use super::meaning::{ColumnSubject, Meaning, has_any, words};
use super::records::{self, MARKS, Separator, before_comment, comment, unquoted};
use super::sample_clock::SampleClock;
use super::{cell, preamble};
use crate::data::quantity::{Amount, starts_as_number};
use crate::data::unit::Dimension;
use crate::data::workbook::UNSAVED_FORMULA;
use crate::data::{Fault, place_in};

/// Lines looked at to find the layout, not counting comments and empty ones.
const MOST_SAMPLE_LINES: usize = 400;

/// Of a table with very long lines fewer are looked at, but never fewer than [`FEWEST_SAMPLE_LINES`].
const MOST_SAMPLE_BYTES: usize = 1 << 20;
const FEWEST_SAMPLE_LINES: usize = 8;

/// The cells of a line that are looked at to tell whether it is a row of numbers.
const MOST_SAMPLE_CELLS: usize = 64;

/// Tektronix oscilloscopes write each setting's name, value and unit into the first columns, beside the trace.
pub const SETTING_COLUMNS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum TableOrigin {
    /// A text file.
    Text,
    /// A workbook's sheet, whose cells are set apart by tabs.
    Sheet,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TableArrangement {
    /// The usual table, with a heading above each column or none.
    Columns,
    /// Columns, of which the first [`SETTING_COLUMNS`] are no data.
    BesideSettings,
    /// The frequencies run along the first line. Each line has its heading in the cell with this index.
    Transposed { heading_cell: usize },
}

pub struct TableLayout {
    pub separator: Separator,
    pub arrangement: TableArrangement,
    /// The byte at which the first row of numbers starts.
    pub body: usize,
    /// How many cells that row has.
    pub width: usize,
}

/// Where the numbers begin in the sample, and which way they run.
struct BodyStart {
    line: usize,
    arrangement: TableArrangement,
}

impl TableLayout {
    /// Under a `clock`, one number makes a row, and no line up to the clock's setting is one.
    pub fn find(text: &str, origin: TableOrigin, clock: Option<&SampleClock>) -> Result<Self, Fault> {
        let by_rows = Self::find_by_rows(text, origin);
        let Some(clock) = clock else { return by_rows };
        let samples = sample_lines(&text[clock.first_sample..]);
        let has_single_numbers = |separator: Separator| {
            !samples.iter().any(|line| is_row(&numeric_cells(separator, line)))
                && samples.iter().any(|line| numeric_cells(separator, line).contains(&true))
        };
        let separator = match &by_rows {
            _ if origin == TableOrigin::Text && has_single_numbers(clock.separator) => clock.separator,
            _ if origin == TableOrigin::Sheet && has_single_numbers(Separator::TAB) => Separator::TAB,
            Ok(layout) if layout.arrangement == TableArrangement::Columns && layout.body <= clock.place.start => {
                layout.separator
            }
            _ => return by_rows,
        };
        let width = width_of_first_row(separator, &samples, origin);
        Ok(Self { separator, arrangement: TableArrangement::Columns, body: clock.first_sample, width })
    }

    /// Settings and headings stand above the numbers, so the sample's last row of numbers shows what a row looks like.
    fn find_by_rows(text: &str, origin: TableOrigin) -> Result<Self, Fault> {
        let sample = sample_lines(text);
        let mut separator = match origin {
            TableOrigin::Text => likeliest_separator(&sample),
            TableOrigin::Sheet => Separator::TAB,
        };
        let last_row = match sample.iter().rfind(|line| is_row(&numeric_cells(separator, line))) {
            Some(&line) if !is_heading(line) => line,
            _ => return Err(refuse_without_rows(text, &sample)),
        };
        if origin == TableOrigin::Text
            && separator == Separator::TAB
            && has_aligning_tabs(last_row)
            && !is_beside_settings(separator, sample[0])
        {
            separator = Separator::Spaces;
        }
        let start = find_body(separator, &sample, last_row).ok_or_else(|| refuse_without_rows(text, &sample))?;
        Ok(Self {
            separator,
            arrangement: start.arrangement,
            body: place_in(text, sample[start.line]).map_or(0, |place| place.start),
            width: width_of_first_row(separator, &sample[start.line..], origin),
        })
    }
}

/// The first lines that are neither empty nor comments.
fn sample_lines(text: &str) -> Vec<&str> {
    let mut sample = Vec::new();
    let mut bytes = 0;
    for line in records::lines(text).filter(|line| !line.trim().is_empty() && comment(line).is_none()) {
        bytes += line.len();
        if sample.len() == MOST_SAMPLE_LINES || (bytes >= MOST_SAMPLE_BYTES && sample.len() >= FEWEST_SAMPLE_LINES) {
            break;
        }
        sample.push(before_comment(line));
    }
    sample
}

/// Whether several tabs in a row only align the columns, and stand for no empty cells.
fn has_aligning_tabs(row: &str) -> bool {
    let row = row.trim();
    row.contains("\t\t") && !row.contains(' ')
}

fn find_body(separator: Separator, sample: &[&str], last_row: &str) -> Option<BodyStart> {
    if is_beside_settings(separator, sample[0]) {
        return Some(BodyStart { line: 0, arrangement: TableArrangement::BesideSettings });
    }
    if let Some(start) = find_transposed(separator, sample, last_row) {
        return Some(start);
    }
    let first_sound_row = find_first_sound_row(separator, sample, last_row)?;
    let damaged_rows = count_damaged_rows(separator, &sample[..first_sound_row], last_row);
    Some(BodyStart { line: first_sound_row - damaged_rows, arrangement: TableArrangement::Columns })
}

fn width_of_first_row(separator: Separator, rows: &[&str], origin: TableOrigin) -> usize {
    let Some(cells) = rows.iter().map(|row| separator.cells(row)).find(|cells| !cells.is_empty()) else { return 0 };
    match origin {
        TableOrigin::Text => cells.len(),
        // To the right of a sheet's table there may be remarks without a heading.
        TableOrigin::Sheet => cells.iter().rposition(|cell| cell::is_number(cell)).map_or(0, |last| last + 1),
    }
}

/// For each of a line's first cells, whether it is a number.
fn numeric_cells(separator: Separator, line: &str) -> Vec<bool> {
    separator.cells(line).into_iter().take(MOST_SAMPLE_CELLS).map(cell::is_number).collect()
}

/// A row of a table has at least two numbers.
fn is_row(numeric_cells: &[bool]) -> bool {
    numeric_cells.iter().filter(|&&is_number| is_number).count() >= 2
}

/// The separator with the highest score; of equal ones, the least doubtful.
fn likeliest_separator(sample: &[&str]) -> Separator {
    let marks = MARKS.map(|mark| Separator::Mark(mark as u8));
    let mut best = Separator::COMMA;
    let mut best_score = 0;
    for separator in marks.into_iter().chain([Separator::Spaces]) {
        let score = separator_score(separator, sample);
        if score > best_score {
            best = separator;
            best_score = score;
        }
    }
    best
}

/// Each line that the separator makes a row of numbers scores 3, or 2 if it may have been split by mistake.
fn separator_score(separator: Separator, sample: &[&str]) -> usize {
    // A decimal comma or a space inside a cell can mimic a separator, but a semicolon or a tab cannot.
    let can_be_mimicked = separator == Separator::Spaces || separator == Separator::COMMA;
    let mut score = 0;
    for line in sample {
        let numeric = numeric_cells(separator, line);
        if is_row(&numeric) {
            let has_other_cells = numeric.contains(&false);
            score += if can_be_mimicked && has_other_cells { 2 } else { 3 };
        }
    }
    score
}

/// Whether a cell is a frequency with its unit, like `200 MHz`.
fn is_frequency(cell: &str) -> bool {
    Amount::parse(cell).is_ok_and(|amount| amount.dimension == Dimension::Frequency)
}

/// Whether a cell is a heading for frequencies, like `f [MHz]`.
fn names_frequency(cell: &str) -> bool {
    let (name, unit) = name_and_unit(cell);
    Meaning::of(name, unit).subject == Some(ColumnSubject::Quantity(Dimension::Frequency))
}

/// Whether a line starts with the name of an axis, so that numbers in it are parts of headings, as in `f,Pos 1,Pos 2`.
fn is_heading(line: &str) -> bool {
    let mut cells = line.split(MARKS).map(unquoted).filter(|cell| !cell.is_empty());
    let first = cells.next().unwrap_or("");
    let first_word = first.split(' ').next().unwrap_or("");
    let names_axis = names_frequency(first_word) || first_word.eq_ignore_ascii_case("time");
    let is_transposed = cells.take(2).filter(|cell| is_frequency(cell)).count() == 2;
    !starts_as_number(first) && (names_axis || is_transposed)
}

fn refuse_without_rows(text: &str, sample: &[&str]) -> Fault {
    let has_numbers = sample.iter().any(|line| starts_as_number(line.trim_start()));
    match sample.iter().rfind(|line| is_heading(line)) {
        Some(heading) if !has_numbers => {
            Fault::new("the table has a heading, but no rows of numbers", "export the data again")
                .at_slice(text, heading)
        }
        _ => Fault::new(
            "the file holds no table of numbers",
            "a table has two or more columns of numbers, set apart by commas, semicolons, tabs or spaces; \
             samples without their times need a line like `dt = 1 ns` above them",
        ),
    }
}

/// Whether the first line is that of a Tektronix trace: the setting `Record Length`, and then two numbers.
fn is_beside_settings(separator: Separator, first_line: &str) -> bool {
    let cells = separator.cells(first_line);
    let Some(&[time, value]) = cells.get(SETTING_COLUMNS..SETTING_COLUMNS + 2) else { return false };
    cells[0].eq_ignore_ascii_case("record length") && cell::is_number(time) && cell::is_number(value)
}

/// The line along which the frequencies run, if the table leaves no doubt that they do.
fn find_transposed(separator: Separator, sample: &[&str], last_row: &str) -> Option<BodyStart> {
    let last_cells = separator.cells(last_row);
    let is_full_row =
        |line: &str| separator.cells(line).len() == last_cells.len() && is_row(&numeric_cells(separator, line));
    let top_line = sample.iter().position(|line| is_full_row(line))?;
    if preamble::is_setting(sample[top_line]) {
        return None;
    }
    let top_cells = separator.cells(sample[top_line]);
    let next_cells = separator.cells(sample.get(top_line + 1)?);
    let first_number = top_cells.iter().position(|cell| cell::is_number(cell))?;
    let heading_cell = first_number.checked_sub(1)?;
    let corner = top_cells[heading_cell];
    let last_heading = last_cells[heading_cell];

    let has_named_rows = !last_heading.is_empty() && !starts_as_number(last_heading);
    let has_frequencies_on_top = top_cells[first_number..].iter().all(|cell| is_frequency(cell))
        || (names_frequency(corner) && (has_named_rows || names_positions_first(corner)));
    let has_values_below =
        next_cells.get(first_number).is_some_and(|cell| cell::is_number(cell) && !is_frequency(cell));
    let start = BodyStart { line: top_line, arrangement: TableArrangement::Transposed { heading_cell } };
    (has_frequencies_on_top && has_values_below).then_some(start)
}

/// Whether a corner like `Position / Frequency` says that the rows are stirrer positions.
fn names_positions_first(corner: &str) -> bool {
    let words = words(corner);
    words.len() >= 2 && has_any(&words[..1], "pos* stirrer*")
}

/// Rows of data have numbers where the last one has. A heading may have numbers too, but not in the first such cell.
fn find_first_sound_row(separator: Separator, sample: &[&str], last_row: &str) -> Option<usize> {
    let expected = numeric_cells(separator, last_row);
    let first_number = expected.iter().position(|&is_number| is_number)?;
    sample.iter().position(|line| {
        let cells = separator.cells(line);
        let numeric = numeric_cells(separator, line);
        let shared_numbers = numeric.iter().zip(&expected).filter(|&(&found, &expected)| found && expected).count();
        // Between spaces, a title that starts with a number falls into more cells than a row has.
        let may_be_title = separator == Separator::Spaces && cells.len() > expected.len();
        let needed_numbers = if may_be_title { 2 } else { 1 };
        cells.get(first_number).is_some_and(|cell| starts_as_number(cell) || *cell == UNSAVED_FORMULA)
            && shared_numbers >= needed_numbers
    })
}

/// How many of the lines `above` the first sound row are rows with a bad first cell, under a heading of words.
/// They count as data, so that they are refused rather than passed over.
fn count_damaged_rows(separator: Separator, above: &[&str], last_row: &str) -> usize {
    let may_be_row = |line: &str| {
        let has_number = numeric_cells(separator, line).contains(&true);
        (has_number && !preamble::is_setting(line) && !is_heading(line)) || separator.cells(line).is_empty()
    };
    let Some(heading_line) = above.iter().rposition(|line| !may_be_row(line)) else { return 0 };
    let heading = above[heading_line];
    let headings = separator.cells(heading).iter().filter(|cell| !cell.is_empty()).count();
    // A table need not start in the first column.
    let columns = separator.cells(last_row).iter().skip_while(|cell| cell.is_empty()).count();
    if headings == columns && !preamble::is_setting(heading) { above.len() - heading_line - 1 } else { 0 }
}
