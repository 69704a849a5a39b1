//! What changed between two result folders.

mod change;
mod findings;
mod measure;
mod render;
mod rows;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::manifest::{TableEntry, VerdictEntry};
use super::{Failure, MANIFEST, Manifest};
use crate::data::text::printable;
use change::{Change, change};
use rows::TableChange;

pub struct Diff {
    scenarios: Vec<ScenarioChange>,
    /// In dB.
    tolerance: f64,
}

#[derive(Default)]
struct ScenarioChange {
    name: String,
    /// Inputs that differ. They explain a change, but are none by themselves.
    inputs: Vec<Change>,
    results: Vec<Change>,
    /// What the solver says of itself. A change in that is none of the results.
    solver_notes: Vec<Change>,
    tables: Vec<TableChange>,
}

/// The result folders at `path`: itself, under an empty name, or those in it.
fn folders(path: &Path) -> Result<BTreeMap<String, PathBuf>, Failure> {
    if path.join(MANIFEST).exists() {
        return Ok([(String::new(), path.to_owned())].into());
    }
    let entries =
        std::fs::read_dir(path).into_iter().flatten().flatten().filter(|entry| entry.path().join(MANIFEST).exists());
    let found: BTreeMap<_, _> =
        entries.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path())).collect();
    let none = || {
        Failure::input(
            format!("{} holds no results", printable(&path.to_string_lossy())),
            "name the `--out` folder of a run, or one scenario's folder in it",
        )
    };
    if found.is_empty() { Err(none()) } else { Ok(found) }
}

/// Every key of two maps, with its value in each.
fn paired<'a, V>(
    old: &'a BTreeMap<String, V>,
    new: &'a BTreeMap<String, V>,
) -> impl Iterator<Item = (&'a String, Option<&'a V>, Option<&'a V>)> {
    old.keys().chain(new.keys()).collect::<BTreeSet<_>>().into_iter().map(|key| (key, old.get(key), new.get(key)))
}

impl Diff {
    /// Values that differ by no more than `tolerance` dB count as equal.
    pub fn of(old: &Path, new: &Path, tolerance: f64) -> Result<Self, Failure> {
        let (mut old, mut new) = (folders(old)?, folders(new)?);
        // One scenario's folder is compared with its namesake among many.
        if old.contains_key("") != new.contains_key("") {
            let (one, many) = if old.contains_key("") { (&mut old, &mut new) } else { (&mut new, &mut old) };
            let name = Manifest::read(&one[""])?.scenario;
            many.retain(|other, _| *other == name);
            *one = [(name, one[""].clone())].into();
        }
        let compare = |(name, old, new): (&String, Option<&PathBuf>, Option<&PathBuf>)| match old.zip(new) {
            Some((old, new)) => ScenarioChange::of(old, new, tolerance),
            None => {
                let results = vec![change("scenario", if old.is_some() { "removed" } else { "added" })];
                Ok(ScenarioChange { name: printable(name), results, ..ScenarioChange::default() })
            }
        };
        Ok(Self { scenarios: paired(&old, &new).map(compare).collect::<Result<_, _>>()?, tolerance })
    }

    pub fn has_changes(&self) -> bool {
        self.scenarios.iter().any(|scenario| !scenario.results.is_empty())
    }
}

impl ScenarioChange {
    fn of(old_folder: &Path, new_folder: &Path, tolerance: f64) -> Result<Self, Failure> {
        let (old, new) = (Manifest::read(old_folder)?, Manifest::read(new_folder)?);
        let mut inputs = Vec::new();
        let mut results = Vec::new();
        let mut solver_notes = Vec::new();
        let mut tables = Vec::new();
        inputs.extend(
            (old.emcouple != new.emcouple).then(|| change("emcouple", format!("{} → {}", old.emcouple, new.emcouple))),
        );
        for (file, old, new) in paired(&old.inputs, &new.inputs).filter(|(_, old, new)| old != new) {
            inputs.push(change(
                format!("file {file}"),
                if old.is_none() {
                    "added"
                } else if new.is_none() {
                    "removed"
                } else {
                    "changed"
                },
            ));
        }
        for (key, old, new) in paired(&old.settings, &new.settings).filter(|(_, old, new)| old != new) {
            let shown = |value: Option<&String>| {
                value.map_or("(none)".into(), |value| super::chart::canvas::fitted(value, 60.0, 1.0))
            };
            inputs.push(change(key, format!("{} → {}", shown(old), shown(new))));
        }

        let verdicts = |manifest: &Manifest| -> BTreeMap<String, VerdictEntry> {
            manifest.verdicts.iter().map(|verdict| (verdict.output.clone(), verdict.clone())).collect()
        };
        let same = |old: &VerdictEntry, new: &VerdictEntry| {
            old.exceeded == new.exceeded
                && (old.margin_db.0 == new.margin_db.0 || (old.margin_db.0 - new.margin_db.0).abs() <= tolerance)
        };
        for (output, old, new) in paired(&verdicts(&old), &verdicts(&new))
            .filter(|(_, old, new)| !old.zip(*new).is_some_and(|(old, new)| same(old, new)))
        {
            let shown = |verdict: Option<&VerdictEntry>| {
                verdict.map_or("no limit".into(), |verdict| format!("{} ({})", verdict.word(), verdict.margin()))
            };
            results.push(change(format!("limit of {output}"), format!("{} → {}", shown(old), shown(new))));
        }
        let entries = |manifest: &Manifest| -> BTreeMap<String, TableEntry> {
            manifest.tables.iter().map(|table| (table.name.clone(), table.clone())).collect()
        };
        for (name, old, new) in paired(&entries(&old), &entries(&new)) {
            let Some((old, new)) = old.zip(new) else {
                results.push(change(format!("output {name}"), if old.is_some() { "removed" } else { "added" }));
                continue;
            };
            tables.extend(rows::compare((old_folder, old), (new_folder, new), tolerance, &mut results)?);
            let findings = findings::compare(old, new, tolerance);
            results.extend(findings.results);
            solver_notes.extend(findings.solver_notes);
        }
        Ok(Self { name: printable(&new.scenario), inputs, results, solver_notes, tables })
    }
}
