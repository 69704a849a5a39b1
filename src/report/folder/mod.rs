//! Puts files in place so that a failed, killed or concurrent run loses nothing, and no file of anyone else's is touched.
//!
//! Files are written into a hidden staging folder beside their destination, and move in under the lock of the `--out`
//! folder. Whoever takes that lock first sets right what killed runs have left.

mod error;
mod lock;
mod replace;
mod stand_in;
mod transaction;

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Failure, GENERATOR, MANIFEST, Manifest, PAGE};
use crate::data::text::printable;
pub use error::{ReplaceError, about};
use lock::FolderLock;
use replace::{NEW_FILES, Replacement, is_present};
use transaction::{IN_USE, NOT_YET_IN_USE, STAGING_PREFIX};

/// The staging folders of this process.
static STAGING_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn staging_folders() -> MutexGuard<'static, Vec<PathBuf>> {
    STAGING_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets files that are moving in arrive, removes what has been written aside, and ends the process.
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
        // A folder that stays unsettled troubles only the run that writes to it, which `publish` tells.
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

    /// Makes the files those of `out`/`name`.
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

    /// Makes one of the files `target`.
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

/// The earlier results in `target`, or an error if anything else is in the way of the `new` ones.
fn files_to_replace(target: &Path, new: &Manifest) -> Result<Vec<String>, Failure> {
    if is_present(target) && !target.is_dir() {
        return Err(not_ours(target));
    }
    let ours = match Manifest::read(target) {
        Ok(old) => old.files,
        // A manifest that a merge conflict has spoilt does not list its files, but the page still says whose they are.
        Err(_) if is_generated(&target.join(PAGE)) => new.files.clone(),
        Err(_) => Vec::new(),
    };
    for file in &new.files {
        let path = target.join(file);
        let Ok(metadata) = path.symlink_metadata() else { continue };
        if metadata.is_dir() || !(ours.contains(file) || is_other_spelling(target, file, &ours)) {
            return Err(not_ours(&path));
        }
    }
    Ok(ours)
}

/// Whether `file` exists only because the drive ignores letter case, and is really one of `ours`.
fn is_other_spelling(folder: &Path, file: &str, ours: &[String]) -> bool {
    let has_own_entry = fs::read_dir(folder).into_iter().flatten().flatten().any(|entry| entry.file_name() == file);
    !has_own_entry && ours.iter().any(|own| own.to_lowercase() == file.to_lowercase())
}

fn not_ours(path: &Path) -> Failure {
    Failure::input(
        format!("{} is in the way, and emcouple did not write it", printable(&path.to_string_lossy())),
        "move it, or choose another `--out`",
    )
}

fn is_generated(page: &Path) -> bool {
    fs::read(page).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).trim_end().ends_with(GENERATOR))
}

/// Whether two files are the same but for the line ends, which git may have changed.
fn same_text(a: &Path, b: &Path) -> bool {
    let bytes = |path| {
        File::open(path).map(|file| BufReader::new(file).bytes().map_while(Result::ok).filter(|&byte| byte != b'\r'))
    };
    bytes(a).ok().zip(bytes(b).ok()).is_some_and(|(a, b)| a.eq(b))
}

/// Writes the index of a folder of reports, unless someone else's page is there. No report changes during `render`.
pub fn publish_index(out: &Path, render: impl FnOnce() -> Result<String, Failure>) -> Result<IndexOutcome, Failure> {
    let target = out.join(PAGE);
    if target.exists() && (!is_generated(&target) || out.join(MANIFEST).exists()) {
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
