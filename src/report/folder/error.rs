//! Why a file could not be written.

use std::path::Path;
use std::{fmt, io};

use crate::data::text::printable_path;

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
