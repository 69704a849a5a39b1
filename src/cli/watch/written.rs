//! The files that a build has written, to tell later whether someone has deleted any.

use std::path::{Path, PathBuf};

use crate::report::Manifest;

#[derive(Default)]
pub struct WrittenFiles {
    folder: PathBuf,
    names: Vec<String>,
}

impl WrittenFiles {
    pub fn new(folder: PathBuf, manifest: &Manifest) -> Self {
        Self { folder, names: manifest.files.clone() }
    }

    /// Another run's whole results in their place are no loss, or two sessions would overwrite each other for ever.
    pub fn has_lost_any(&self) -> bool {
        if all_exist(&self.folder, &self.names) {
            return false;
        }
        let is_replaced = Manifest::read(&self.folder).is_ok_and(|other| all_exist(&self.folder, &other.files));
        !is_replaced
    }

    /// Accepts the loss of the files that a build has failed to bring back, so that it is not tried without end.
    pub fn forget_lost(&mut self) {
        self.names.retain(|name| self.folder.join(name).exists());
    }

    /// The folder in which a deletion would show.
    pub fn folder(&self) -> Option<PathBuf> {
        self.folder.canonicalize().ok()
    }
}

fn all_exist(folder: &Path, names: &[String]) -> bool {
    names.iter().all(|name| folder.join(name).exists())
}
