//! The number in a table's cell.

use std::ops::ControlFlow;

use super::records::Separator;
use crate::data::Fault;
use crate::data::quantity::{Amount, is_group_mark, starts_as_number, without_sign};
use crate::data::text::quoted;
use crate::data::unit::Dimension;
use crate::data::workbook::{UNSAVED_FORMULA, unsaved_formula};
use crate::numerics::complex::{self, Complex};

/// A table's decimal mark. The other of the two may then set thousands apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decimal {
    Point,
    Comma,
    /// Nothing in the table tells what the comma in `1,500` is.
    Unknown,
}

impl Decimal {
    fn mark(self) -> char {
        match self {
            Self::Point | Self::Unknown => '.',
            Self::Comma => ',',
        }
    }

    fn thousands_mark(self) -> char {
        match self {
            Self::Point | Self::Unknown => ',',
            Self::Comma => '.',
        }
    }
}

/// The number in a cell.
pub struct CellNumber {
    pub value: f64,
    /// Set if the cell has a unit of its own, like `80 MHz`. The value has then been converted as an [`Amount`] is.
    pub dimension: Option<Dimension>,
}

/// Whether a cell is a number by either decimal mark. A formula without its value counts, so that its row and its
/// column are not passed over.
pub fn is_number(text: &str) -> bool {
    let is_real = starts_as_number(text) && (read(text, Decimal::Point).is_ok() || read(text, Decimal::Comma).is_ok());
    is_real || phasor(text).is_some() || text == UNSAVED_FORMULA
}

/// A complex number as LTspice writes it: `(-39.5dB,-45°)`, or its real and imaginary part like `7.5e-3,-7.5e-3`.
pub fn phasor(text: &str) -> Option<Complex> {
    match text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        Some(inside) => polar_phasor(inside),
        None => cartesian_phasor(text),
    }
}

fn polar_phasor(text: &str) -> Option<Complex> {
    let (level, angle) = text.split_once("dB,")?;
    // The sign for degrees depends on the code page.
    let degrees = finite_number(angle.trim_end_matches(|character: char| !character.is_ascii()))?;
    let value = complex::cis(degrees.to_radians()) * libm::exp10(finite_number(level)? / 20.0);
    value.is_finite().then_some(value)
}

fn cartesian_phasor(text: &str) -> Option<Complex> {
    let (real, imaginary) = text.split_once(',')?;
    // Only the exponents tell these from a number with a decimal comma.
    if !real.contains(['e', 'E']) || !imaginary.contains(['e', 'E']) {
        return None;
    }
    Some(Complex::new(finite_number(real)?, finite_number(imaginary)?))
}

fn finite_number(text: &str) -> Option<f64> {
    text.trim().parse::<f64>().ok().filter(|number| number.is_finite())
}

/// Whether a sheet's cell was stored as a number and has a decimal point, whatever mark those typed as text have.
/// Unpacking a workbook never writes three decimals, which could be a group of thousands.
pub fn is_stored_number(text: &str) -> bool {
    text.split_once('.').is_some_and(|(_, decimals)| decimals.len() != 3) && text.parse::<f64>().is_ok()
}

/// The decimal mark with which a cell is a number: `Unknown` if it is one with either, and `None` if with neither.
fn decimal_shown_by(cell: &str) -> Option<Decimal> {
    match (read(cell, Decimal::Point), read(cell, Decimal::Comma)) {
        (Ok(_), Err(_)) => Some(Decimal::Point),
        (Err(_), Ok(_)) => Some(Decimal::Comma),
        (Ok(_), Ok(_)) => Some(Decimal::Unknown),
        (Err(_), Err(_)) => None,
    }
}

/// The decimal mark of those numbers in a sheet that were typed as text.
pub fn find_typed_decimal(text: &str) -> Decimal {
    let mut found = Decimal::Point;
    for cell in text.split(['\t', '\n']).filter(|cell| cell.contains(',')) {
        match decimal_shown_by(cell) {
            Some(Decimal::Unknown) => found = Decimal::Unknown,
            Some(certain) => return certain,
            None => {}
        }
    }
    found
}

/// The decimal mark of the first number that leaves no doubt about it, in the rows from the byte `body` on.
pub fn find_decimal(text: &str, body: usize, separator: Separator) -> Decimal {
    // Where commas set the cells apart, only a quoted cell can have one inside.
    let needed_for_comma = if separator == Separator::COMMA { '"' } else { ',' };
    if !text[body..].contains(needed_for_comma) {
        return Decimal::Point;
    }
    let search = separator.each_record(text, body, |_, cells| {
        for cell in cells.iter().filter(|cell| cell.contains(['.', ','])) {
            if let Some(certain @ (Decimal::Point | Decimal::Comma)) = decimal_shown_by(cell) {
                return ControlFlow::Break(certain);
            }
        }
        ControlFlow::Continue(())
    });
    search.break_value().unwrap_or(Decimal::Unknown)
}

/// Reads the number in a cell of a table with this `decimal` mark.
pub fn read(text: &str, decimal: Decimal) -> Result<CellNumber, Fault> {
    let plain = if decimal == Decimal::Comma { parse_with_comma(text) } else { text.parse().ok() };
    match plain {
        Some(value) if value.is_finite() => Ok(CellNumber { value, dimension: None }),
        _ => read_with_thousands_or_unit(text, decimal),
    }
}

/// A plain number with a decimal comma. It is read without allocating, since a table may have millions.
fn parse_with_comma(text: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let swapped = buffer.get_mut(..text.len())?;
    for (target, byte) in swapped.iter_mut().zip(text.bytes()) {
        *target = match byte {
            b',' => b'.',
            b'.' => b',',
            other => other,
        };
    }
    str::from_utf8(swapped).ok()?.parse().ok()
}

fn read_with_thousands_or_unit(text: &str, decimal: Decimal) -> Result<CellNumber, Fault> {
    if text == UNSAVED_FORMULA {
        return Err(unsaved_formula());
    }
    let not_a_number = || format!("{} is not a number", quoted(text));
    if !starts_as_number(text) {
        let cause = if text.is_empty() { "this cell is empty".into() } else { not_a_number() };
        return Err(Fault::new(cause, "fill it in, remove the row, or start the row with `#`"));
    }
    let mark = decimal.mark();
    let thousands_mark = decimal.thousands_mark();
    if text.matches(thousands_mark).count() > count_marks_between_thousands(text, thousands_mark) {
        let cause = format!("{} does not use the decimal mark `{mark}` of the other numbers", quoted(text));
        return Err(Fault::new(cause, "use one decimal mark throughout"));
    }
    if decimal == Decimal::Unknown && text.contains(',') {
        let cause = format!("{} is ambiguous: the comma could mark decimals or thousands", quoted(text));
        return Err(Fault::new(cause, "set `decimal: comma` or `decimal: point` beside the file's name"));
    }
    let plain = text.replace(thousands_mark, "").replace(mark, ".");
    let Ok(Amount { value, dimension }) = Amount::parse(&plain) else {
        return Err(Fault::new(not_a_number(), "correct it, or start the row with `#`"));
    };
    Ok(CellNumber { value, dimension: (dimension != Dimension::Number).then_some(dimension) })
}

/// How often `mark` stands in the whole part of a number, or 0 unless it makes groups of three digits there.
fn count_marks_between_thousands(number: &str, mark: char) -> usize {
    let ends_whole_part =
        |character: char| !character.is_ascii_digit() && character != mark && !is_group_mark(character);
    let whole_part = without_sign(number).split(ends_whole_part).next().unwrap_or("").trim_end();
    let mut groups = whole_part.split(mark);
    let first = groups.next().unwrap_or("");
    let is_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == 3);
    if is_grouped { whole_part.matches(mark).count() } else { 0 }
}
