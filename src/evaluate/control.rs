//! How a caller follows a run and stops it, and why a run may have no result.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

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

pub type RunFailure = RunError<Diagnostic>;

impl RunError {
    pub fn located(self, scenario: &Scenario) -> RunFailure {
        match self {
            Self::Input(problems) => RunFailure::Input(scenario.files.diagnose(problems)),
            Self::Stopped => RunFailure::Stopped,
            Self::Io(error) => RunFailure::Io(error),
        }
    }
}

pub fn check_stop(stop: &AtomicBool) -> Result<(), RunError> {
    if stop.load(Ordering::Relaxed) { Err(RunError::Stopped) } else { Ok(()) }
}

impl From<io::Error> for RunError {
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
