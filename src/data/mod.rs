//! Reads and writes what people type and instruments export: text, numbers with units, tables, workbooks,
//! Touchstone files.

#[cfg(any(test, fuzzing))]
pub mod fuzz;
pub mod notation;
pub mod quantity;
pub mod table;
pub mod text;
pub mod touchstone;
pub mod unit;
pub mod workbook;

use std::ops::Range;

/// What is wrong with a text.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// The bytes at fault, where that says more than the whole.
    pub place: Option<Range<usize>>,
    pub cause: String,
    pub hint: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into(), hint: hint.into() }
    }

    pub fn at(self, place: Range<usize>) -> Self {
        Self { place: Some(place), ..self }
    }
}

/// Where `part`, a slice of `whole`, lies in it; `None` if it is from another string.
pub fn place_in(whole: &str, part: &str) -> Option<Range<usize>> {
    let start = (part.as_ptr() as usize).checked_sub(whole.as_ptr() as usize)?;
    (start + part.len() <= whole.len()).then(|| start..start + part.len())
}

/// A user's text for a message: in backticks, on one line and not too long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).collect();
    format!("`{}{}`", text::printable(&shown), if shown.len() < text.len() { "…" } else { "" })
}
