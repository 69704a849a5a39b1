//! How a caller follows a run and stops it, and why a run may have no result.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::data::text::printable_path;
use crate::scenario::{Diagnostic, Problem, Scenario};

pub struct RunControl<'a> {
    /// Set to end the work early.
    pub stop: &'a AtomicBool,
    pub progress: &'a dyn Progress,
    /// Where large tables are kept meanwhile. Without it everything stays in memory.
    pub scratch: Option<&'a Path>,
}

/// Is told how the computing gets on, in estimated seconds of one core.
pub trait Progress: Sync {
    fn start(&self, scenario: &str, seconds: f64);
    fn advance(&self, seconds: f64);
    fn finish(&self);
}

/// Why a run has no result. The places of its problems are offsets in their texts, until they are `located`.
pub enum RunError<P = Problem> {
    Input(Vec<P>),
    Stopped,
    Io(io::Error),
}

/// Why a scenario was not evaluated, or its result files not written or read.
pub type Failure = RunError<Diagnostic>;

impl Failure {
    pub fn input(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Input(vec![Diagnostic::unplaced(cause, hint)])
    }

    /// A file of a result folder cannot be read, or is not as emcouple writes it.
    pub fn damaged_file(path: &Path, cause: &str) -> Self {
        Self::input(format!("{}: {cause}", printable_path(path)), "run the scenario again to write it anew")
    }
}

impl RunError {
    pub fn located(self, scenario: &Scenario) -> Failure {
        match self {
            Self::Input(problems) => Failure::Input(scenario.files.diagnose(problems)),
            Self::Stopped => Failure::Stopped,
            Self::Io(error) => Failure::Io(error),
        }
    }
}

pub fn check_stop(stop: &AtomicBool) -> Result<(), RunError> {
    if stop.load(Ordering::Relaxed) { Err(RunError::Stopped) } else { Ok(()) }
}

impl<P> From<io::Error> for RunError<P> {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Problem> for RunError {
    fn from(problem: Problem) -> Self {
        Self::Input(vec![problem])
    }
}

impl From<Vec<Problem>> for RunError {
    fn from(problems: Vec<Problem>) -> Self {
        Self::Input(problems)
    }
}
