//! One line of a comparison.

use crate::data::text::printable;

/// A thing and what happened to it.
pub struct Change {
    pub what: String,
    pub how: String,
}

pub fn change(what: impl Into<String>, how: impl Into<String>) -> Change {
    Change { what: printable(&what.into()), how: printable(&how.into()) }
}
