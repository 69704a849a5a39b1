//! Compares two revisions of one scenario's results.

use std::collections::BTreeMap;
use std::path::Path;

use super::curves::ChangedCurves;
use super::render::{Change, pair_by_name};
use super::rows;
use super::stored_table::StoredTable;
use crate::data::text::printable;
use crate::evaluate::Failure;
use crate::report::drawing::shortened_to_fit;
use crate::report::manifest::{Manifest, TableEntry, VerdictEntry};

/// A setting's value is cut off at this width, in multiples of the font size.
const WIDEST_SETTING: f64 = 60.0;

#[derive(Default)]
pub struct ScenarioChange {
    pub name: String,
    /// Inputs that differ. They explain a change of the results, but do not count as one.
    pub inputs: Vec<Change>,
    pub results: Vec<Change>,
    /// Changes in what the solver says of itself, and in advice. These do not count either.
    pub notes: Vec<Change>,
    /// The curves of each table that changed.
    pub tables: Vec<ChangedCurves>,
}

impl ScenarioChange {
    pub fn of(old_folder: &Path, new_folder: &Path, tolerance_db: f64) -> Result<Self, Failure> {
        let old = Manifest::read(old_folder)?;
        let new = Manifest::read(new_folder)?;
        let mut scenario = Self {
            name: printable(&new.scenario),
            inputs: changed_inputs(&old, &new),
            results: changed_verdicts(&old, &new, tolerance_db),
            ..Self::default()
        };
        for tables in pair_by_name(&tables_by_name(&old), &tables_by_name(&new)) {
            if let (Some(old_entry), Some(new_entry)) = (tables.old, tables.new) {
                let old_table = StoredTable::read(old_folder, old_entry)?;
                let new_table = StoredTable::read(new_folder, new_entry)?;
                scenario.compare_tables(&old_table, &new_table, tolerance_db);
            } else {
                scenario.results.push(Change::new(format!("output {}", tables.name), tables.kind_of_change()));
            }
        }
        Ok(scenario)
    }

    pub fn has_changed_results(&self) -> bool {
        !self.results.is_empty()
    }

    fn compare_tables(&mut self, old: &StoredTable, new: &StoredTable, tolerance_db: f64) {
        let rows = rows::compare(old, new, tolerance_db);
        if !rows.changes.is_empty() {
            self.results.extend(rows.changes);
            self.tables.extend(ChangedCurves::through(rows.worst_cells, old, new));
        }
        self.compare_findings(old.entry, new.entry, tolerance_db);
    }
}

fn tables_by_name(manifest: &Manifest) -> BTreeMap<String, &TableEntry> {
    manifest.tables.iter().map(|table| (table.name.clone(), table)).collect()
}

fn changed_inputs(old: &Manifest, new: &Manifest) -> Vec<Change> {
    let mut changes = Vec::new();
    if old.emcouple != new.emcouple {
        changes.push(Change::from_to("emcouple", &old.emcouple, &new.emcouple));
    }
    for hashes in pair_by_name(&old.inputs, &new.inputs) {
        if hashes.old != hashes.new {
            changes.push(Change::new(format!("file {}", hashes.name), hashes.kind_of_change()));
        }
    }
    for settings in pair_by_name(&old.settings, &new.settings) {
        if settings.old != settings.new {
            changes.push(Change::from_to(settings.name, &setting_text(settings.old), &setting_text(settings.new)));
        }
    }
    changes
}

fn setting_text(value: Option<&String>) -> String {
    match value {
        Some(value) => shortened_to_fit(value, WIDEST_SETTING, 1.0),
        None => "(none)".into(),
    }
}

fn changed_verdicts(old: &Manifest, new: &Manifest, tolerance_db: f64) -> Vec<Change> {
    let mut changes = Vec::new();
    for verdicts in pair_by_name(&verdicts_by_output(old), &verdicts_by_output(new)) {
        if let (Some(old), Some(new)) = (verdicts.old, verdicts.new)
            && is_same_verdict(old, new, tolerance_db)
        {
            continue;
        }
        let old_text = verdict_text(verdicts.old.copied());
        let new_text = verdict_text(verdicts.new.copied());
        changes.push(Change::from_to(format!("limit of {}", verdicts.name), &old_text, &new_text));
    }
    changes
}

fn verdicts_by_output(manifest: &Manifest) -> BTreeMap<String, &VerdictEntry> {
    manifest.verdicts.iter().map(|verdict| (verdict.output.clone(), verdict)).collect()
}

fn is_same_verdict(old: &VerdictEntry, new: &VerdictEntry, tolerance_db: f64) -> bool {
    let old_margin = old.least_margin_db();
    let new_margin = new.least_margin_db();
    // Two infinite margins are equal, although their difference is not a number.
    let is_same_margin = old_margin == new_margin || (old_margin - new_margin).abs() <= tolerance_db;
    old.standing().words() == new.standing().words() && is_same_margin && old.yield_phrase() == new.yield_phrase()
}

fn verdict_text(verdict: Option<&VerdictEntry>) -> String {
    match verdict {
        Some(verdict) => match verdict.yield_phrase() {
            Some(phrase) => format!("{}, {phrase}, margin {}", verdict.standing().words(), verdict.least_margin()),
            None => format!("{} ({})", verdict.standing().words(), verdict.least_margin()),
        },
        None => "no limit".into(),
    }
}
