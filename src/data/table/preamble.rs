//! The settings that an instrument writes above or beside its numbers, and the units among them.

use super::super::place_in;
use super::super::unit::{Dimension, Unit};
use super::column::Column;
use super::meaning::{Part, Subject, has_any, words};
use super::records::{MARKS, comment, unquoted};

/// A longer line is a heading or a row.
const LONGEST_SETTING: usize = 200;

/// Words that may stand before `unit` in a setting's name.
const AXIS_WORDS: &str = "x freq* stimulus horizontal hor time";
const VALUE_WORDS: &str = "y data level ampl* vertical vert trace value* magnitude power response pegel";

/// The names of settings that instruments write last, where a heading would stand.
const SETTINGS: &str = "values points count detector mode rbw vbw span range length interval scale offset version";

/// A unit as a setting gives it.
struct Stated<'a> {
    text: &'a str,
    is_of_axis: bool,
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
    let cells: Vec<&str> = line.split(MARKS).map(unquoted).filter(|cell| !cell.is_empty()).collect();
    let [name, value, ..] = cells[..] else { return states_units(line) };
    let name = words(name);
    let is_word = has_any(&name, "detector mode") && cells.len() == 2;
    let is_number = has_any(&name, SETTINGS) && value.starts_with(|c: char| c.is_ascii_digit());
    is_word || is_number || states_units(line)
}

pub fn states_units(line: &str) -> bool {
    !stated_units(line).is_empty()
}

/// The units in a line like `x-Unit;Hz;`, `! DATA UNIT dBuV` or `# Units: MHz, dBm`.
fn stated_units(line: &str) -> Vec<Stated<'_>> {
    let line = comment(line).unwrap_or(line);
    let Some((name, rest)) = split_at_word_unit(line) else { return Vec::new() };
    let name = words(name);
    let is_of_axis = has_any(&name, AXIS_WORDS);
    let is_named = is_of_axis || has_any(&name, VALUE_WORDS);
    if !is_named && !name.is_empty() {
        return Vec::new();
    }
    let mut texts: Vec<&str> = rest.split([';', '\t', ',', ':', '=', '"']).map(str::trim).collect();
    texts.retain(|text| text.contains(char::is_alphabetic) && split_at_word_unit(text).is_none());
    if let [only] = texts[..]
        && !is_named
        && Unit::parse(only).is_err()
    {
        texts = only.split_whitespace().collect();
    }
    let mut stated = Vec::new();
    for &text in &texts {
        if let Ok(unit) = Unit::parse(text) {
            stated.push(Stated { text, is_of_axis: matches!(unit.dimension, Dimension::Frequency | Dimension::Time) });
        }
    }
    // `Unit: A` and `Unit under test` are about a device.
    if !is_named && (stated.len() < texts.len() || matches!(texts[..], [only] if only.len() == 1 && only != "V")) {
        return Vec::new();
    }
    // An unknown unit is kept, so that it is refused and not taken for none.
    if let (&[text], true) = (&texts[..], stated.is_empty()) {
        stated.push(Stated { text, is_of_axis });
    }
    stated
}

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
pub fn apply_units(text: &str, settings: &[&str], columns: &mut [Column]) {
    let stated: Vec<Stated> = settings.iter().flat_map(|line| stated_units(line)).collect();
    let (of_axis, of_values): (Vec<Stated>, Vec<Stated>) = stated.into_iter().partition(|unit| unit.is_of_axis);
    let is_axis = |column: &Column| {
        matches!(column.meaning.subject, Some(Subject::Quantity(Dimension::Frequency | Dimension::Time)))
    };
    let first_numeric = columns.iter().position(|column| column.is_numeric);
    let Some(axis) = columns.iter().position(is_axis).or(first_numeric) else { return };
    give_unit(text, &of_axis, &mut columns[axis]);

    let holds_values = |column: &&mut Column| {
        let is_label = matches!(
            column.meaning.subject,
            Some(Subject::Stirrer | Subject::Position | Subject::Probe | Subject::RowNumber)
        );
        column.is_numeric && !is_label && !is_axis(column) && column.meaning.part != Some(Part::Phase)
    };
    let mut values: Vec<&mut Column> = columns[axis + 1..].iter_mut().filter(holds_values).collect();
    let has_one_each = values.len() == of_values.len();
    for (index, column) in values.iter_mut().enumerate() {
        give_unit(text, if has_one_each { &of_values[index..=index] } else { &of_values }, column);
    }
}

/// Units that contradict each other become one that is not known, which is refused if the column is taken.
fn give_unit(text: &str, stated: &[Stated], column: &mut Column) {
    let Some(first) = stated.first().filter(|_| column.own_unit().is_none()) else { return };
    let unit = match stated.iter().find(|other| Unit::parse(other.text) != Unit::parse(first.text)) {
        Some(other) => format!("{} or {}", first.text, other.text),
        None => first.text.to_owned(),
    };
    column.set_unit(unit, place_in(text, first.text).unwrap_or(0..0));
}
