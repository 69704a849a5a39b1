//! Replaces the results in a folder file by file, in a way that can be undone from any point.
//!
//! All old files leave before the first new one comes, so the two never mix. The manifest leaves first and comes last, so
//! only a whole folder has one. The page leaves last and comes first, so it always says whose the other files are.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::{ReplaceError, about};
use crate::report::file_names::{MANIFEST, PAGE};

/// In a staging folder: the new files, and the old ones once they have left.
pub const NEW_FILES: &str = "files";
const OLD_FILES: &str = "old";

/// The names of the files that leave a result folder and of those that come, each in their order.
#[derive(Clone, Serialize, Deserialize)]
pub struct Replacement {
    outgoing: Vec<String>,
    incoming: Vec<String>,
}

/// The places between which files move.
pub struct Folders<'a> {
    pub staging: &'a Path,
    /// Where the result folder is at present.
    pub results: &'a Path,
    /// What the user calls it.
    pub shown: &'a Path,
}

impl Folders<'_> {
    fn new_file(&self, name: &str) -> PathBuf {
        self.staging.join(NEW_FILES).join(name)
    }

    fn old_file(&self, name: &str) -> PathBuf {
        self.staging.join(OLD_FILES).join(name)
    }

    fn cannot_replace(&self, name: &str, error: io::Error) -> io::Error {
        let cause = io::Error::new(error.kind(), format!("it cannot be replaced: {error}"));
        about(&self.shown.join(name))(cause)
    }
}

fn page_first_manifest_last(files: &[String]) -> Vec<String> {
    let mut ordered = files.to_vec();
    ordered.sort_by_key(|file| match file.as_str() {
        PAGE => 0,
        MANIFEST => 2,
        _ => 1,
    });
    ordered
}

/// Unlike `Path::exists`, this is also true of a broken link.
pub fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

impl Replacement {
    pub fn new(old_files: &[String], new_files: &[String]) -> Self {
        let mut outgoing = page_first_manifest_last(old_files);
        outgoing.reverse();
        Self { outgoing, incoming: page_first_manifest_last(new_files) }
    }

    /// Replaces all files, or else tries to leave all as they were.
    pub fn apply(&self, folders: &Folders) -> Result<(), ReplaceError> {
        let Err(cause) = self.move_files(folders) else { return Ok(()) };
        match self.undo(folders) {
            Ok(()) => Err(ReplaceError::RolledBack(cause)),
            Err(_) => Err(ReplaceError::Incomplete(cause)),
        }
    }

    fn move_files(&self, folders: &Folders) -> io::Result<()> {
        fs::create_dir(folders.staging.join(OLD_FILES)).map_err(about(folders.shown))?;
        for name in &self.outgoing {
            let path = folders.results.join(name);
            // A folder is the user's, even if it has the name of an earlier result.
            if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_dir()) {
                fs::rename(path, folders.old_file(name)).map_err(|error| folders.cannot_replace(name, error))?;
            }
        }
        for name in &self.incoming {
            fs::rename(folders.new_file(name), folders.results.join(name))
                .map_err(|error| folders.cannot_replace(name, error))?;
        }
        Ok(())
    }

    /// Brings the old results back, unless the new ones are complete. It can be repeated wherever it was cut off.
    pub fn undo(&self, folders: &Folders) -> io::Result<()> {
        if !is_present(&folders.new_file(MANIFEST)) || !folders.results.is_dir() {
            return Ok(());
        }
        for name in self.incoming.iter().rev() {
            let staged = folders.new_file(name);
            if is_present(&staged) {
                continue;
            }
            let path = folders.results.join(name);
            if is_present(&path) {
                fs::rename(path, staged).map_err(|error| folders.cannot_replace(name, error))?;
            } else {
                // Without this mark, a repetition would take the restored old file for the new one.
                fs::write(staged, "")?;
            }
        }
        for name in self.outgoing.iter().rev() {
            let path = folders.results.join(name);
            if is_present(&folders.old_file(name)) && !is_present(&path) {
                fs::rename(folders.old_file(name), path).map_err(|error| folders.cannot_replace(name, error))?;
            }
        }
        Ok(())
    }
}
