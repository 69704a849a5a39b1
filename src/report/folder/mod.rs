//! Puts files in place so that a failed, killed or concurrent run loses nothing, and no file of anyone else's is touched.
//!
//! Files are written into a hidden staging folder beside their destination, and move in under the lock of the `--out`
//! folder. Whoever takes that lock first sets right what killed runs have left.

mod lock;
mod ownership;
mod replace;
mod staging;
mod stand_in;
mod transaction;

use std::fs::{self, DirEntry};
use std::path::Path;
use std::{fmt, io};

use crate::data::text::printable_path;

pub use staging::{IndexOutcome, Staging, abandon_and_exit, publish_index};

/// An error with the path that it is about.
pub fn about(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", printable_path(path)))
}

/// A failure to replace earlier results, which knows what has become of them.
#[derive(Debug)]
pub enum ReplaceError {
    /// The folder is as it was.
    RolledBack(io::Error),
    /// Some files are still aside, and a later run puts them in place.
    Incomplete(io::Error),
}

impl ReplaceError {
    pub fn hint(&self) -> &'static str {
        match self {
            Self::RolledBack(_) => {
                "close the program that holds the file, or check its permissions; earlier results are as they were"
            }
            Self::Incomplete(_) => {
                "the result folder is incomplete; close the program that holds the file, or check its permissions, and run again"
            }
        }
    }
}

impl fmt::Display for ReplaceError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (Self::RolledBack(cause) | Self::Incomplete(cause)) = self;
        cause.fmt(formatter)
    }
}

impl std::error::Error for ReplaceError {}

impl From<ReplaceError> for io::Error {
    fn from(error: ReplaceError) -> Self {
        Self::other(error)
    }
}

/// The entries of `folder` that can be read. A folder that cannot be read has none.
fn readable_entries(folder: &Path) -> impl Iterator<Item = DirEntry> {
    fs::read_dir(folder).into_iter().flatten().filter_map(Result::ok)
}
