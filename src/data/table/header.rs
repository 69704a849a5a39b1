//! Finds the names and units of a table's columns among the lines above its numbers.

use super::super::unit::{Dimension, Unit};
use super::super::{Fault, place_in};
use super::Column;
use super::layout::{Separator, comment, unquoted};

/// The columns that the lines before `body` name for rows of `width` cells; none if there is no heading.
pub fn find(text: &str, body: usize, separator: Separator, width: usize) -> Result<Vec<Column>, Fault> {
    let is_ruler = |line: &str| !line.contains(char::is_alphanumeric);
    let mut above = text[..body].lines().rev().filter(|line| !is_ruler(line)).take(50);
    let Some((line, cells)) = above.by_ref().find_map(|line| match comment(line) {
        Some(inner) => {
            split(inner, separator, width).filter(|cells| is_heading_in_comment(cells)).map(|cells| (line, Some(cells)))
        }
        None => Some((line, split(line, separator, width))),
    }) else {
        return Ok(Vec::new());
    };
    let Some(cells) = cells else {
        // A title may stand right above the numbers, but a heading that does not fit them may hold their units.
        if separator.raw_cells(line).len() > 1
            && (separator != Separator::Spaces || line.contains(['[', '(']))
            && width > 1
        {
            let cause = format!("this line looks like a heading, but does not have the {width} cells of the row below");
            let hint = "give each column a heading, or start a title with `#`; with decimal commas, set cells apart by `;` or tabs";
            return Err(Fault { place: place_in(text, line), ..Fault::new(cause, hint) });
        }
        return Ok(Vec::new());
    };
    let only_units = cells.iter().all(|cell| *cell == "-" || Unit::parse(unquoted(cell)).is_ok());
    let names = above
        .next()
        .and_then(|line| split(comment(line).unwrap_or(line), separator, cells.len()))
        .filter(|_| only_units);
    // `f,V` could be a farad and a volt; a row of units starts with a frequency, or stands under the names.
    let is_frequency =
        |cell: &&str| Unit::parse(unquoted(cell)).is_ok_and(|unit| unit.dimension == Dimension::Frequency);
    let only_units = only_units && cells.iter().any(is_frequency);
    let column = |(index, cell): (usize, &&str)| {
        let (name, unit) = if only_units {
            let unit = unquoted(cell).trim_matches(['[', ']', '-']);
            (names.as_ref().and_then(|names| names.get(index)).map_or("", |name| unquoted(name)), Some(unit))
        } else {
            name_and_unit(unquoted(cell))
        };
        let unit =
            unit.filter(|unit| !["", "-", "1"].contains(unit)).map(|unit| unit.replace("_per_", "/").replace('_', "/"));
        Column { name: name.replace('"', ""), unit, place: place_in(text, cell).unwrap_or(0..0), ..Column::default() }
    };
    Ok(cells.iter().enumerate().map(column).collect())
}

/// A comment of the right number of words is a heading only if it names a frequency or gives a unit.
fn is_heading_in_comment(cells: &[&str]) -> bool {
    cells.iter().any(|cell| {
        name_and_unit(cell).1.is_some()
            || cell.to_lowercase().starts_with("freq")
            || cell.to_lowercase().ends_with("hz")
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

/// Splits `f [MHz]`, `f (MHz)`, `f in MHz`, `f/MHz`, `f_MHz` and `f MHz`.
fn name_and_unit(heading: &str) -> (&str, Option<&str>) {
    if let Some(inner) = heading.strip_suffix([']', ')']) {
        let opening = if heading.ends_with(']') { inner.rfind('[') } else { matching_parenthesis(inner) };
        if let Some(opening) = opening {
            let (name, unit) = (inner[..opening].trim(), inner[opening + 1..].trim());
            let is_part = ["real", "imag", "re", "im", "mag", "rms", "z"].contains(&&*unit.to_lowercase());
            // `dB(µV)` is a unit as a whole, found below.
            if !is_part && !name.to_lowercase().ends_with("db") {
                return (name, Some(unit));
            }
        }
    }
    if heading.len() <= 80 {
        for (index, mark) in heading.match_indices([' ', '/', '_']) {
            let rest = heading[index + 1..].trim();
            let unit = rest.strip_prefix("in ").or(rest.strip_prefix("IN ")).unwrap_or(rest);
            let parsed = Unit::parse(&unit.replace("_per_", "/").replace('_', "/"));
            // In `probe A` or `Z in` the last word is part of the name.
            let is_name =
                mark != "/" && unit == rest && ["a", "f", "h", "m", "w", "in"].contains(&&*unit.to_lowercase());
            if !is_name && parsed.is_ok_and(|parsed| parsed.dimension != Dimension::Number) {
                return (heading[..index].trim_end_matches([' ', '/']), Some(unit));
            }
        }
    }
    let is_unit = heading.len() > 1
        && Unit::parse(heading).is_ok_and(|unit| unit.level || unit.dimension == Dimension::Frequency);
    (heading, is_unit.then_some(heading))
}

fn matching_parenthesis(inner: &str) -> Option<usize> {
    let mut depth = 1;
    inner.rfind(|c| {
        depth += i32::from(c == ')') - i32::from(c == '(');
        depth == 0
    })
}
