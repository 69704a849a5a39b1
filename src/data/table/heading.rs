//! One heading as a name and a unit.

use super::meaning::{self, Meaning};
use crate::data::unit::{Dimension, Unit};

/// A longer heading is a sentence, in which no unit is looked for.
const LONGEST: usize = 80;

/// Alone as a heading, these are units. `Us` or `fs` may be the symbol of a quantity.
const TIME_UNITS: [&str; 11] = ["ps", "ns", "us", "µs", "μs", "ms", "sec", "second", "seconds", "Second", "Seconds"];

/// Splits `f [MHz]`, `f (MHz)`, `f in MHz`, `f/MHz`, `f_MHz`, `f MHz` and `in MHz`.
pub fn name_and_unit(heading: &str) -> (&str, Option<&str>) {
    if let Some((name, inner)) = split_at_last_bracket(heading) {
        if let Some(("Magnitude" | "Phase", unit)) = inner.split_once(" in ") {
            return (heading, Some(unit));
        }
        // `dB(µV)` is a unit as a whole, found below.
        if !is_part_of_name(inner) && !name.to_lowercase().ends_with("db") {
            return (name, Some(inner));
        }
    }
    if heading.len() > LONGEST {
        return (heading, None);
    }
    if let Some(unit) = heading.strip_prefix("in ").or_else(|| unit_after_channel(heading))
        && Unit::parse(unit).is_ok_and(|unit| unit.dimension != Dimension::Number)
    {
        return (heading, Some(unit));
    }
    if let Some((name, unit)) = split_at_mark(heading) {
        return (name, Some(unit));
    }
    // `dBm` or `MHz` alone is both the name and the unit.
    let is_unit = Unit::parse(heading).is_ok_and(|unit| unit.level || unit.dimension == Dimension::Frequency);
    if (is_unit && heading.len() > 1) || TIME_UNITS.contains(&heading) {
        return (heading, Some(heading));
    }
    (heading, unit_within(heading))
}

/// The unit of voltage in an oscilloscope's heading like `CH1V` or `CH2mV`.
fn unit_after_channel(heading: &str) -> Option<&str> {
    let unit = heading.strip_prefix("CH")?.strip_prefix(|character: char| character.is_ascii_digit())?;
    ["V", "mV"].contains(&unit).then_some(unit)
}

/// Turns `V_per_m` or `V_m`, as a script writes a unit in a name, into `V/m`.
pub fn with_slashes(unit: &str) -> String {
    if Unit::parse(unit).is_ok() { unit.to_owned() } else { unit.replace("_per_", "/").replace('_', "/") }
}

/// Whether what stands in brackets says more of the column, as in `Z (real)`, `Re(Y)`, `S(1,1)` or `U (max)`.
fn is_part_of_name(inner: &str) -> bool {
    if inner == "1" || Unit::parse(inner).is_ok() {
        return false;
    }
    let meaning = Meaning::of(inner, None);
    let words = meaning::words(inner);
    let is_parameter = words.first().is_some_and(|word| ["s", "y", "z"].contains(&word.as_str()));
    let is_ports = !words.is_empty() && inner.chars().all(|c| c.is_ascii_digit() || c == ',');
    // `min` may be minutes, and `mV peak` is a unit that must not pass unnoticed.
    let is_summary = meaning.summary.is_some() && meaning.is_one_word && inner != "min";
    is_parameter || is_ports || is_summary || meaning.part.is_some()
}

/// What stands before the brackets at the end of a heading, and what stands in them.
fn split_at_last_bracket(heading: &str) -> Option<(&str, &str)> {
    let inner = heading.strip_suffix([']', ')'])?;
    let mut open_brackets = 1;
    for (index, character) in inner.char_indices().rev() {
        match character {
            ')' | ']' => open_brackets += 1,
            '(' | '[' => open_brackets -= 1,
            _ => {}
        }
        if open_brackets == 0 {
            return Some((inner[..index].trim(), inner[index + 1..].trim()));
        }
    }
    None
}

/// Splits a heading at the first space, slash, underscore or comma after which only a unit follows.
fn split_at_mark(heading: &str) -> Option<(&str, &str)> {
    for (index, mark) in heading.match_indices([' ', '/', '_', ',', '\n']) {
        let name = heading[..index].trim_end_matches([' ', '/', ',', '\n']);
        let rest = heading[index + 1..].trim();
        let unit = rest.strip_prefix("in ").or(rest.strip_prefix("IN ")).unwrap_or(rest);
        let dimension = match Unit::parse(&with_slashes(unit)) {
            Ok(parsed) => parsed.dimension,
            // `Vpp` is a unit, though one that is refused. A word that is no unit at all gives a fault without a hint.
            Err(fault) if !fault.hint.is_empty() && unit.contains('V') => return Some((name, unit)),
            Err(_) => continue,
        };
        let is_of_time = dimension == Dimension::Time && ["t", "time", "zeit"].contains(&name.to_lowercase().as_str());
        let is_announced = mark == "/" || unit != rest || is_of_time;
        // In `probe A`, `R_s` or `Z in` the last word is part of the name.
        let may_be_name = ["a", "f", "h", "m", "s", "w", "in"].contains(&unit.to_lowercase().as_str());
        let is_doubtful = may_be_name || says_where_measured(name, dimension);
        if dimension != Dimension::Number && (is_announced || !is_doubtful) {
            return Some((name, unit));
        }
    }
    None
}

/// Whether a unit of this `dimension` belongs to a number at the end of the `name`, as in `at 200 MHz` or `10 deg`.
fn says_where_measured(name: &str, dimension: Dimension) -> bool {
    let last_word = name.rsplit([' ', '=', '@']).next().unwrap_or("");
    last_word.parse::<f64>().is_ok()
        && matches!(dimension, Dimension::Frequency | Dimension::Angle | Dimension::Length)
        && !name.to_lowercase().starts_with("freq")
}

/// The unit in `Level [dBµV] max`, or in `dB(S21)`.
fn unit_within(heading: &str) -> Option<&str> {
    if heading.starts_with("dB(") {
        return Some("dB");
    }
    for after_bracket in heading.split(['[', '(']).skip(1) {
        if let Some((inner, _)) = after_bracket.split_once([']', ')'])
            && Unit::parse(inner).is_ok_and(|unit| unit.dimension != Dimension::Number)
        {
            return Some(inner);
        }
    }
    None
}

/// The unit of a column that LTspice heads with `Freq.`, `time`, `V(node)`, `I(part)` or a quotient of two of these.
pub fn spice_unit(heading: &str) -> Option<&'static str> {
    match heading {
        "Freq." => return Some("Hz"),
        "time" => return Some("s"),
        _ => {}
    }
    let Some((numerator, denominator)) = heading.split_once('/') else {
        return spice_signal(heading).map(Dimension::symbol);
    };
    let dimension = match (spice_signal(numerator)?, spice_signal(denominator)?) {
        (Dimension::Voltage, Dimension::Current) => Dimension::Resistance,
        (Dimension::Current, Dimension::Voltage) => Dimension::Conductance,
        _ => Dimension::Decibel,
    };
    Some(dimension.symbol())
}

/// Whether a term like `V(node)` or `-I(R1)` is a voltage or a current.
fn spice_signal(term: &str) -> Option<Dimension> {
    let (function, argument) = term.trim_start_matches('-').strip_suffix(')')?.split_once('(')?;
    let dimension = match function {
        "V" => Dimension::Voltage,
        "I" | "Ix" | "Ib" | "Ic" | "Ie" | "Id" | "Ig" | "Is" => Dimension::Current,
        _ => return None,
    };
    // `V(mV)` is a heading with its unit, not the voltage of a node.
    let is_unit = Unit::parse(argument).is_ok_and(|unit| unit.dimension == dimension && unit != dimension.into());
    (!is_unit && !argument.contains('(')).then_some(dimension)
}
