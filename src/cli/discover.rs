//! Finds the scenarios that paths name.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::console::shown;
use crate::data::quoted;
use crate::report::{Failure, MANIFEST, PAGE};
use crate::scenario::{Diagnostic, Override, Scenario, choices, is_library};

pub struct FoundScenario {
    pub path: PathBuf,
    /// The file's stem, which names its result folder.
    pub name: String,
    /// Why it cannot have that folder.
    pub clash: Option<Diagnostic>,
}

#[derive(Default)]
pub struct Discovery {
    pub scenarios: Vec<FoundScenario>,
    /// Every folder that was searched.
    pub folders: BTreeSet<PathBuf>,
}

/// The files in a folder and below that `wanted` takes, in order. Hidden entries and result folders are passed over.
pub fn walk(folder: &Path, wanted: &dyn Fn(&Path) -> bool, folders: &mut BTreeSet<PathBuf>) -> Vec<PathBuf> {
    if !folders.insert(folder.canonicalize().unwrap_or_else(|_| folder.to_owned())) {
        return Vec::new();
    }
    let mut entries: Vec<PathBuf> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    entries.retain(|path| !path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '#', '~'])));
    entries.sort();
    let visit = |path: PathBuf| match path.is_dir() {
        true if path.join(MANIFEST).exists() && path.join(PAGE).exists() || path.join("CACHEDIR.TAG").exists() => {
            Vec::new()
        }
        true => walk(&path, wanted, folders),
        false => wanted(&path).then_some(path).into_iter().collect(),
    };
    entries.into_iter().flat_map(visit).collect()
}

/// A folder gives its YAML files, except those that only hold definitions to include.
pub fn discover(paths: &[PathBuf]) -> Discovery {
    let is_scenario = |path: &Path| {
        path.extension()
            .is_some_and(|extension| ["yaml", "yml"].iter().any(|known| extension.eq_ignore_ascii_case(known)))
            && !is_library(path)
    };
    let (mut discovery, mut seen) = (Discovery::default(), BTreeSet::new());
    for path in paths {
        let files = if path.is_dir() { walk(path, &is_scenario, &mut discovery.folders) } else { vec![path.clone()] };
        for path in files.into_iter().filter(|path| {
            seen.insert((path.canonicalize().unwrap_or_else(|_| path.clone()), path.file_stem().map(ToOwned::to_owned)))
        }) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            discovery.scenarios.push(FoundScenario { path, name, clash: None });
        }
    }
    let mut by_name: HashMap<String, Vec<PathBuf>> = HashMap::new();
    discovery
        .scenarios
        .iter()
        .for_each(|found| by_name.entry(found.name.to_lowercase()).or_default().push(found.path.clone()));
    for found in &mut discovery.scenarios {
        let cause = match by_name[&found.name.to_lowercase()].iter().find(|other| **other != found.path) {
            Some(other) => format!(
                "{} has the same name as {}, so both would write to one folder",
                shown(&found.path),
                shown(other)
            ),
            None if found.name.trim_matches('.').is_empty() || found.name.eq_ignore_ascii_case(PAGE) => {
                format!("{}: {} cannot name a result folder", shown(&found.path), quoted(&found.name))
            }
            None => continue,
        };
        found.clash = Some(Diagnostic::unplaced(cause, "rename the file"));
    }
    discovery
}

impl Discovery {
    /// Refuses to go on without scenarios, or with a `--set` that none of them has a use for.
    pub fn check(&self, paths: &[PathBuf], overrides: &[Override]) -> Result<(), Failure> {
        if self.scenarios.is_empty() {
            let hint = "a scenario is a .yaml file with `outputs`; `emcouple init` writes one";
            return Err(Failure::input(
                format!(
                    "there is no scenario in {}",
                    paths.iter().map(|path| shown(path)).collect::<Vec<_>>().join(", ")
                ),
                hint,
            ));
        }
        if overrides.is_empty() {
            return Ok(());
        }
        let mut names = BTreeSet::new();
        for found in &self.scenarios {
            // A scenario that cannot be read will say so itself, and may well have the parameter.
            let Ok(scenario) = Scenario::load(&found.path, &[], Default::default(), &mut Vec::new()) else {
                return Ok(());
            };
            names.extend(
                scenario
                    .parameters()
                    .iter()
                    .map(|parameter| parameter.name.clone())
                    .chain(scenario.frequency_node.iter().map(|_| "frequency".into())),
            );
        }
        let unknown = overrides.iter().filter(|set| !names.contains(&set.name));
        let errors: Vec<_> = unknown
            .map(|set| {
                Diagnostic::unplaced(
                    format!("--set: there is no parameter {}", quoted(&set.name)),
                    choices(&set.name, names.iter().map(String::as_str)),
                )
            })
            .collect();
        if errors.is_empty() { Ok(()) } else { Err(Failure::Input(errors)) }
    }
}
