//! Finds the names and units of a table's columns among the lines above its numbers.

use std::ops::Range;

use super::column::DataColumn;
use super::heading::{name_and_unit, spice_unit};
use super::meaning::{ColumnSubject, Meaning};
use super::preamble;
use super::records::{Separator, comment, unquoted};
use crate::data::quantity::starts_as_number;
use crate::data::unit::{Dimension, Unit};
use crate::data::{Fault, place_in};

/// How far above the numbers a heading is looked for.
const MOST_LINES_BETWEEN: usize = 50;

/// What a row of units has under a column without one.
const NO_UNIT: [&str; 10] = ["", "-", "--", "---", "–", "—", "−", "1", "n/a", "none"];

/// The columns that the lines `above` the numbers name for rows of `width` cells; none if there is no heading.
pub fn find(text: &str, above: &[&str], separator: Separator, width: usize) -> Result<Vec<DataColumn>, Fault> {
    let mut upwards = above.iter().copied().rev().filter(|line| !is_ruler(line)).take(MOST_LINES_BETWEEN).peekable();
    while let Some(line) = upwards.next() {
        let line_above = upwards.peek().copied().filter(|line| !preamble::is_setting(line));
        let cells_above = line_above.and_then(|line| heading_cells(comment(line).unwrap_or(line), separator, width));
        let cells = match comment(line) {
            Some(inner) => heading_in_comment(inner, separator, width),
            None if preamble::is_setting(line) => break,
            None => heading_cells(line, separator, width)
                .or_else(|| short_row_of_units(line, cells_above.as_deref(), separator, width)),
        };
        if let Some(cells) = cells {
            if is_last_setting(line, &cells, above) {
                break;
            }
            return Ok(columns_under(text, &cells, cells_above.as_deref()));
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

/// The cells of a row of units below the `names` whose last ones are empty.
fn short_row_of_units<'a>(
    line: &'a str,
    names: Option<&[&str]>,
    separator: Separator,
    width: usize,
) -> Option<Vec<&'a str>> {
    let mut cells = separator.raw_cells(line);
    if separator == Separator::Spaces || names.is_none() || !is_row_of_units(&cells, names) {
        return None;
    }
    cells.resize(width, &line[line.len()..]);
    Some(cells)
}

/// The columns under `cells`, which are headings or their units. The cells `above` them may be the other of the two.
fn columns_under(text: &str, cells: &[&str], above: Option<&[&str]>) -> Vec<DataColumn> {
    let (names, units) = match above {
        _ if is_spice_heading(cells) => (cells, None),
        _ if is_row_of_units(cells, above) => (above.unwrap_or_default(), Some(cells)),
        Some(above) if is_row_of_units(above, None) => (cells, Some(above)),
        _ => (cells, None),
    };
    let is_spice = units.is_none() && is_spice_heading(cells);
    let mut columns = Vec::new();
    for (index, raw_cell) in cells.iter().enumerate() {
        let heading = names.get(index).map_or("", |name| unquoted(name));
        // A spreadsheet that saves CST's `#"Frequency / MHz"` again takes the comment's mark into the cell.
        let heading = heading.strip_prefix("#\"").map_or(heading, |rest| rest.trim_matches('"'));
        let (name, own_unit) = if is_spice { (heading, spice_unit(heading)) } else { name_and_unit(heading) };
        let place = place_in(text, raw_cell).unwrap_or(0..0);
        columns.push(match (units.and_then(|units| unit_in_cell(units.get(index)?)), own_unit) {
            // Units that contradict each other become one that is not known, which is refused if the column is taken.
            (Some(unit), Some(own)) if contradict(own, unit) => {
                DataColumn::new(name, Some(&format!("{own} or {unit}")), place)
            }
            (Some(unit), _) => DataColumn::new(heading, Some(unit), place),
            (None, _) => DataColumn::new(name, own_unit, place),
        });
    }
    columns
}

/// The unit in a cell of a row of units, like `[mA]` or `in mA`.
fn unit_in_cell(cell: &str) -> Option<&str> {
    let cell = unquoted(cell).trim_matches(['[', ']']);
    let inner = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(cell).trim();
    Some(inner.strip_prefix("in ").unwrap_or(inner)).filter(|unit| !NO_UNIT.contains(unit))
}

/// Whether two units give one kind of quantity in different sizes.
fn contradict(first: &str, second: &str) -> bool {
    let (Ok(first), Ok(second)) = (Unit::parse(first), Unit::parse(second)) else { return false };
    first.dimension == second.dimension && first.value_of(1.0) != second.value_of(1.0)
}

/// Whether the cells are headings as LTspice writes them.
fn is_spice_heading(cells: &[&str]) -> bool {
    ["Freq.", "time"].contains(&unquoted(cells[0]))
        && cells[1..].iter().all(|cell| spice_unit(unquoted(cell)).is_some())
}

/// `f,V` could be a farad and a volt. So a row of units needs that of an axis, or a cell that suits the name above
/// it: a unit of its kind, a dash, or nothing where the name has its own unit.
fn is_row_of_units(cells: &[&str], names: Option<&[&str]>) -> bool {
    let mut is_certain = false;
    for (index, cell) in cells.iter().enumerate() {
        let name = names.and_then(|names| names.get(index)).map(|name| unquoted(name));
        let Some(unit) = unit_in_cell(cell) else {
            let is_dash = !unquoted(cell).is_empty() && !cell.contains(char::is_alphanumeric);
            is_certain |= name.is_some_and(|name| is_dash || name_and_unit(name).1.is_some());
            continue;
        };
        match Unit::parse(unit).map(|unit| unit.dimension) {
            Ok(Dimension::Frequency) => is_certain = true,
            Ok(Dimension::Time) => is_certain |= names.is_some() || (index == 0 && unit.ends_with('s')),
            Ok(dimension) => is_certain |= name.is_some_and(|name| is_heading_for(name, dimension)),
            Err(_)
                if unquoted(cell).starts_with(['[', '(', '°', '%']) || ["K", "C", "degC", "a.u."].contains(&unit) => {}
            Err(_) => return false,
        }
    }
    is_certain
}

/// Whether a heading like `Voltage`, `U` or `Level [mV]` stands for a quantity of this dimension.
fn is_heading_for(heading: &str, dimension: Dimension) -> bool {
    let (name, unit) = name_and_unit(heading);
    let is_symbol = matches!((name, dimension), ("U" | "V", Dimension::Voltage) | ("I", Dimension::Current));
    is_symbol
        || Meaning::of(name, None).subject == Some(ColumnSubject::Quantity(dimension))
        || unit.is_some_and(|unit| Unit::parse(unit).is_ok_and(|unit| unit.dimension == dimension))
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
