//! What changed between two result folders. Scenarios of the same name are compared.

mod curves;
mod findings;
mod measure;
mod render;
mod rows;
mod scenario;
mod stored_table;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::file_names::MANIFEST;
use super::manifest::Manifest;
use crate::data::text::{printable, printable_path};
use crate::evaluate::Failure;
use render::{Change, pair_by_name};
use scenario::ScenarioChange;

pub struct Diff {
    scenarios: Vec<ScenarioChange>,
    tolerance_db: f64,
}

impl Diff {
    /// Values that differ by no more than `tolerance_db` count as equal.
    pub fn of(old: &Path, new: &Path, tolerance_db: f64) -> Result<Self, Failure> {
        use ResultFolders::{Many, One};
        let scenarios = match (ResultFolders::at(old)?, ResultFolders::at(new)?) {
            (One(old), One(new)) => vec![ScenarioChange::of(&old, &new, tolerance_db)?],
            (Many(old), Many(new)) => compare_by_name(&old, &new, tolerance_db)?,
            // One scenario's folder is compared only with its namesake among many.
            (One(old), Many(mut new)) => {
                let old = by_scenario_name(old)?;
                new.retain(|name, _| old.contains_key(name));
                compare_by_name(&old, &new, tolerance_db)?
            }
            (Many(mut old), One(new)) => {
                let new = by_scenario_name(new)?;
                old.retain(|name, _| new.contains_key(name));
                compare_by_name(&old, &new, tolerance_db)?
            }
        };
        Ok(Self { scenarios, tolerance_db })
    }

    pub fn has_changes(&self) -> bool {
        self.scenarios.iter().any(ScenarioChange::has_changed_results)
    }
}

type FoldersByName = BTreeMap<String, PathBuf>;

/// What a path that the user gave holds.
enum ResultFolders {
    /// It is the folder of one scenario.
    One(PathBuf),
    /// It is the `--out` folder of a run.
    Many(FoldersByName),
}

impl ResultFolders {
    fn at(path: &Path) -> Result<Self, Failure> {
        if path.join(MANIFEST).exists() {
            return Ok(Self::One(path.to_owned()));
        }
        let mut folders = FoldersByName::new();
        if let Ok(entries) = fs::read_dir(path) {
            for entry in entries.flatten() {
                if entry.path().join(MANIFEST).exists() {
                    folders.insert(entry.file_name().to_string_lossy().into_owned(), entry.path());
                }
            }
        }
        if folders.is_empty() {
            return Err(Failure::input(
                format!("{} holds no results", printable_path(path)),
                "name the `--out` folder of a run, or one scenario's folder in it",
            ));
        }
        Ok(Self::Many(folders))
    }
}

fn by_scenario_name(folder: PathBuf) -> Result<FoldersByName, Failure> {
    let name = Manifest::read(&folder)?.scenario;
    Ok(FoldersByName::from([(name, folder)]))
}

fn compare_by_name(
    old: &FoldersByName,
    new: &FoldersByName,
    tolerance_db: f64,
) -> Result<Vec<ScenarioChange>, Failure> {
    let mut scenarios = Vec::new();
    for folders in pair_by_name(old, new) {
        if let (Some(old), Some(new)) = (folders.old, folders.new) {
            scenarios.push(ScenarioChange::of(old, new, tolerance_db)?);
        } else {
            let results = vec![Change::new("scenario", folders.kind_of_change())];
            scenarios.push(ScenarioChange { name: printable(folders.name), results, ..ScenarioChange::default() });
        }
    }
    Ok(scenarios)
}
