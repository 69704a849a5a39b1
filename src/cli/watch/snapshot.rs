//! The state of a set of files, to tell later whether any has changed.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Up to this size a file's content counts too, since a drive may keep times only to the second.
const MOST_READ_BYTES: u64 = 256 << 10;

#[derive(Clone, Default)]
pub struct Snapshot(BTreeMap<PathBuf, State>);

#[derive(Clone, PartialEq)]
enum State {
    Absent,
    Present {
        modified: Option<SystemTime>,
        hash: u64,
    },
    /// Changed at some point after it was read.
    Unknown,
}

impl State {
    fn of(path: &Path) -> Self {
        let (Ok(metadata), mut hasher) = (path.metadata(), DefaultHasher::new()) else { return Self::Absent };
        if metadata.is_dir() {
            let mut names: Vec<_> =
                path.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
            names.sort();
            names.hash(&mut hasher);
        } else {
            let is_small = metadata.is_file() && metadata.len() <= MOST_READ_BYTES;
            (metadata.len(), is_small.then(|| std::fs::read(path).ok())).hash(&mut hasher);
        }
        Self::Present { modified: metadata.modified().ok().filter(|_| !metadata.is_dir()), hash: hasher.finish() }
    }
}

impl Snapshot {
    pub fn of(paths: impl Iterator<Item = PathBuf>) -> Self {
        Self(paths.map(|path| (path.clone(), State::of(&path))).collect())
    }

    /// The snapshot of the `paths` that a build has read `since` this one was taken.
    pub fn following(&self, paths: impl Iterator<Item = PathBuf>, since: SystemTime) -> Self {
        let state = |path: &PathBuf| match self.0.get(path).cloned().ok_or_else(|| State::of(path)) {
            Err(State::Present { modified: Some(modified), .. }) if modified >= since => State::Unknown,
            Ok(state) | Err(state) => state,
        };
        Self(paths.map(|path| (path.clone(), state(&path))).collect())
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.0.keys().cloned()
    }

    pub fn has_changed(&self) -> bool {
        self.0.iter().any(|(path, state)| State::of(path) != *state)
    }

    /// The folders in which a change would show: for a missing file the nearest that exists, for a link its target's too.
    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        let ways = self.0.keys().flat_map(|path| [std::path::absolute(path), path.canonicalize()]).flatten();
        ways.filter_map(|path| path.ancestors().find(|folder| folder.is_dir())?.canonicalize().ok())
    }
}
