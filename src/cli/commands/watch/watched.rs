//! What is remembered of one scenario from one build to the next.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::snapshot::Snapshot;
use crate::cli::discover::{FoundScenario, files_below};
use crate::evaluate::KnownTables;
use crate::report::{Manifest, Templates};

#[derive(Default)]
pub struct WatchedScenario {
    /// Its input files as its last build found them.
    pub snapshot: Snapshot,
    /// An output that has not changed is not computed again.
    pub tables: KnownTables,
    /// `None` if its last build failed.
    pub manifest: Option<Manifest>,
    /// Whether its last build came to an end, with a report or with an error.
    is_built: bool,
    had_name_error: bool,
    written: WrittenFiles,
}

impl WatchedScenario {
    pub fn has_lost_results(&self) -> bool {
        self.is_built && self.written.has_lost_any()
    }

    /// The folder in which a deletion of its results would show.
    pub fn result_folder(&self) -> Option<PathBuf> {
        self.written.folder()
    }

    pub fn needs_build(&self, found: &FoundScenario) -> bool {
        !self.is_built
            || self.snapshot.has_changed()
            || self.has_lost_results()
            || self.had_name_error != found.name_error.is_some()
    }

    /// Notes the state of the input files before a build reads them, so that a save during it counts as a change.
    pub fn begin_build(&mut self, found: &FoundScenario, templates: &Templates) {
        let mut inputs: Vec<PathBuf> = self.snapshot.paths().collect();
        inputs.push(found.path.clone());
        if let Some(folder) = &templates.folder {
            inputs.extend(files_below(folder));
            inputs.push(folder.clone());
        }
        self.snapshot = Snapshot::of(inputs);
        self.is_built = false;
    }

    /// From here on, watches the templates and the `inputs` that a build has read or missed `since` it began.
    pub fn follow_inputs(&mut self, mut inputs: Vec<PathBuf>, templates: &Templates, since: SystemTime) {
        if let Some(folder) = &templates.folder {
            inputs.extend(self.snapshot.paths().filter(|path| path.starts_with(folder)));
        }
        self.snapshot = self.snapshot.following(inputs, since);
    }

    /// Notes the end of a build whose results belong below `out`. One that failed has no `manifest`.
    pub fn end_build(&mut self, found: &FoundScenario, out: &Path, manifest: Option<Manifest>) {
        let had_failed_before = self.manifest.is_none();
        if let Some(manifest) = &manifest {
            self.written = WrittenFiles::new(out.join(&found.name), manifest);
        } else if had_failed_before {
            // A deletion that is still going on can make one build fail, so only the second failure gives up.
            self.written.forget_lost();
        }
        self.is_built = true;
        self.had_name_error = found.name_error.is_some();
        self.manifest = manifest;
    }
}

/// The files that a build has written, to tell later whether someone has deleted any.
#[derive(Default)]
struct WrittenFiles {
    folder: PathBuf,
    names: Vec<String>,
}

impl WrittenFiles {
    fn new(folder: PathBuf, manifest: &Manifest) -> Self {
        Self { folder, names: manifest.files.clone() }
    }

    /// Another run's whole results in their place are no loss, or two sessions would overwrite each other for ever.
    fn has_lost_any(&self) -> bool {
        if all_exist(&self.folder, &self.names) {
            return false;
        }
        let is_replaced = Manifest::read(&self.folder).is_ok_and(|other| all_exist(&self.folder, &other.files));
        !is_replaced
    }

    /// Accepts the loss of the files that a build has failed to bring back, so that it is not tried without end.
    fn forget_lost(&mut self) {
        self.names.retain(|name| self.folder.join(name).exists());
    }

    /// The folder in which a deletion would show.
    fn folder(&self) -> Option<PathBuf> {
        self.folder.canonicalize().ok()
    }
}

fn all_exist(folder: &Path, names: &[String]) -> bool {
    names.iter().all(|name| folder.join(name).exists())
}
