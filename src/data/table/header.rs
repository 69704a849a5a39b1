//! Finds the names and units of a table's columns among the lines above its numbers.

use super::super::quantity::starts_as_number;
use super::super::unit::{Dimension, Unit};
use super::super::{Fault, place_in};
use super::column::Column;
use super::heading::{name_and_unit, spice_unit};
use super::preamble;
use super::records::{Separator, comment, unquoted};

/// How far above the numbers a heading is looked for.
const MOST_LINES_BETWEEN: usize = 50;

/// The columns that the lines `above` the numbers name for rows of `width` cells; none if there is no heading.
pub fn find(text: &str, above: &[&str], separator: Separator, width: usize) -> Result<Vec<Column>, Fault> {
    let is_ruler = |line: &str| !line.contains(char::is_alphanumeric) || preamble::opens_data(line);
    let mut upwards = above.iter().copied().rev().filter(|line| !is_ruler(line)).take(MOST_LINES_BETWEEN);
    while let Some(line) = upwards.next() {
        let cells = match comment(line) {
            Some(inner) => heading_in_comment(inner, separator, width),
            None if preamble::is_setting(line) => break,
            None => split(line, separator, width),
        };
        if let Some(cells) = cells {
            if is_last_setting(line, &cells, above) {
                break;
            }
            let line_above = upwards.next().filter(|line| !preamble::is_setting(line));
            let names = line_above.and_then(|line| split(comment(line).unwrap_or(line), separator, width));
            return Ok(columns(text, &cells, names.as_deref()));
        }
        if comment(line).is_none() {
            check_title(text, line, separator, width)?;
            break;
        }
    }
    Ok(Vec::new())
}

/// Whether a line like `Preamplifier;OFF;` or `Attenuation,10` only ends the settings `above` the numbers.
fn is_last_setting(line: &str, cells: &[&str], above: &[&str]) -> bool {
    let has_one_value = line.ends_with(';') || cells.get(1).is_some_and(|cell| starts_as_number(cell));
    has_one_value
        && cells.len() <= 3
        && !is_heading_in_comment(cells)
        && above.iter().any(|line| preamble::states_units(line))
}

/// A title may stand right above the numbers, but a heading that does not fit them may hold their units.
fn check_title(text: &str, line: &str, separator: Separator, width: usize) -> Result<(), Fault> {
    let has_cells = separator.raw_cells(line).len() > 1;
    if has_cells && (separator != Separator::Spaces || line.contains(['[', '('])) && width > 1 {
        let cause = format!("this line looks like a heading, but does not have the {width} cells of the row below");
        let hint = "give each column a heading, or start a title with `#`; with decimal commas, set cells apart by `;` or tabs";
        return Err(Fault { place: place_in(text, line), ..Fault::new(cause, hint) });
    }
    Ok(())
}

/// The columns under `cells`, which are headings, or a row of units below the `names`.
fn columns(text: &str, cells: &[&str], names: Option<&[&str]>) -> Vec<Column> {
    let has_units_only = is_row_of_units(cells, names);
    let is_spice = ["Freq.", "time"].contains(&unquoted(cells[0]))
        && cells[1..].iter().all(|cell| spice_unit(unquoted(cell)).is_some());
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
        columns.push(Column::new(name, unit, place_in(text, raw_cell).unwrap_or(0..0)));
    }
    columns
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

fn heading_in_comment(inner: &str, separator: Separator, width: usize) -> Option<Vec<&str>> {
    if preamble::states_units(inner) {
        return None;
    }
    // Keysight's handheld analysers write `! DATA Freq,Trace`.
    let inner = inner.trim_start_matches(' ').strip_prefix("DATA ").unwrap_or(inner);
    split(inner, separator, width).filter(|cells| is_heading_in_comment(cells))
}

/// A comment of the right number of words is a heading only if it names a frequency or a time, or gives a unit.
fn is_heading_in_comment(cells: &[&str]) -> bool {
    cells.iter().map(|cell| unquoted(cell)).any(|cell| {
        let lower = cell.to_lowercase();
        let names_axis = lower.starts_with("freq") || lower == "f" || lower == "time";
        let is_unit = lower.ends_with("hz") && !lower.contains(|c: char| c.is_ascii_digit());
        names_axis || is_unit || name_and_unit(cell).1.is_some()
    })
}

/// The line's cells if they can head `width` columns.
fn split(line: &str, separator: Separator, width: usize) -> Option<Vec<&str>> {
    let cells = separator.raw_cells(line);
    if separator != Separator::Spaces && cells.len() >= width {
        return Some(cells);
    }
    let nonempty =
        |cells: Vec<_>| cells.into_iter().map(str::trim).filter(|cell: &&str| !cell.is_empty()).collect::<Vec<_>>();
    let by_gaps = nonempty(line.split('\t').flat_map(|part| part.split("  ")).collect());
    let by_brackets = nonempty(line.split_inclusive([']', ')']).collect());
    let by_words = words_with_their_units(line);
    let ways = if separator == Separator::Spaces || cells.len() == 1 {
        vec![by_gaps, by_brackets, by_words]
    } else {
        Vec::new()
    };
    ways.into_iter()
        .find(|cells| cells.len() == width && (separator == Separator::Spaces || is_heading_in_comment(cells)))
}

/// Words, each with the unit in brackets, or after `in` or `/`, that follows it.
fn words_with_their_units(line: &str) -> Vec<&str> {
    let (mut cells, mut depth, mut joins) = (Vec::<std::ops::Range<usize>>::new(), 0i32, false);
    for word in Separator::Spaces.raw_cells(line) {
        let (place, links) = (place_in(line, word).unwrap_or(0..0), ["in", "/"].contains(&word));
        let opens =
            word.starts_with(['[', '(']) && !cells.last().is_some_and(|last| line[last.clone()].ends_with([']', ')']));
        match cells.last_mut() {
            Some(last) if depth > 0 || joins || links || opens => last.end = place.end,
            _ => cells.push(place),
        }
        depth += word.matches(['[', '(']).count() as i32 - word.matches([']', ')']).count() as i32;
        joins = links;
    }
    cells.into_iter().map(|place| &line[place]).collect()
}
