//! Compares the findings of two revisions of a table by their numbers. Their wording may change between releases.

use std::collections::{BTreeMap, VecDeque};

use super::super::manifest::{FindingEntry, TableEntry};
use super::change::{Change, change};
use super::measure::Measure;
use crate::data::notation::short;
use crate::evaluate::Scale;

/// A finding with one of these numbers describes the solver, whose estimates a release may refine.
const SOLVER_NUMBERS: [&str; 2] = ["estimated_error_db", "unknowns"];

#[derive(Default)]
pub struct FindingChanges {
    pub results: Vec<Change>,
    pub solver_notes: Vec<Change>,
}

impl FindingChanges {
    fn add(&mut self, table: &TableEntry, finding: &FindingEntry, how: String) {
        if SOLVER_NUMBERS.iter().any(|&name| finding.numbers.contains_key(name)) {
            self.solver_notes.push(change(format!("{}: solver", table.name), how));
        } else {
            self.results.push(change(format!("{}: finding", table.name), how));
        }
    }
}

/// Findings with the same key are paired in their order.
fn key(finding: &FindingEntry) -> (Option<&str>, Vec<&str>) {
    (finding.at.as_deref(), finding.numbers.keys().map(String::as_str).collect())
}

pub fn compare(old: &TableEntry, new: &TableEntry, tolerance: f64) -> FindingChanges {
    let mut unpaired: BTreeMap<_, VecDeque<&FindingEntry>> = BTreeMap::new();
    for finding in &old.findings {
        unpaired.entry(key(finding)).or_default().push_back(finding);
    }
    let mut changes = FindingChanges::default();
    for finding in &new.findings {
        let Some(earlier) = unpaired.get_mut(&key(finding)).and_then(VecDeque::pop_front) else {
            changes.add(new, finding, format!("added: {}", finding.text));
            continue;
        };
        let numbers = changed_numbers(earlier, finding, tolerance);
        if !numbers.is_empty() {
            changes.add(new, finding, format!("{}: {}", numbers.join(", "), finding.text));
        }
    }
    for finding in unpaired.into_values().flatten() {
        changes.add(old, finding, format!("removed: {}", finding.text));
    }
    changes
}

/// Such as "mean_deviation 1.3 → 41.3", for each number that moved by more than the tolerance.
fn changed_numbers(old: &FindingEntry, new: &FindingEntry, tolerance: f64) -> Vec<String> {
    let mut changed = Vec::new();
    for ((name, was), is) in old.numbers.iter().zip(new.numbers.values()) {
        if measure(name, new).change_db(was.0, is.0) > tolerance {
            changed.push(format!("{name} {} → {}", short(was.0, 6), short(is.0, 6)));
        }
    }
    changed
}

/// `results.json` gives a finding's numbers no unit, so their names have to tell what they are.
fn measure(name: &str, finding: &FindingEntry) -> Measure {
    // A deviation is in dB unless its column has no ratio, which only the text shows.
    let is_level = name.ends_with("_db") || (name.ends_with("_deviation") && finding.text.contains(" dB"));
    let is_probability = name.starts_with("ks_") || name.starts_with("share_");
    if is_level {
        Measure::Level { floor: f64::NEG_INFINITY }
    } else if is_probability {
        Measure::ShareOf { largest: 1.0 }
    } else {
        Measure::Ratio { scale: Scale::Magnitude, floor: 0.0 }
    }
}
