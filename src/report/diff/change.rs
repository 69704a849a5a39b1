//! One line of a comparison.

use crate::data::text::printable;

/// A thing and what happened to it.
pub struct Change {
    pub what: String,
    pub how: String,
}

impl Change {
    pub fn new(what: impl AsRef<str>, how: impl AsRef<str>) -> Self {
        Self { what: printable(what.as_ref()), how: printable(how.as_ref()) }
    }

    /// A change that reads "old → new".
    pub fn from_to(what: impl AsRef<str>, old: &str, new: &str) -> Self {
        Self::new(what, format!("{old} → {new}"))
    }
}
