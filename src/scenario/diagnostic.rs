//! What is wrong with the input, as data. The command line decides how it is shown.

use std::ops::Range;

use super::place::TextPlace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

/// A finding whose place is still an offset. `Files::diagnose` makes it a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub severity: Severity,
    pub place: TextPlace,
    pub cause: String,
    pub hint: String,
}

impl Problem {
    pub fn error(place: impl Into<TextPlace>, cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Error, place: place.into(), cause: cause.into(), hint: hint.into() }
    }

    pub fn warning(place: impl Into<TextPlace>, cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(place, cause, hint) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// A problem that can be more or less bad, so that a sweep can tell of its worst case.
#[derive(Clone, Debug)]
pub struct Caveat {
    pub problem: Problem,
    /// Larger is worse. Only problems with the same place and hint are compared.
    pub excess: f64,
}

impl Caveat {
    pub fn new(place: impl Into<TextPlace>, cause: impl Into<String>, hint: impl Into<String>, excess: f64) -> Self {
        Self { problem: Problem::warning(place, cause, hint), excess }
    }

    /// The problems with the worst first, since only the first of a kind is shown.
    pub fn worst_first(mut caveats: Vec<Self>) -> Vec<Problem> {
        caveats.sort_by(|a, b| b.excess.total_cmp(&a.excess));
        caveats.into_iter().map(|caveat| caveat.problem).collect()
    }
}

impl From<Problem> for Caveat {
    fn from(problem: Problem) -> Self {
        Self { problem, excess: 0.0 }
    }
}

/// A finding that is ready to be shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub cause: String,
    pub hint: String,
    pub location: Option<Location>,
    /// Where the parameter or file at fault is used.
    pub used_at: Option<Location>,
}

impl Diagnostic {
    /// An error that lies in no text.
    pub fn unplaced(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Error, cause: cause.into(), hint: hint.into(), location: None, used_at: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    /// The file as the user can open it.
    pub path: String,
    /// The file as seen from the scenario, which is the same on every machine.
    pub name: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The line, shortened if it is very long.
    pub excerpt: String,
    /// The bytes of the excerpt that are at fault.
    pub marked: Range<usize>,
}
