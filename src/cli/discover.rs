//! Finds the scenarios that paths name, and plans their runs.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::data::quoted;
use crate::data::text::printable_path;
use crate::evaluate::{Failure, OpenScenario, Plan};
use crate::report::{MANIFEST, PAGE};
use crate::scenario::{Diagnostic, Override, Scenario, TRIAL, choices, is_library, scenario_name};

pub struct FoundScenario {
    pub path: PathBuf,
    /// The file's stem, which names its result folder.
    pub name: String,
    /// Why it cannot have a result folder of that name.
    pub name_error: Option<Diagnostic>,
}

impl FoundScenario {
    /// It is refused if it can have no result folder.
    pub fn open(&self) -> Result<OpenScenario, Failure> {
        match &self.name_error {
            Some(error) => Err(Failure::Input(vec![error.clone()])),
            None => Ok(OpenScenario::new(&self.path)),
        }
    }

    /// The plan of a run that is split into so many `shards`.
    pub fn plan_in_shards(&self, overrides: &[Override], shards: usize) -> Result<Plan, Failure> {
        self.open()?.plan(overrides, shards).map_err(Failure::Input)
    }
}

#[derive(Default)]
pub struct Discovery {
    pub scenarios: Vec<FoundScenario>,
    /// Every folder that was searched.
    pub folders: BTreeSet<PathBuf>,
}

/// The scenarios at `paths`. A folder gives its YAML files, except those that only hold definitions to include.
pub fn discover(paths: &[PathBuf]) -> Discovery {
    let mut discovery = Discovery::default();
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            let below = files_in_new_folders(path, &mut discovery.folders);
            files.extend(below.into_iter().filter(|file| is_scenario(file)));
        } else {
            files.push(path.clone());
        }
    }

    // A file that is reached twice counts once. A link to it under another name is a scenario of its own.
    let mut seen = BTreeSet::new();
    for path in files {
        let stem = path.file_stem().map(ToOwned::to_owned);
        if seen.insert((real_path(&path), stem)) {
            discovery.scenarios.push(FoundScenario { name: scenario_name(&path), path, name_error: None });
        }
    }
    note_name_errors(&mut discovery.scenarios);
    discovery
}

/// The scenarios at `paths`, if there are any, and if each of the `overrides` is of use to one of them.
pub fn discover_checked(paths: &[PathBuf], overrides: &[Override]) -> Result<Discovery, Failure> {
    let discovery = discover(paths);
    if discovery.scenarios.is_empty() {
        let places: Vec<String> = paths.iter().map(|path| printable_path(path)).collect();
        let cause = format!("there is no scenario in {}", places.join(", "));
        return Err(Failure::input(cause, "a scenario is a .yaml file with `outputs`; `emcouple init` writes one"));
    }
    discovery.check_overrides(overrides)?;
    Ok(discovery)
}

/// The files in a folder and below, in order. Hidden entries, result folders and caches are passed over.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    files_in_new_folders(folder, &mut BTreeSet::new())
}

/// The files in a folder and below. It passes over the `searched` folders and adds to them, so that a circle of links ends.
fn files_in_new_folders(folder: &Path, searched: &mut BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let is_new = searched.insert(real_path(folder));
    if !is_new {
        return Vec::new();
    }
    let mut files = Vec::new();
    for path in sorted_entries(folder) {
        if is_hidden(&path) {
            continue;
        }
        if !path.is_dir() {
            files.push(path);
        } else if !is_generated_folder(&path) {
            files.extend(files_in_new_folders(&path, searched));
        }
    }
    files
}

/// The absolute path without links, or the path as it is if nothing is there.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The lock files and backups of editors count as hidden too.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '#', '~']))
}

fn is_generated_folder(folder: &Path) -> bool {
    let holds_results = folder.join(MANIFEST).exists() && folder.join(PAGE).exists();
    holds_results || folder.join("CACHEDIR.TAG").exists()
}

fn is_scenario(file: &Path) -> bool {
    let Some(extension) = file.extension() else { return false };
    let is_yaml = extension.eq_ignore_ascii_case("yaml") || extension.eq_ignore_ascii_case("yml");
    is_yaml && !is_library(file)
}

fn note_name_errors(scenarios: &mut [FoundScenario]) {
    // Names are compared in lower case, as the file systems of Windows and macOS do.
    let mut paths_by_name: HashMap<String, Vec<PathBuf>> = HashMap::new();
    for found in scenarios.iter() {
        paths_by_name.entry(found.name.to_lowercase()).or_default().push(found.path.clone());
    }
    for found in scenarios {
        found.name_error = name_error(found, &paths_by_name[&found.name.to_lowercase()]);
    }
}

fn name_error(found: &FoundScenario, paths_of_that_name: &[PathBuf]) -> Option<Diagnostic> {
    let path = printable_path(&found.path);
    let is_only_dots = found.name.trim_matches('.').is_empty();
    let cause = if let Some(other) = paths_of_that_name.iter().find(|other| **other != found.path) {
        format!("{path} has the same name as {}, so both would write to one folder", printable_path(other))
    } else if is_only_dots || found.name.eq_ignore_ascii_case(PAGE) {
        format!("{path}: {} cannot name a result folder", quoted(&found.name))
    } else {
        return None;
    };
    Some(Diagnostic::unplaced(cause, "rename the file"))
}

impl Discovery {
    /// Whether the reports get a page that lists them. Those of a folder do, even if it holds only one scenario.
    pub fn needs_index(&self) -> bool {
        !self.folders.is_empty() || self.scenarios.len() > 1
    }

    /// Refuses a `--set` that none of the scenarios has a use for.
    pub fn check_overrides(&self, overrides: &[Override]) -> Result<(), Failure> {
        if overrides.is_empty() {
            return Ok(());
        }
        // A scenario that cannot be read will say so itself, and may well have the parameter.
        let Some(settable) = self.settable_names() else { return Ok(()) };
        let mut errors = Vec::new();
        for Override { name, .. } in overrides {
            if name == TRIAL && !settable.contains(name) {
                errors.push(Diagnostic::unplaced(
                    "no scenario has `trials`, so there is no trial to run",
                    "remove `--trial`",
                ));
            } else if !settable.contains(name) {
                let cause = format!("--set: there is no parameter {}", quoted(name));
                let hint = choices(name, settable.iter().map(String::as_str));
                errors.push(Diagnostic::unplaced(cause, hint));
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Failure::Input(errors)) }
    }

    /// The names that `--set` can replace in any of the scenarios, or `None` if one of them cannot be read.
    fn settable_names(&self) -> Option<BTreeSet<String>> {
        let mut names = BTreeSet::new();
        for found in &self.scenarios {
            let scenario = Scenario::load(&found.path, &[], Default::default(), &mut Vec::new()).ok()?;
            for parameter in scenario.parameters() {
                names.insert(parameter.name.clone());
            }
            if scenario.frequency_node.is_some() {
                names.insert("frequency".into());
            }
        }
        Some(names)
    }
}

/// What a folder holds, sorted by name. Whatever cannot be read is left out.
pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else { return Vec::new() };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
