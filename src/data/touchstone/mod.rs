//! Touchstone files, versions 1 and 2.

mod comments;
mod header;
mod network;
mod order;
mod reader;
#[cfg(test)]
mod tests;
mod waves;

use super::Fault;
use super::quantity::LARGEST;
use super::text::quoted;

pub use network::Network;

impl Network {
    /// Reads a file's `text`. Version 1 has the number of ports in the file's `extension`.
    pub fn parse(text: &str, extension: &str) -> Result<Self, Fault> {
        reader::read(text, extension)
    }
}

/// A number with a decimal point or comma, and with E or Fortran's D before its exponent.
fn as_number(word: &str) -> Option<f64> {
    let value: f64 = word.parse().or_else(|_| word.replace(',', ".").replace(['d', 'D'], "e").parse()).ok()?;
    // An exact 0 is −inf in dB.
    (value.abs() <= LARGEST || value == f64::NEG_INFINITY).then_some(value)
}

/// The number that a `word` of the file's `text` must be.
fn number(text: &str, word: &str) -> Result<f64, Fault> {
    as_number(word).ok_or_else(|| {
        let cause = format!("{} is not a number", quoted(word));
        fault_at(text, word, cause, "numbers are set apart by spaces, and a comment starts with `!`")
    })
}

/// A fault at a `part` of the file's `text`.
fn fault_at(text: &str, part: &str, cause: impl Into<String>, hint: &str) -> Fault {
    Fault::new(cause, hint).at_slice(text, part)
}
