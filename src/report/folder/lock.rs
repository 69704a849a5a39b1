//! Lets one run at a time change an `--out` folder.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// It exists only while it is held, or after its holder was killed.
const LOCK_FILE: &str = ".emcouple.lock";

const RETRY_AFTER: Duration = Duration::from_millis(3);

static CHANGING_FOLDERS: Mutex<()> = Mutex::new(());

/// Waits until no other thread of this process changes a folder, and keeps them from starting to.
pub fn exclude_other_threads() -> MutexGuard<'static, ()> {
    CHANGING_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The sole right to change a folder. The system releases it when the process dies.
pub struct FolderLock {
    path: PathBuf,
    _file: File,
    _threads: MutexGuard<'static, ()>,
}

impl FolderLock {
    /// Waits for the lock. It asks again and again, so that an interrupt can end the process in between.
    pub fn acquire(out: &Path) -> io::Result<Self> {
        let path = out.join(LOCK_FILE);
        loop {
            let threads = exclude_other_threads();
            if let Some(file) = try_lock(&path)? {
                return Ok(Self { path, _file: file, _threads: threads });
            }
            drop(threads);
            std::thread::sleep(RETRY_AFTER);
        }
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // Only on Unix can a waiting run tell that the file it has opened is gone. Windows removes it with its last handle.
        if cfg!(unix) {
            drop(fs::remove_file(&self.path));
        }
    }
}

/// The locked file, or `None` if another run has it.
fn try_lock(path: &Path) -> io::Result<Option<File>> {
    let Some(file) = open(path)? else { return Ok(None) };
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Ok(None),
        // Some network drives have no locks, and must still take results.
        Err(TryLockError::Error(_)) => Ok(Some(file)),
        Ok(()) => Ok(is_still_at(&file, path)?.then_some(file)),
    }
}

#[cfg(unix)]
fn open(path: &Path) -> io::Result<Option<File>> {
    match File::options().write(true).create(true).truncate(false).open(path) {
        // Another user's lock file can be locked through a handle that only reads.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => File::open(path).map(Some).or(Err(error)),
        opened => opened.map(Some),
    }
}

#[cfg(windows)]
fn open(path: &Path) -> io::Result<Option<File>> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
    const ERROR_SHARING_VIOLATION: i32 = 32;

    let mut options = File::options();
    options.write(true).create(true).truncate(false).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    let mut opened = options.open(path);
    // Access is also denied for the moment in which the last holder's file is being deleted.
    if opened.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied) {
        std::thread::sleep(30 * RETRY_AFTER);
        opened = options.open(path);
    }
    match opened {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(None),
        opened => opened.map(Some),
    }
}

/// The last holder may have removed the file after it was opened here, and then its lock excludes nobody.
#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    match path.metadata() {
        Ok(named) => Ok(file.metadata().is_ok_and(|opened| opened.ino() == named.ino())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

#[cfg(windows)]
fn is_still_at(_file: &File, _path: &Path) -> io::Result<bool> {
    Ok(true)
}
