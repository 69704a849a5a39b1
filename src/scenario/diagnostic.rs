//! What is wrong with the input and where that stands, as data. The command line decides how it is shown.

use std::ops::Range;

use crate::data::quoted;

/// Bytes of one of a scenario's texts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    file: u32,
    start: u32,
    end: u32,
}

impl Span {
    /// The start of the text with this index. Texts are counted in the order in which they were opened.
    pub(super) fn start_of_file(index: usize) -> Self {
        Self { file: index as u32, start: 0, end: 0 }
    }

    pub(super) fn file_index(self) -> usize {
        self.file as usize
    }

    pub(super) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Other bytes of the same text.
    pub fn moved(self, range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32, ..self }
    }

    /// Whether `next` follows with only one byte between.
    pub fn is_joined_to(self, next: Self) -> bool {
        self.file == next.file && self.end + 1 == next.start
    }
}

/// Where a value stands and, if it came from a parameter or another file, where that is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextPlace {
    pub span: Span,
    pub used_at: Option<Span>,
}

impl TextPlace {
    /// Where the value is used, which is the same for all values of a parameter.
    pub fn key(self) -> Span {
        self.used_at.unwrap_or(self.span)
    }
}

impl From<Span> for TextPlace {
    fn from(span: Span) -> Self {
        Self { span, used_at: None }
    }
}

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

const MOST_LISTED: usize = 30;

// These two bound the time that the comparison takes.
const MOST_COMPARED_WORDS: usize = 1000;
const MOST_COMPARED_CHARACTERS: usize = 80;

/// A word is suggested if at least half of it agrees with what was given. Likeness is counted in thousandths.
const LEAST_LIKENESS: u32 = 500;

/// A hint that names the nearest of the `valid` words, if one is near, and lists them.
pub fn choices<'a>(given: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    hint(given, &valid)
}

fn hint(given: &str, valid: &[&str]) -> String {
    match (nearest(given, valid), valid) {
        (_, []) => "there are none yet: define one first".into(),
        (Some(word), [_]) => format!("did you mean {}?", quoted(word)),
        (None, [only]) => format!("the only choice is {}", quoted(only)),
        (Some(word), _) => format!("did you mean {}? The choices are {}", quoted(word), listed(valid)),
        (None, _) => format!("the choices are {}", listed(valid)),
    }
}

/// The word that `given` is most likely a misspelling of. Of equally near ones it is the first.
pub fn nearest<'a>(given: &str, valid: &[&'a str]) -> Option<&'a str> {
    let given: String = given.to_lowercase().chars().take(MOST_COMPARED_CHARACTERS).collect();
    let mut nearest = None;
    let mut needed_likeness = LEAST_LIKENESS;
    for &word in valid.iter().take(MOST_COMPARED_WORDS) {
        let likeness = (1000.0 * strsim::normalized_damerau_levenshtein(&given, &word.to_lowercase())) as u32;
        if likeness >= needed_likeness {
            nearest = Some(word);
            needed_likeness = likeness + 1;
        }
    }
    nearest
}

fn listed(words: &[&str]) -> String {
    let mut listed: Vec<String> = words.iter().take(MOST_LISTED).map(|word| quoted(word)).collect();
    if words.len() > MOST_LISTED {
        listed.push("…".into());
    }
    listed.join(", ")
}
