//! The number in a table's cell.

use super::super::quantity::{Amount, is_group_mark, is_minus, starts_as_number};
use super::super::unit::Dimension;
use super::super::{Fault, quoted};
use super::records::Separator;
use crate::numerics::complex::{self, Complex};

/// A table's decimal mark. The other of the two may then set thousands apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decimal {
    Point,
    Comma,
    /// Nothing in the table tells what the comma in `1,500` is.
    Unknown,
}

/// Whether a cell is a number by either decimal mark.
pub fn is_number(text: &str) -> bool {
    let is_real = || [Decimal::Point, Decimal::Comma].into_iter().any(|decimal| read(text, decimal).is_ok());
    (starts_as_number(text) && is_real()) || phasor(text).is_some()
}

/// A complex number as LTspice writes it: `(-39.5dB,-45°)`, or its real and imaginary part like `7.5e-3,-7.5e-3`.
pub fn phasor(text: &str) -> Option<Complex> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    if let Some(polar) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        let (level, angle) = polar.split_once("dB,")?;
        // The sign for degrees depends on the code page.
        let degrees = number(angle.trim_end_matches(|c: char| !c.is_ascii()))?;
        let value = complex::cis(degrees.to_radians()) * libm::exp10(number(level)? / 20.0);
        return value.is_finite().then_some(value);
    }
    let (real, imaginary) = text.split_once(',')?;
    // Only the exponents tell these from a number with a decimal comma.
    let has_exponents = real.contains(['e', 'E']) && imaginary.contains(['e', 'E']);
    if has_exponents { Some(Complex::new(number(real)?, number(imaginary)?)) } else { None }
}

/// Whether a sheet's cell has a decimal point, whatever mark the numbers have that were typed as text.
/// A stored number is never written with three decimals, which could be a group of thousands.
pub fn is_stored_number(text: &str) -> bool {
    text.split_once('.').is_some_and(|(_, decimals)| decimals.len() != 3) && text.parse::<f64>().is_ok()
}

/// The mark of those numbers in a sheet that were typed as text.
pub fn find_typed_decimal(text: &str) -> Decimal {
    let mut found = Decimal::Point;
    for cell in text.split(['\t', '\n']).filter(|cell| cell.contains(',')) {
        match (read(cell, Decimal::Point), read(cell, Decimal::Comma)) {
            (Ok(_), Err(_)) => return Decimal::Point,
            (Err(_), Ok(_)) => return Decimal::Comma,
            (Ok(_), Ok(_)) => found = Decimal::Unknown,
            (Err(_), Err(_)) => {}
        }
    }
    found
}

/// The mark that the first number to leave no doubt uses.
pub fn find_decimal(text: &str, body: usize, separator: Separator) -> Decimal {
    if !text[body..].contains(if separator == Separator::Mark(b',') { '"' } else { ',' }) {
        return Decimal::Point;
    }
    let mut found = None;
    separator.each_record(text, body, |_, cells| {
        let decides = |cell: &&str| match [Decimal::Point, Decimal::Comma].map(|decimal| read(cell, decimal).is_ok()) {
            [true, false] => Some(Decimal::Point),
            [false, true] => Some(Decimal::Comma),
            _ => None,
        };
        found = cells.iter().filter(|cell| cell.contains(['.', ','])).find_map(decides);
        found.is_none()
    });
    found.unwrap_or(Decimal::Unknown)
}

/// A plain number with a decimal comma, read without allocating.
fn with_comma(text: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let swapped = buffer.get_mut(..text.len())?;
    for (swapped, byte) in swapped.iter_mut().zip(text.bytes()) {
        *swapped = match byte {
            b',' => b'.',
            b'.' => b',',
            other => other,
        };
    }
    str::from_utf8(swapped).ok()?.parse().ok()
}

/// The cell's number and, if it carries a unit, that unit's dimension.
pub fn read(text: &str, decimal: Decimal) -> Result<(f64, Option<Dimension>), Fault> {
    let plain = if decimal == Decimal::Comma { with_comma(text) } else { text.parse().ok() };
    if let Some(number) = plain.filter(|number: &f64| number.is_finite()) {
        return Ok((number, None));
    }
    if !starts_as_number(text) {
        let cause =
            if text.is_empty() { "this cell is empty".into() } else { format!("{} is not a number", quoted(text)) };
        return Err(Fault::new(cause, "fill it in, remove the row, or start the row with `#`"));
    }
    let (mark, other) = if decimal == Decimal::Comma { (',', '.') } else { ('.', ',') };
    let unsigned = text.trim_start_matches(|c| c == '+' || is_minus(c));
    let whole = unsigned
        .split(|c: char| !c.is_ascii_digit() && c != other && !is_group_mark(c))
        .next()
        .unwrap_or("")
        .trim_end();
    let mut groups = whole.split(other);
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    let grouped = leads && groups.all(|group| group.len() == 3);
    if text.matches(other).count() > if grouped { whole.matches(other).count() } else { 0 } {
        let cause = format!("{} does not use the decimal mark `{mark}` of the other numbers", quoted(text));
        return Err(Fault::new(cause, "use one decimal mark throughout"));
    }
    if decimal == Decimal::Unknown && text.contains(',') {
        let cause = format!("{} is ambiguous: the comma could mark decimals or thousands", quoted(text));
        return Err(Fault::new(cause, "set `decimal: comma` or `decimal: point` beside the file's name"));
    }
    let not_a_number =
        |_| Fault::new(format!("{} is not a number", quoted(text)), "correct it, or start the row with `#`");
    let Amount { value, dimension } =
        Amount::parse(&text.replace(other, "").replace(mark, ".")).map_err(not_a_number)?;
    Ok((value, (dimension != Dimension::Number).then_some(dimension)))
}
