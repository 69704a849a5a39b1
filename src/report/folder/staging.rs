//! The hidden folder into which a run writes its files before they move in.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::lock::{self, FolderLock};
use super::ownership::{files_to_replace, is_generated, not_ours};
use super::replace::{NEW_FILES, Replacement};
use super::transaction::{self, IN_USE, NOT_YET_IN_USE, STAGING_PREFIX};
use super::{ReplaceError, about};
use crate::evaluate::Failure;
use crate::report::file_names::{MANIFEST, PAGE};
use crate::report::manifest::Manifest;

/// The staging folders of this process.
static STAGING_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn staging_folders() -> MutexGuard<'static, Vec<PathBuf>> {
    STAGING_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits for files that are moving in, removes the staging folders, and ends the process.
pub fn abandon_and_exit(status: i32) -> ! {
    let _threads = lock::exclude_other_threads();
    let folders = staging_folders();
    for folder in folders.iter() {
        transaction::clear(folder);
    }
    std::process::exit(status)
}

pub struct Staging {
    /// The `--out` folder as an absolute path, since the current folder may be one that is swapped.
    out: PathBuf,
    root: PathBuf,
    /// Tells others that the folder is in use. The system releases it when the process dies.
    _in_use: File,
}

impl Staging {
    pub fn new(out: &Path) -> io::Result<Self> {
        Self::create(out).map_err(about(out))
    }

    fn create(out: &Path) -> io::Result<Self> {
        fs::create_dir_all(out)?;
        let out = out.canonicalize()?;
        let _lock = FolderLock::acquire(&out)?;
        // A result folder that cannot be repaired matters only to a run that writes to it, so `publish` reports it.
        transaction::recover(&out)?;

        let root = tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(&out)?;
        let in_use = File::create(root.path().join(NOT_YET_IN_USE))?;
        // Without locks, as on some network drives, nobody else will take the folder for abandoned either.
        if in_use.try_lock().is_ok() {
            fs::rename(root.path().join(NOT_YET_IN_USE), root.path().join(IN_USE))?;
        }
        fs::create_dir(root.path().join(NEW_FILES))?;
        let root = root.keep();
        staging_folders().push(root.clone());
        Ok(Self { out, root, _in_use: in_use })
    }

    /// Where the files are to be written.
    pub fn files(&self) -> PathBuf {
        self.root.join(NEW_FILES)
    }

    /// Moves the staged files into `out`/`name`, in place of the earlier results.
    pub fn publish(self, out: &Path, name: &str, manifest: &Manifest) -> Result<(), Failure> {
        let _lock = FolderLock::acquire(&self.out).map_err(about(out))?;
        let unsettled = transaction::recover(&self.out).map_err(about(out))?;
        if let Some(folder) = unsettled.into_iter().find(|folder| folder.name == name) {
            return Err(Failure::Io(ReplaceError::Incomplete(folder.cause).into()));
        }
        let target = out.join(name);
        let replacement = Replacement::new(&files_to_replace(&target, manifest)?, &manifest.files);
        transaction::commit(&self.root, name, replacement, &target).map_err(|error| Failure::Io(error.into()))
    }

    /// Moves the staged file `name` to `target`.
    pub fn publish_file(self, name: &str, target: &Path) -> io::Result<()> {
        let _threads = lock::exclude_other_threads();
        fs::rename(self.files().join(name), target).map_err(about(target))
    }

    /// The files in which `out`/`name` differs from what is staged.
    pub fn stale_files(&self, out: &Path, name: &str, manifest: &Manifest) -> Vec<String> {
        let target = out.join(name);
        let mut stale = manifest.files.clone();
        stale.retain(|file| !same_text(&self.files().join(file), &target.join(file)));
        if let Ok(old) = Manifest::read(&target) {
            stale.extend(old.files.into_iter().filter(|file| !manifest.files.contains(file)));
        }
        stale
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        transaction::clear(&self.root);
        staging_folders().retain(|folder| *folder != self.root);
    }
}

/// Whether two files are the same but for the line ends, which git may have changed.
fn same_text(one: &Path, other: &Path) -> bool {
    let (Ok(one), Ok(other)) = (File::open(one), File::open(other)) else { return false };
    bytes_without_carriage_returns(one).eq(bytes_without_carriage_returns(other))
}

fn bytes_without_carriage_returns(file: File) -> impl Iterator<Item = u8> {
    BufReader::new(file).bytes().map_while(Result::ok).filter(|&byte| byte != b'\r')
}

/// Writes the index of a folder of reports, unless someone else's page is there. No report changes during `render`.
pub fn publish_index(out: &Path, render: impl FnOnce() -> Result<String, Failure>) -> Result<IndexOutcome, Failure> {
    let target = out.join(PAGE);
    // Beside a manifest, the page is a scenario's report and not an earlier index.
    let is_earlier_index = is_generated(&target) && !out.join(MANIFEST).exists();
    if target.exists() && !is_earlier_index {
        return Ok(IndexOutcome::InTheWay(not_ours(&target)));
    }
    let staging = Staging::new(out)?;
    let _lock = FolderLock::acquire(&staging.out).map_err(about(out))?;
    fs::write(staging.files().join(PAGE), render()?)?;
    fs::rename(staging.files().join(PAGE), &target).map_err(about(&target))?;
    Ok(IndexOutcome::Written)
}

pub enum IndexOutcome {
    Written,
    InTheWay(Failure),
}
