//! Compares the findings of two revisions of a table by their numbers. Their wording may change between releases.

use std::collections::{BTreeMap, VecDeque};

use super::measure::Measure;
use super::render::Change;
use super::scenario::ScenarioChange;
use crate::data::notation::short;
use crate::evaluate::Scale;
use crate::report::manifest::{FindingEntry, TableEntry};

/// A finding with one of these numbers describes the solver, whose estimates a release may refine.
const SOLVER_NUMBERS: [&str; 2] = ["estimated_error_db", "unknowns"];

/// A finding with this number follows from a law, and not from the table. Older result folders lack it, which must not
/// count as a changed result.
const ADVICE_NUMBER: &str = "positions_needed";

/// Findings with the same key are paired in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PairingKey<'a> {
    combination: Option<&'a str>,
    number_names: Vec<&'a String>,
}

impl<'a> PairingKey<'a> {
    fn of(finding: &'a FindingEntry) -> Self {
        Self { combination: finding.at.as_deref(), number_names: finding.numbers.keys().collect() }
    }
}

impl ScenarioChange {
    pub fn compare_findings(&mut self, old: &TableEntry, new: &TableEntry, tolerance_db: f64) {
        let mut unpaired: BTreeMap<PairingKey, VecDeque<&FindingEntry>> = BTreeMap::new();
        for finding in &old.findings {
            unpaired.entry(PairingKey::of(finding)).or_default().push_back(finding);
        }
        for finding in &new.findings {
            let Some(earlier) = unpaired.get_mut(&PairingKey::of(finding)).and_then(VecDeque::pop_front) else {
                self.add_finding(new, finding, format!("added: {}", finding.text));
                continue;
            };
            let numbers = changed_numbers(earlier, finding, tolerance_db);
            if !numbers.is_empty() {
                self.add_finding(new, finding, format!("{}: {}", numbers.join(", "), finding.text));
            }
        }
        for finding in unpaired.into_values().flatten() {
            self.add_finding(old, finding, format!("removed: {}", finding.text));
        }
    }

    fn add_finding(&mut self, table: &TableEntry, finding: &FindingEntry, how: String) {
        let (changes, what) = if SOLVER_NUMBERS.iter().any(|&name| finding.numbers.contains_key(name)) {
            (&mut self.notes, "solver")
        } else if finding.numbers.contains_key(ADVICE_NUMBER) {
            (&mut self.notes, "advice")
        } else {
            (&mut self.results, "finding")
        };
        changes.push(Change::new(format!("{}: {what}", table.name), how));
    }
}

/// Such as "mean_deviation 1.3 → 41.3", for each number that moved by more than the tolerance.
fn changed_numbers(old: &FindingEntry, new: &FindingEntry, tolerance_db: f64) -> Vec<String> {
    let mut changed = Vec::new();
    for (name, old_number) in &old.numbers {
        // Paired findings have numbers of the same names.
        let new_number = new.numbers[name];
        if measure(name, new).change_db(old_number.0, new_number.0) > tolerance_db {
            changed.push(format!("{name} {} → {}", short(old_number.0, 6), short(new_number.0, 6)));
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
        Measure::FractionOf { largest: 1.0 }
    } else {
        Measure::Ratio { scale: Scale::Magnitude, floor: 0.0 }
    }
}
