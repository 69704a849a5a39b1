//! Replaces the results of a folder all or not at all, and sets right what a killed run has left.
//!
//! Before anything changes, a journal in the staging folder says what is about to happen. Whoever finds a journal can
//! settle it. Everything here needs the lock of the `--out` folder.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::replace::{Folders, NEW_FILES, Replacement, is_present};
use super::stand_in::{self, KnownFiles};
use super::{ReplaceError, about, readable_entries};
use crate::report::file_names::{MANIFEST, PAGE, is_plain_name};
use crate::report::manifest::Manifest;

/// The start of a staging folder's name.
pub const STAGING_PREFIX: &str = ".emcouple-";

/// In a staging folder: the file that its run keeps locked, and the name that it has until then.
pub const IN_USE: &str = "lock";
pub const NOT_YET_IN_USE: &str = "unlocked";

const JOURNAL: &str = "journal";
const JOURNAL_DRAFT: &str = "unready";

/// The journal of release 0.1.0, which holds only the result folder's name.
const READY: &str = "ready";

/// In a staging folder: the stand-in or the result folder, whichever is not in place.
const ASIDE: &str = "aside";

/// Setting up or clearing a staging folder takes far less time than this.
const LONGEST_SETUP: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
struct Journal {
    /// The result folder's name.
    name: String,
    method: SwapMethod,
}

#[derive(Serialize, Deserialize)]
enum SwapMethod {
    BehindStandIn(KnownFiles),
    InPlace(Replacement),
}

impl Journal {
    fn write(&self, staging: &Path) -> io::Result<()> {
        fs::write(staging.join(JOURNAL_DRAFT), serde_json::to_vec(self)?)?;
        fs::rename(staging.join(JOURNAL_DRAFT), staging.join(JOURNAL))
    }

    fn read(staging: &Path) -> Option<Self> {
        let bytes = fs::read(staging.join(JOURNAL)).ok()?;
        let journal: Self = serde_json::from_slice(&bytes).ok()?;
        is_plain_name(&journal.name).then_some(journal)
    }

    /// Leaves one whole run and all of the user's files in the result folder, and removes the journal.
    fn settle(&self, staging: &Path) -> io::Result<()> {
        let target = staging.with_file_name(&self.name);
        match &self.method {
            SwapMethod::BehindStandIn(known) => {
                stand_in::rescue_new_files(&staging.join(ASIDE), &target, known).map_err(about(&target))?
            }
            SwapMethod::InPlace(replacement) => {
                replacement.undo(&Folders { staging, results: &target, shown: &target })?
            }
        }
        fs::remove_file(staging.join(JOURNAL))
    }
}

/// Moves the files of `staging` into the folder `name` beside it, which messages call `shown`.
pub fn commit(staging: &Path, name: &str, replacement: Replacement, shown: &Path) -> Result<(), ReplaceError> {
    let unchanged = |error| ReplaceError::RolledBack(about(shown)(error));
    let target = staging.with_file_name(name);
    if !target.exists() {
        return fs::rename(staging.join(NEW_FILES), target).map_err(unchanged);
    }
    // If the result folder is a link, the link has to stay one.
    let target = target.canonicalize().map_err(unchanged)?;
    let aside = staging.join(ASIDE);

    if let Ok(journal) = put_stand_in(staging, name, &target) {
        let mut result = replacement.apply(&Folders { staging, results: &aside, shown });
        if let Err(ReplaceError::Incomplete(cause)) = result {
            // The stand-in has all the old results, so it stays.
            result = Err(ReplaceError::RolledBack(cause));
        } else if let Err(cause) = stand_in::swap(&aside, &target) {
            result = Err(unchanged(cause));
        }
        journal.settle(staging).map_err(ReplaceError::Incomplete)?;
        return result;
    }

    let journal = Journal { name: name.into(), method: SwapMethod::InPlace(replacement.clone()) };
    journal.write(staging).map_err(unchanged)?;
    let result = replacement.apply(&Folders { staging, results: &target, shown });
    if !matches!(result, Err(ReplaceError::Incomplete(_))) {
        // If the journal stays, the next run finds nothing to undo and removes it.
        drop(fs::remove_file(staging.join(JOURNAL)));
    }
    result
}

/// Swaps `target` for a stand-in. After an error, `target` is untouched.
fn put_stand_in(staging: &Path, name: &str, target: &Path) -> io::Result<Journal> {
    if staging.starts_with(target) {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let mut known = KnownFiles::default();
    known.add_files_of(&staging.join(NEW_FILES))?;
    stand_in::build(target, &staging.join(ASIDE), &mut known)?;
    let journal = Journal { name: name.into(), method: SwapMethod::BehindStandIn(known) };
    journal.write(staging)?;
    stand_in::swap(&staging.join(ASIDE), target)?;
    Ok(journal)
}

/// Removes a staging folder, unless its journal says that it holds files that are still needed.
pub fn clear(staging: &Path) {
    if is_present(&staging.join(JOURNAL)) {
        return;
    }
    // The folders go before the lock file, so that a kill cannot leave them behind without it.
    for entry in readable_entries(staging) {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            stand_in::discard(&entry.path());
        }
    }
    drop(fs::remove_dir_all(staging));
}

/// A result folder that a killed run has left incomplete, and that cannot be set right yet.
pub struct Unsettled {
    pub name: String,
    pub cause: io::Error,
}

/// Settles and removes the staging folders in `out` whose runs have ended.
pub fn recover(out: &Path) -> io::Result<Vec<Unsettled>> {
    let mut unsettled = Vec::new();
    for entry in fs::read_dir(out)?.flatten() {
        let is_staging = entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX);
        if is_staging && let Err(folder) = recover_staging(&entry.path()) {
            unsettled.push(folder);
        }
    }
    Ok(unsettled)
}

fn recover_staging(staging: &Path) -> Result<(), Unsettled> {
    let Ok(in_use) = File::options().write(true).open(staging.join(IN_USE)) else {
        if is_left_bare(staging) {
            clear(staging);
        }
        return Ok(());
    };
    // A run has a journal only while it holds the lock of `out`, so this one is over even if its process is not quite gone.
    if let Some(journal) = Journal::read(staging) {
        journal.settle(staging).map_err(|cause| Unsettled { name: journal.name.clone(), cause })?;
    } else if in_use.try_lock().is_err() {
        return Ok(());
    } else if let Some(name) = fs::read_to_string(staging.join(READY)).ok().filter(|name| is_plain_name(name)) {
        let target = staging.with_file_name(&name);
        finish_moving_in(&staging.join(NEW_FILES), &target).map_err(|cause| Unsettled { name, cause })?;
    }
    clear(staging);
    Ok(())
}

/// Whether a run was killed while it set up or cleared this staging folder.
fn is_left_bare(staging: &Path) -> bool {
    let is_old = time_since_change(staging).is_some_and(|age| age > LONGEST_SETUP);
    let Ok(entries) = fs::read_dir(staging) else { return false };
    is_old && entries.flatten().all(|entry| is_marker(&entry))
}

fn time_since_change(folder: &Path) -> Option<Duration> {
    let modified = folder.metadata().ok()?.modified().ok()?;
    modified.elapsed().ok()
}

/// Whether this file of a staging folder only records its state, and holds no results.
fn is_marker(entry: &fs::DirEntry) -> bool {
    matches!(entry.file_name().to_str(), Some(NOT_YET_IN_USE | JOURNAL_DRAFT | READY))
}

/// Release 0.1.0 overwrites the old files one by one, so what it has begun can only be finished.
fn finish_moving_in(files: &Path, target: &Path) -> io::Result<()> {
    let Ok(new) = Manifest::read(files) else { return Ok(()) };
    if !target.exists() {
        return fs::rename(files, target).map_err(about(target));
    }
    for name in Manifest::read(target).map_or(Vec::new(), |old| old.files) {
        let path = target.join(&name);
        if !new.files.contains(&name) && path.is_file() {
            fs::remove_file(&path).map_err(about(&path))?;
        }
    }
    let tables = new.files.iter().map(String::as_str).filter(|name| ![PAGE, MANIFEST].contains(name));
    for name in tables.chain([PAGE, MANIFEST]) {
        if files.join(name).exists() {
            fs::rename(files.join(name), target.join(name)).map_err(about(&target.join(name)))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn names(table: &str) -> Vec<String> {
        [PAGE, MANIFEST, "both.csv", table].map(String::from).into()
    }

    fn fill(folder: &Path, files: &[String], text: &str) {
        fs::create_dir_all(folder).unwrap();
        for name in files {
            fs::write(folder.join(name), text).unwrap();
        }
    }

    fn contents(folder: &Path) -> BTreeMap<std::ffi::OsString, String> {
        let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
        entries.map(|entry| (entry.file_name(), fs::read_to_string(entry.path()).unwrap())).collect()
    }

    #[test]
    fn a_replacement_in_place_that_is_cut_off_after_any_move_is_undone() {
        let leaving = [MANIFEST, "gone.csv", "both.csv", PAGE];
        let coming = [PAGE, "both.csv", "come.csv"];
        for moves in 0..=leaving.len() + coming.len() {
            let out = tempfile::tempdir().unwrap();
            let target = out.path().join("s");
            let staging = out.path().join(".emcouple-dead");
            fill(&target, &names("gone.csv"), "old");
            fill(&target, &["notes.txt".into()], "mine");
            fill(&staging.join(NEW_FILES), &names("come.csv"), "new");
            fill(&staging.join("old"), &[], "");
            fill(&staging, &[IN_USE.into()], "");
            let before = contents(&target);
            let replacement = Replacement::new(&names("gone.csv"), &names("come.csv"));
            Journal { name: "s".into(), method: SwapMethod::InPlace(replacement) }.write(&staging).unwrap();

            let outward = leaving.map(|name| (target.join(name), staging.join("old").join(name)));
            let inward = coming.map(|name| (staging.join(NEW_FILES).join(name), target.join(name)));
            for (from, to) in outward.into_iter().chain(inward).take(moves) {
                fs::rename(from, to).unwrap();
            }

            assert!(recover(out.path()).unwrap().is_empty());
            assert_eq!(contents(&target), before, "after {moves} moves");
            assert!(!staging.exists());
        }
    }

    #[test]
    fn a_file_that_cannot_move_in_is_named_and_all_is_rolled_back() {
        let out = tempfile::tempdir().unwrap();
        let target = out.path().join("s");
        let staging = out.path().join(".emcouple-live");
        fill(&target, &names("gone.csv"), "old");
        fill(&target.join("come.csv"), &["notes.txt".into()], "mine");
        fill(&staging.join(NEW_FILES), &names("come.csv"), "new");

        let replacement = Replacement::new(&names("gone.csv"), &names("come.csv"));
        let error = commit(&staging, "s", replacement, Path::new("shown")).unwrap_err();
        assert!(matches!(error, ReplaceError::RolledBack(_)) && error.to_string().contains("come.csv"), "{error}");
        for name in names("gone.csv") {
            assert_eq!(fs::read_to_string(target.join(name)).unwrap(), "old");
        }
        clear(&staging);
        assert!(!staging.exists() && target.join("come.csv/notes.txt").exists());
    }
}
