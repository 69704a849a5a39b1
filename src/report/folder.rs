//! Puts files in place so that a failed or killed run loses nothing, and no file of anyone else's is touched.
//!
//! Files are written into a hidden staging folder beside their destination. Marking it ready commits the run; the files
//! are then renamed into place. Whoever next writes there finishes a ready folder that was left, or removes an unready one.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Failure, GENERATOR, MANIFEST, Manifest, PAGE};
use crate::data::text::printable;

const PREFIX: &str = ".emcouple-";

/// The staging folders of this process. Held while files are renamed, so that an interrupt waits for that.
static STAGING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn staging() -> MutexGuard<'static, Vec<PathBuf>> {
    STAGING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes what has been written aside, and ends the process.
pub fn abandon_and_exit(status: i32) -> ! {
    let folders = staging();
    folders.iter().for_each(|folder| clear(folder));
    std::process::exit(status)
}

/// The staged files go before the lock, so that a kill cannot leave them behind without it.
fn clear(folder: &Path) {
    // Another run may be clearing it away at the same time.
    drop(fs::remove_dir_all(folder.join("files")));
    drop(fs::remove_dir_all(folder));
}

/// An error with the path that it is about.
pub fn about(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", printable(&path.to_string_lossy())))
}

pub struct Staging {
    root: tempfile::TempDir,
    /// Tells others that the folder is in use. The system releases it when the process dies.
    _lock: File,
}

impl Staging {
    pub fn new(out: &Path) -> io::Result<Self> {
        fs::create_dir_all(out).and_then(|()| recover(out)).map_err(about(out))?;
        let mut folders = staging();
        let root = tempfile::Builder::new().prefix(PREFIX).tempdir_in(out).map_err(about(out))?;
        folders.push(root.path().to_owned());
        let lock = File::create(root.path().join("unlocked"))?;
        // Without locks, as on some network drives, nobody else will take the folder for abandoned either.
        if lock.try_lock().is_ok() {
            fs::rename(root.path().join("unlocked"), root.path().join("lock"))?;
        }
        fs::create_dir(root.path().join("files"))?;
        Ok(Self { root, _lock: lock })
    }

    /// Where the files are to be written.
    pub fn files(&self) -> PathBuf {
        self.root.path().join("files")
    }

    /// Makes the files those of `out`/`name`.
    pub fn publish(self, out: &Path, name: &str, manifest: &Manifest) -> Result<(), Failure> {
        let target = out.join(name);
        // A manifest that a merge conflict has spoilt no longer lists its files, but the page still says whose they are.
        let listed = Manifest::read(&target).ok().map(|old| old.files);
        let is_ours = |file: &String| {
            listed.as_ref().map_or_else(
                || is_generated(&target.join(PAGE)),
                |listed| listed.iter().any(|old| old.to_lowercase() == file.to_lowercase()),
            )
        };
        if let Some(foreign) =
            manifest.files.iter().find(|file| target.join(file).symlink_metadata().is_ok() && !is_ours(file))
        {
            return Err(not_ours(&target.join(foreign)));
        } else if target.exists() && !target.is_dir() {
            return Err(not_ours(&target));
        }
        let _renaming = staging();
        fs::write(self.root.path().join("unready"), name)?;
        fs::rename(self.root.path().join("unready"), self.root.path().join("ready"))?;
        Ok(move_in(&self.files(), &target).map_err(about(&target))?)
    }

    /// Makes one of the files `target`.
    pub fn publish_file(self, name: &str, target: &Path) -> io::Result<()> {
        let _renaming = staging();
        fs::rename(self.files().join(name), target).map_err(about(target))
    }

    /// The files in which `out`/`name` differs from what is staged.
    pub fn stale_files(&self, out: &Path, name: &str, manifest: &Manifest) -> Vec<String> {
        let target = out.join(name);
        let left_over = Manifest::read(&target)
            .map_or(Vec::new(), |old| old.files)
            .into_iter()
            .filter(|file| !manifest.files.contains(file));
        manifest
            .files
            .iter()
            .filter(|file| !same_text(&self.files().join(file), &target.join(file)))
            .cloned()
            .chain(left_over)
            .collect()
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        clear(self.root.path());
        staging().retain(|folder| folder != self.root.path());
    }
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

/// Can be repeated from any point at which it was cut off.
fn move_in(files: &Path, target: &Path) -> io::Result<()> {
    let Ok(new) = Manifest::read(files) else { return Ok(()) };
    if !target.exists() {
        return fs::rename(files, target);
    }
    for stale in Manifest::read(target).iter().flat_map(|old| &old.files).filter(|file| !new.files.contains(file)) {
        fs::remove_file(target.join(stale))
            .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })?;
    }
    // The list starts with the page and the manifest, which go last, the manifest very last.
    let order = new.files.iter().skip(2).map(String::as_str).chain([PAGE, MANIFEST]);
    order.filter(|file| files.join(file).exists()).try_for_each(|file| fs::rename(files.join(file), target.join(file)))
}

/// Whether a run was killed while it set up or cleared this staging folder, which takes far less than a minute.
fn is_left_bare(folder: &Path) -> bool {
    let age = folder.metadata().and_then(|about| about.modified()).ok().and_then(|time| time.elapsed().ok());
    let is_marker =
        |entry: fs::DirEntry| ["unlocked", "unready", "ready"].iter().any(|&name| entry.file_name() == name);
    age.is_some_and(|age| age.as_secs() > 60)
        && fs::read_dir(folder).is_ok_and(|entries| entries.flatten().all(is_marker))
}

fn recover(out: &Path) -> io::Result<()> {
    for entry in fs::read_dir(out)?.flatten().filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX)) {
        let Ok(lock) = File::options().write(true).open(entry.path().join("lock")) else {
            if is_left_bare(&entry.path()) {
                clear(&entry.path());
            }
            continue;
        };
        if lock.try_lock().is_ok() {
            if let Some(name) = fs::read_to_string(entry.path().join("ready"))
                .ok()
                .filter(|name| Path::new(name).file_name() == Some(name.as_ref()))
            {
                move_in(&entry.path().join("files"), &out.join(name))?;
            }
            clear(&entry.path());
        }
    }
    Ok(())
}

/// Writes the index of a folder of reports, unless someone else's page is there.
pub fn publish_index(out: &Path, page: &str) -> Result<(), Failure> {
    let target = out.join(PAGE);
    if target.exists() && (!is_generated(&target) || out.join(MANIFEST).exists()) {
        return Err(not_ours(&target));
    }
    let staging = Staging::new(out)?;
    fs::write(staging.files().join(PAGE), page)?;
    Ok(staging.publish_file(PAGE, &target)?)
}
