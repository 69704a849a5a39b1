//! The error of everything that writes or reads result files.

use std::io;
use std::path::Path;

use crate::data::text::printable_path;
use crate::evaluate::RunFailure;
use crate::scenario::Diagnostic;

/// Why files were not written or read.
pub enum Failure {
    /// The user can mend it.
    Input(Vec<Diagnostic>),
    Io(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<RunFailure> for Failure {
    fn from(failure: RunFailure) -> Self {
        match failure {
            RunFailure::Input(diagnostics) => Self::Input(diagnostics),
            RunFailure::Stopped => Self::Io(io::ErrorKind::Interrupted.into()),
            RunFailure::Io(error) => Self::Io(error),
        }
    }
}

impl Failure {
    pub fn input(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Input(vec![Diagnostic::unplaced(cause, hint)])
    }

    /// A file of a result folder cannot be read, or is not as emcouple writes it.
    pub(super) fn damaged_file(path: &Path, cause: &str) -> Self {
        let path = printable_path(path);
        Self::input(format!("{path}: {cause}"), "run the scenario again to write it anew")
    }
}
