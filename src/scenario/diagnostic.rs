//! What is wrong with the input, as data. The command line decides how it is shown.

use std::ops::Range;

use super::syntax::TextPlace;
use crate::data::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

/// A finding whose place is still an offset. [`super::Files::diagnose`] makes it a [`Diagnostic`].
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
    /// Both count from 1, the column in characters.
    pub line: usize,
    pub column: usize,
    /// The line, shortened if it is very long, and the bytes of it that are at fault.
    pub excerpt: String,
    pub marked: Range<usize>,
}

/// A hint that names the nearest of the `valid` words, if one is near, and lists them.
pub fn choices<'a>(given: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 30;
    let (given, valid): (String, Vec<&str>) =
        (given.to_lowercase().chars().take(80).collect(), valid.into_iter().collect());
    let likeness = |word: &&str| (1000.0 * strsim::normalized_damerau_levenshtein(&given, &word.to_lowercase())) as u32;
    let nearest = valid.iter().copied().take(1000).rev().max_by_key(likeness).filter(|word| likeness(word) >= 500);
    let mut listed: Vec<String> = valid.iter().take(MOST_LISTED).map(|word| quoted(word)).collect();
    if valid.len() > MOST_LISTED {
        listed.push("…".into());
    }
    match (nearest, valid.len()) {
        (_, 0) => "there are none yet: define one first".into(),
        (Some(word), 1) => format!("did you mean {}?", quoted(word)),
        (None, 1) => format!("the only choice is {}", listed[0]),
        (Some(word), _) => format!("did you mean {}? The choices are {}", quoted(word), listed.join(", ")),
        (None, _) => format!("the choices are {}", listed.join(", ")),
    }
}
