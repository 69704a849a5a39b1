//! The lines of a comparison, and the pairing of old and new things by name from which they come.

use std::collections::{BTreeMap, BTreeSet};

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

/// What has one name in the two revisions. At least one of them has it.
pub struct Namesakes<'a, T> {
    pub name: &'a str,
    pub old: Option<&'a T>,
    pub new: Option<&'a T>,
}

impl<T> Namesakes<'_, T> {
    /// What has happened to a thing that is not the same in both revisions.
    pub fn kind_of_change(&self) -> &'static str {
        match (self.old, self.new) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        }
    }
}

/// Every name of the two maps in alphabetical order, with its value in each.
pub fn pair_by_name<'a, T>(old: &'a BTreeMap<String, T>, new: &'a BTreeMap<String, T>) -> Vec<Namesakes<'a, T>> {
    let names: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    names.into_iter().map(|name| Namesakes { name, old: old.get(name), new: new.get(name) }).collect()
}
