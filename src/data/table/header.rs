//! Finds the names and units of a table's columns among the lines above its numbers.

use std::ops::Range;

use super::column::DataColumn;
use super::heading::{name_and_unit, spice_unit};
use super::preamble;
use super::records::{Separator, comment, unquoted};
use crate::data::fault::{Fault, place_in};
use crate::data::quantity::starts_as_number;
use crate::data::unit::{Dimension, Unit};

/// How far above the numbers a heading is looked for.
const MOST_LINES_BETWEEN: usize = 50;

/// The columns that the lines `above` the numbers name for rows of `width` cells; none if there is no heading.
pub fn find(text: &str, above: &[&str], separator: Separator, width: usize) -> Result<Vec<DataColumn>, Fault> {
    let mut upwards = above.iter().copied().rev().filter(|line| !is_ruler(line)).take(MOST_LINES_BETWEEN);
    while let Some(line) = upwards.next() {
        let cells = match comment(line) {
            Some(inner) => heading_in_comment(inner, separator, width),
            None if preamble::is_setting(line) => break,
            None => heading_cells(line, separator, width),
        };
        if let Some(cells) = cells {
            if is_last_setting(line, &cells, above) {
                break;
            }
            // If the cells turn out to be a row of units, the line above them has the names.
            let line_above = upwards.next().filter(|line| !preamble::is_setting(line));
            let names = line_above.and_then(|line| heading_cells(comment(line).unwrap_or(line), separator, width));
            return Ok(columns_under(text, &cells, names.as_deref()));
        }
        if comment(line).is_none() {
            check_title(text, line, separator, width)?;
            break;
        }
    }
    Ok(Vec::new())
}

/// Whether a line only sets the numbers off from what stands above, like `-----` or `BEGIN`.
fn is_ruler(line: &str) -> bool {
    !line.contains(char::is_alphanumeric) || preamble::opens_data(line)
}

/// Whether a line like `Preamplifier;OFF;` or `Attenuation,10` only ends the settings `above` the numbers.
fn is_last_setting(line: &str, cells: &[&str], above: &[&str]) -> bool {
    let has_one_value = line.ends_with(';') || cells.get(1).is_some_and(|cell| starts_as_number(cell));
    has_one_value
        && cells.len() <= 3
        && !names_axis_or_unit(cells)
        && above.iter().any(|line| preamble::states_units(line))
}

/// A title may stand right above the numbers, but a heading that does not fit them may hold their units.
fn check_title(text: &str, line: &str, separator: Separator, width: usize) -> Result<(), Fault> {
    let has_cells = separator.raw_cells(line).len() > 1;
    // Spaces split any title into cells, so there only the brackets of a unit make it look like a heading.
    let looks_like_heading = has_cells && (separator != Separator::Spaces || line.contains(['[', '(']));
    if looks_like_heading && width > 1 {
        let cause = format!("this line looks like a heading, but does not have the {width} cells of the row below");
        let hint = "give each column a heading, or start a title with `#`; with decimal commas, set cells apart by `;` or tabs";
        return Err(Fault::new(cause, hint).at_slice(text, line));
    }
    Ok(())
}

/// The columns under `cells`, which are headings, or a row of units below the `names`.
fn columns_under(text: &str, cells: &[&str], names: Option<&[&str]>) -> Vec<DataColumn> {
    let has_units_only = is_row_of_units(cells, names);
    let is_spice = is_spice_heading(cells);
    let mut columns = Vec::new();
    for (index, raw_cell) in cells.iter().enumerate() {
        let cell = unquoted(raw_cell);
        // A spreadsheet that saves CST's `#"Frequency / MHz"` again takes the comment's mark into the cell.
        let cell = cell.strip_prefix("#\"").map_or(cell, |rest| rest.trim_matches('"'));
        let (name, unit) = if is_spice {
            (cell, spice_unit(cell))
        } else if has_units_only {
            let above = names.and_then(|names| names.get(index)).map_or("", |name| unquoted(name));
            match cell.trim_matches(['[', ']', '-']) {
                "" => name_and_unit(above),
                unit => (above, Some(unit)),
            }
        } else {
            name_and_unit(cell)
        };
        columns.push(DataColumn::new(name, unit, place_in(text, raw_cell).unwrap_or(0..0)));
    }
    columns
}

/// Whether the cells are headings as LTspice writes them.
fn is_spice_heading(cells: &[&str]) -> bool {
    ["Freq.", "time"].contains(&unquoted(cells[0]))
        && cells[1..].iter().all(|cell| spice_unit(unquoted(cell)).is_some())
}

/// `f,V` could be a farad and a volt, so a row of units needs that of a frequency, or that of a time below a name.
fn is_row_of_units(cells: &[&str], names: Option<&[&str]>) -> bool {
    let mut has_axis = false;
    for cell in cells.iter().map(|cell| unquoted(cell)) {
        match Unit::parse(cell).map(|unit| unit.dimension) {
            Ok(Dimension::Frequency) => has_axis = true,
            Ok(Dimension::Time) => has_axis |= names.is_some(),
            Ok(_) => {}
            Err(_) if cell.starts_with(['[', '(', '°', '%']) || ["-", "1", "K", "C", "degC"].contains(&cell) => {}
            Err(_) => return false,
        }
    }
    has_axis
}

/// The cells of a heading that is written as a comment, whose text after the mark is `inner`.
fn heading_in_comment(inner: &str, separator: Separator, width: usize) -> Option<Vec<&str>> {
    if preamble::states_units(inner) {
        return None;
    }
    // Keysight's handheld analysers write `! DATA Freq,Trace`.
    let inner = inner.trim_start_matches(' ').strip_prefix("DATA ").unwrap_or(inner);
    heading_cells(inner, separator, width).filter(|cells| names_axis_or_unit(cells))
}

/// A comment of the right number of words is a heading only if it names a frequency or a time, or gives a unit.
fn names_axis_or_unit(cells: &[&str]) -> bool {
    cells.iter().map(|cell| unquoted(cell)).any(|cell| {
        let lower = cell.to_lowercase();
        let names_axis = lower.starts_with("freq") || lower == "f" || lower == "time";
        let is_unit = lower.ends_with("hz") && !lower.contains(|c: char| c.is_ascii_digit());
        names_axis || is_unit || name_and_unit(cell).1.is_some()
    })
}

/// The line's cells if they can head `width` columns.
fn heading_cells(line: &str, separator: Separator, width: usize) -> Option<Vec<&str>> {
    let cells = separator.raw_cells(line);
    if separator != Separator::Spaces && cells.len() >= width {
        return Some(cells);
    }
    if separator != Separator::Spaces && cells.len() != 1 {
        return None;
    }
    // A heading may have spaces in it, so there are several ways to tell where the next one starts.
    let by_wide_gaps = trimmed_cells(line.split('\t').flat_map(|part| part.split("  ")));
    let by_brackets = trimmed_cells(line.split_inclusive([']', ')']));
    let by_words = words_with_their_units(line);
    let fits =
        |cells: &Vec<&str>| cells.len() == width && (separator == Separator::Spaces || names_axis_or_unit(cells));
    [by_wide_gaps, by_brackets, by_words].into_iter().find(fits)
}

fn trimmed_cells<'a>(parts: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    parts.map(str::trim).filter(|cell| !cell.is_empty()).collect()
}

/// Words, each with the unit in brackets, or after `in` or `/`, that follows it.
fn words_with_their_units(line: &str) -> Vec<&str> {
    let mut cells: Vec<Range<usize>> = Vec::new();
    let mut open_brackets = 0;
    let mut follows_link = false;
    for word in Separator::Spaces.raw_cells(line) {
        let place = place_in(line, word).unwrap_or(0..0);
        let is_link = word == "in" || word == "/";
        let last_has_unit = cells.last().is_some_and(|last| line[last.clone()].ends_with([']', ')']));
        let opens_unit = word.starts_with(['[', '(']) && !last_has_unit;
        match cells.last_mut() {
            Some(last) if open_brackets > 0 || follows_link || is_link || opens_unit => last.end = place.end,
            _ => cells.push(place),
        }
        open_brackets += word.matches(['[', '(']).count() as i32;
        open_brackets -= word.matches([']', ')']).count() as i32;
        follows_link = is_link;
    }
    cells.into_iter().map(|place| &line[place]).collect()
}
