//! Pairs the things of an old and a new revision by their names.

use std::collections::{BTreeMap, BTreeSet};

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
