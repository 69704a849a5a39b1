//! The settings that an instrument writes above or beside its numbers, and the units among them.

use super::column::DataColumn;
use super::meaning::{ColumnSubject, Part, has_any, words};
use super::records::{MARKS, comment, unquoted};
use super::sample_clock;
use crate::data::place_in;
use crate::data::unit::{Dimension, Unit};

/// A longer line is a heading or a row.
const LONGEST_SETTING: usize = 200;

/// Words that may stand before `unit` in a setting's name.
const AXIS_WORDS: &str = "x freq* stimulus horizontal hor time";
const VALUE_WORDS: &str = "y data level ampl* vertical vert trace value* magnitude power response pegel";

/// The names of settings that instruments write last, where a heading would stand.
const SETTINGS: &str = "values points count detector mode rbw vbw span range length interval scale offset version";

/// A unit as a setting gives it.
struct StatedUnit<'a> {
    text: &'a str,
    applies_to: UnitTarget,
}

#[derive(Clone, Copy, PartialEq)]
enum UnitTarget {
    /// The column of frequencies or times.
    Axis,
    Values,
}

/// Whether a line only says that the numbers start here.
pub fn opens_data(line: &str) -> bool {
    let line = line.trim_matches(|c: char| !c.is_alphanumeric());
    line.starts_with("BEGIN") || line.eq_ignore_ascii_case("data")
}

/// Whether a line says that the numbers end here: `END`, or the `TRACE 2:` of a receiver's next trace.
pub fn closes_data(cells: &[&str]) -> bool {
    let [cell] = cells else { return false };
    let is_next_trace = matches!(&words(cell)[..], [first, _] if first == "trace" || first == "scan");
    cell.eq_ignore_ascii_case("end") || is_next_trace || cell.starts_with("Step Information")
}

/// Whether a line is a setting with its value, like `Values;401;` or `y-Unit;dBµV;`, and so no heading and no row.
pub fn is_setting(line: &str) -> bool {
    if line.len() > LONGEST_SETTING {
        return false;
    }
    if sample_clock::starts_with_setting(line) {
        return true;
    }
    let cells: Vec<&str> = line.split(MARKS).map(unquoted).filter(|cell| !cell.is_empty()).collect();
    let [name, value, ..] = cells[..] else { return states_units(line) };
    let name = words(name);
    let has_word_as_value = has_any(&name, "detector mode") && cells.len() == 2;
    let has_number_as_value = has_any(&name, SETTINGS) && value.starts_with(|c: char| c.is_ascii_digit());
    has_word_as_value || has_number_as_value || states_units(line)
}

pub fn states_units(line: &str) -> bool {
    !stated_units(line).is_empty()
}

/// The unit of time that one of the `settings` states.
pub fn time_unit(settings: &[&str]) -> Option<Unit> {
    let stated = settings.iter().flat_map(|line| stated_units(line));
    stated.filter_map(|unit| Unit::parse(unit.text).ok()).find(|unit| unit.dimension == Dimension::Time)
}

/// The units in a line like `x-Unit;Hz;`, `! DATA UNIT dBuV` or `# Units: MHz, dBm`.
fn stated_units(line: &str) -> Vec<StatedUnit<'_>> {
    let line = comment(line).unwrap_or(line);
    let Some((name, rest)) = split_at_word_unit(line) else { return Vec::new() };
    let name = words(name);
    let mut texts: Vec<&str> = rest.split([';', '\t', ',', ':', '=', '"']).map(str::trim).collect();
    // An oscilloscope may name the channel before each unit, as in `CH1:V`.
    let is_channel = |text: &str| text.strip_prefix("CH").is_some_and(|number| number.parse::<u8>().is_ok());
    texts.retain(|text| !is_channel(text));
    texts.retain(|text| text.contains(char::is_alphabetic) && split_at_word_unit(text).is_none());
    if has_any(&name, AXIS_WORDS) {
        // No axis is in siemens.
        let texts: Vec<&str> = texts.into_iter().map(|text| if text == "S" { "s" } else { text }).collect();
        units_of_named_setting(&texts, UnitTarget::Axis)
    } else if has_any(&name, VALUE_WORDS) {
        units_of_named_setting(&texts, UnitTarget::Values)
    } else if name.is_empty() {
        units_of_bare_setting(texts)
    } else {
        Vec::new()
    }
}

/// The units among the `texts` after a name like `x-Unit`, which says what they are for.
fn units_of_named_setting<'a>(texts: &[&'a str], named_target: UnitTarget) -> Vec<StatedUnit<'a>> {
    let known = known_units(texts);
    match *texts {
        // An unknown unit is kept, so that it is refused and not taken for none.
        [text] if known.is_empty() => vec![StatedUnit { text, applies_to: named_target }],
        _ => known,
    }
}

/// The `texts` after the bare word `Unit`, if they all are units. `Unit: A` and `Unit under test` are about a device.
fn units_of_bare_setting(mut texts: Vec<&str>) -> Vec<StatedUnit<'_>> {
    if let [only] = texts[..]
        && Unit::parse(only).is_err()
    {
        texts = only.split_whitespace().collect();
    }
    let known = known_units(&texts);
    let is_device_letter = matches!(texts[..], [only] if only.len() == 1 && only != "V");
    if known.len() < texts.len() || is_device_letter { Vec::new() } else { known }
}

fn known_units<'a>(texts: &[&'a str]) -> Vec<StatedUnit<'a>> {
    let mut known = Vec::new();
    for &text in texts {
        let Ok(unit) = Unit::parse(text) else { continue };
        let applies_to = match unit.dimension {
            Dimension::Frequency | Dimension::Time => UnitTarget::Axis,
            _ => UnitTarget::Values,
        };
        known.push(StatedUnit { text, applies_to });
    }
    known
}

/// What stands before and after the word "unit" in the name of a setting.
fn split_at_word_unit(line: &str) -> Option<(&str, &str)> {
    if line.len() > LONGEST_SETTING {
        return None;
    }
    let lower = line.to_ascii_lowercase();
    let (start, word) = ["units", "unit", "einheit"].into_iter().find_map(|word| Some((lower.find(word)?, word)))?;
    let (name, rest) = (&line[..start], &line[start + word.len()..]);
    (!rest.starts_with(char::is_alphabetic) && !name.trim_start().contains(MARKS)).then_some((name, rest))
}

/// Gives the units that the `settings` state to the columns that have none of their own.
pub fn apply_units(text: &str, settings: &[&str], columns: &mut [DataColumn]) {
    let mut of_axis = Vec::new();
    let mut of_values = Vec::new();
    for unit in settings.iter().flat_map(|line| stated_units(line)) {
        match unit.applies_to {
            UnitTarget::Axis => of_axis.push(unit),
            UnitTarget::Values => of_values.push(unit),
        }
    }
    let first_numeric = columns.iter().position(|column| column.is_numeric);
    let is_numeric_axis = |column: &DataColumn| column.is_numeric && is_axis(column);
    let Some(axis) = columns.iter().position(is_numeric_axis).or(first_numeric) else { return };
    give_unit(text, &of_axis, &mut columns[axis]);

    // The values follow the axis, unless that is a last column of times.
    let ends_with_times = axis + 1 == columns.len() && columns[axis].dimension() == Some(Dimension::Time);
    let first_value = if ends_with_times { 0 } else { axis + 1 };
    let value_columns: Vec<&mut DataColumn> =
        columns[first_value..].iter_mut().filter(|column| holds_values(column)).collect();
    let has_one_each = value_columns.len() == of_values.len();
    for (index, column) in value_columns.into_iter().enumerate() {
        let units = if has_one_each { &of_values[index..=index] } else { &of_values };
        give_unit(text, units, column);
    }
}

pub fn is_axis(column: &DataColumn) -> bool {
    matches!(column.meaning.subject, Some(ColumnSubject::Quantity(Dimension::Frequency | Dimension::Time)))
}

/// Whether a column holds what the instrument measured, so that the unit of its values applies.
fn holds_values(column: &DataColumn) -> bool {
    let is_label = column.meaning.subject.is_some_and(ColumnSubject::is_label);
    column.is_numeric && !is_label && !is_axis(column) && column.meaning.part != Some(Part::Phase)
}

/// Units that contradict each other become one that is not known, which is refused if the column is taken.
fn give_unit(text: &str, stated: &[StatedUnit], column: &mut DataColumn) {
    let Some(first) = stated.first() else { return };
    if column.own_unit().is_some() {
        return;
    }
    let unit = match stated.iter().find(|other| Unit::parse(other.text) != Unit::parse(first.text)) {
        Some(other) => format!("{} or {}", first.text, other.text),
        None => first.text.to_owned(),
    };
    column.set_unit(unit, place_in(text, first.text).unwrap_or(0..0));
}
