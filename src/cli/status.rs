//! The exit status.

use std::process::ExitCode;

use crate::report::Failure;

/// How a command ended. Of several scenarios, the worst counts, which is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// A limit is exceeded or, with `--strict`, doubted; a result has changed, or a report is stale.
    Flagged = 1,
    BadInput = 2,
    Failed = 3,
}

impl Status {
    pub fn of(failure: &Failure) -> Self {
        match failure {
            Failure::Input(_) => Self::BadInput,
            Failure::Io(_) => Self::Failed,
        }
    }

    pub fn exit_code(self) -> ExitCode {
        ExitCode::from(self as u8)
    }
}
