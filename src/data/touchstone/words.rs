//! The numbers of a Touchstone file, and faults that point at its words.

use crate::data::fault::Fault;
use crate::data::quantity::LARGEST;
use crate::data::text::quoted;

/// A number with a decimal point or comma, and with E or Fortran's D before its exponent.
pub fn as_number(word: &str) -> Option<f64> {
    let value: f64 = word.parse().or_else(|_| word.replace(',', ".").replace(['d', 'D'], "e").parse()).ok()?;
    // An exact 0 is −inf in dB.
    (value.abs() <= LARGEST || value == f64::NEG_INFINITY).then_some(value)
}

/// The number that a `word` of the file's `text` must be.
pub fn number(text: &str, word: &str) -> Result<f64, Fault> {
    as_number(word).ok_or_else(|| {
        let cause = format!("{} is not a number", quoted(word));
        fault_at(text, word, cause, "numbers are set apart by spaces, and a comment starts with `!`")
    })
}

/// A fault at a `part` of the file's `text`.
pub fn fault_at(text: &str, part: &str, cause: impl Into<String>, hint: &str) -> Fault {
    Fault::new(cause, hint).at_slice(text, part)
}
