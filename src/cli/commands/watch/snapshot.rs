//! The state of a set of files, to tell later whether any has changed.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::cli::discover::sorted_entries;

/// Up to this size a file's content counts too, since a drive may keep times only to the second.
const MOST_READ_BYTES: u64 = 256 * 1024;

#[derive(Clone, Default)]
pub struct Snapshot(BTreeMap<PathBuf, FileState>);

#[derive(Clone, PartialEq)]
enum FileState {
    Absent,
    File {
        modified: Option<SystemTime>,
        content_hash: u64,
    },
    Folder {
        entries_hash: u64,
    },
    /// The file may have changed after it was read. No file on disk is in this state, so it counts as changed.
    Unknown,
}

impl FileState {
    fn of(path: &Path) -> Self {
        match path.metadata() {
            Err(_) => Self::Absent,
            Ok(metadata) if metadata.is_dir() => Self::Folder { entries_hash: entries_hash(path) },
            Ok(metadata) => {
                Self::File { modified: metadata.modified().ok(), content_hash: content_hash(path, &metadata) }
            }
        }
    }

    /// The state in which a build found a file that it read at some time `since` it began.
    fn as_read(path: &Path, since: SystemTime) -> Self {
        match Self::of(path) {
            Self::File { modified: Some(modified), .. } if modified >= since => Self::Unknown,
            state => state,
        }
    }
}

fn entries_hash(folder: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    sorted_entries(folder).hash(&mut hasher);
    hasher.finish()
}

/// A hash of the file's length and, if it is small, of its bytes.
fn content_hash(file: &Path, metadata: &Metadata) -> u64 {
    let mut hasher = DefaultHasher::new();
    metadata.len().hash(&mut hasher);
    if metadata.is_file() && metadata.len() <= MOST_READ_BYTES {
        std::fs::read(file).ok().hash(&mut hasher);
    }
    hasher.finish()
}

impl Snapshot {
    pub fn of(paths: Vec<PathBuf>) -> Self {
        Self(paths.into_iter().map(|path| (path.clone(), FileState::of(&path))).collect())
    }

    /// The snapshot of the `paths` that a build has read `since` this one was taken. Known files keep their state.
    pub fn following(&self, paths: Vec<PathBuf>, since: SystemTime) -> Self {
        let state = |path: &Path| self.0.get(path).cloned().unwrap_or_else(|| FileState::as_read(path, since));
        Self(paths.into_iter().map(|path| (path.clone(), state(&path))).collect())
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.0.keys().cloned()
    }

    pub fn has_changed(&self) -> bool {
        self.0.iter().any(|(path, state)| FileState::of(path) != *state)
    }

    /// The folders in which a change would show: for a missing file the nearest that exists, for a link its target's too.
    pub fn folders(&self) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        for path in self.0.keys() {
            if let Ok(as_named) = std::path::absolute(path) {
                folders.extend(nearest_folder(&as_named));
            }
            if let Ok(link_target) = path.canonicalize() {
                folders.extend(nearest_folder(&link_target));
            }
        }
        folders
    }
}

fn nearest_folder(path: &Path) -> Option<PathBuf> {
    let folder = path.ancestors().find(|ancestor| ancestor.is_dir())?;
    folder.canonicalize().ok()
}
