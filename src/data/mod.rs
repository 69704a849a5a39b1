//! Reads and writes what people type and instruments export: text, numbers with units, tables, workbooks,
//! Touchstone files, SPICE cards.

mod dimension;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
pub mod notation;
pub mod quantity;
pub mod spice;
pub mod table;
pub mod text;
pub mod touchstone;
pub mod unit;
pub mod workbook;

use std::ops::Range;

pub use text::quoted;

/// What is wrong with a text.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// The bytes at fault; `None` if the fault is one of the whole text.
    pub place: Option<Range<usize>>,
    pub cause: String,
    /// How to mend it. It is empty if only the caller knows what was expected.
    pub hint: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into(), hint: hint.into() }
    }

    pub fn at(self, place: Range<usize>) -> Self {
        Self { place: Some(place), ..self }
    }

    /// Points at `part`, which is a slice of the `whole` text.
    pub fn at_slice(self, whole: &str, part: &str) -> Self {
        Self { place: place_in(whole, part), ..self }
    }
}

/// Where `part`, a slice of `whole`, lies in it; `None` if it is from another string.
pub fn place_in(whole: &str, part: &str) -> Option<Range<usize>> {
    let start = (part.as_ptr() as usize).checked_sub(whole.as_ptr() as usize)?;
    let end = start + part.len();
    (end <= whole.len()).then_some(start..end)
}
