//! One heading as a name and a unit.

use super::super::unit::{Dimension, Unit};
use super::meaning::{self, Meaning};

/// A longer heading is a sentence, in which no unit is looked for.
const LONGEST: usize = 80;

/// Splits `f [MHz]`, `f (MHz)`, `f in MHz`, `f/MHz`, `f_MHz` and `f MHz`.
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
    if let Some((name, unit)) = split_at_mark(heading) {
        return (name, Some(unit));
    }
    if heading.len() > 1 && Unit::parse(heading).is_ok_and(|unit| unit.level || unit.dimension == Dimension::Frequency)
    {
        return (heading, Some(heading));
    }
    (heading, unit_within(heading))
}

/// A unit as a script may write it in a name, `V_per_m` or `V_m`, in the usual way.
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

fn split_at_last_bracket(heading: &str) -> Option<(&str, &str)> {
    let inner = heading.strip_suffix([']', ')'])?;
    let mut depth = 1;
    let opening = inner.rfind(|c| {
        depth += i32::from(c == ')' || c == ']') - i32::from(c == '(' || c == '[');
        depth == 0
    })?;
    Some((inner[..opening].trim(), inner[opening + 1..].trim()))
}

fn split_at_mark(heading: &str) -> Option<(&str, &str)> {
    for (index, mark) in heading.match_indices([' ', '/', '_', ',', '\n']) {
        let name = heading[..index].trim_end_matches([' ', '/', ',', '\n']);
        let rest = heading[index + 1..].trim();
        let unit = rest.strip_prefix("in ").or(rest.strip_prefix("IN ")).unwrap_or(rest);
        let parsed = match Unit::parse(&with_slashes(unit)) {
            Ok(parsed) => parsed,
            // `Vpp` is a unit, if one that is refused; only such faults come with advice.
            Err(fault) if !fault.hint.is_empty() && unit.contains('V') => return Some((name, unit)),
            Err(_) => continue,
        };
        let is_announced = mark == "/" || unit != rest;
        // In `probe A`, `R_s` or `Z in` the last word is part of the name.
        let is_name = ["a", "f", "h", "m", "s", "w", "in"].contains(&&*unit.to_lowercase());
        // `at 200 MHz` and `10 deg` say where the column was measured.
        let follows_number = name.rsplit([' ', '=', '@']).next().is_some_and(|word| word.parse::<f64>().is_ok());
        let is_place = follows_number
            && matches!(parsed.dimension, Dimension::Frequency | Dimension::Angle | Dimension::Length)
            && !name.to_lowercase().starts_with("freq");
        if parsed.dimension != Dimension::Number && (is_announced || !(is_name || is_place)) {
            return Some((name, unit));
        }
    }
    None
}

/// The unit in `Level [dBµV] max`, or in `dB(S21)`.
fn unit_within(heading: &str) -> Option<&str> {
    if heading.starts_with("dB(") {
        return Some("dB");
    }
    let bracketed = heading.split(['[', '(']).skip(1).filter_map(|rest| Some(rest.split_once([']', ')'])?.0));
    bracketed.into_iter().find(|inner| Unit::parse(inner).is_ok_and(|unit| unit.dimension != Dimension::Number))
}

/// The unit of a column that LTspice heads with `Freq.`, `time`, `V(node)`, `I(part)` or a quotient of two of these.
pub fn spice_unit(heading: &str) -> Option<&'static str> {
    match heading {
        "Freq." => return Some("Hz"),
        "time" => return Some("s"),
        _ => {}
    }
    let Some((above, below)) = heading.split_once('/') else { return spice_signal(heading) };
    match (spice_signal(above)?, spice_signal(below)?) {
        ("V", "A") => Some("ohm"),
        ("A", "V") => Some("S"),
        _ => Some("dB"),
    }
}

fn spice_signal(term: &str) -> Option<&'static str> {
    let (function, argument) = term.trim_start_matches('-').strip_suffix(')')?.split_once('(')?;
    let dimension = match function {
        "V" => Dimension::Voltage,
        "I" | "Ix" | "Ib" | "Ic" | "Ie" | "Id" | "Ig" | "Is" => Dimension::Current,
        _ => return None,
    };
    // `V(mV)` is a heading with its unit, not the voltage of a node.
    let is_unit = Unit::parse(argument).is_ok_and(|unit| unit.dimension == dimension && unit != dimension.into());
    (!is_unit && !argument.contains('(')).then(|| dimension.symbol())
}
