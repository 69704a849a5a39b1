//! Turns problems, whose places are offsets, into diagnostics with a file, a line and an excerpt.

use std::collections::HashSet;

use super::Files;
use crate::data::text::{printable, printable_path};
use crate::data::workbook;
use crate::scenario::diagnostic::{Diagnostic, Location, Problem, Severity, Span};

/// More findings than this would bury the first ones.
const MOST_DIAGNOSTICS: usize = 100;

// An excerpt shows at most so many bytes of a line.
const MOST_BYTES_BEFORE: usize = 640;
const MOST_BYTES_MARKED: usize = 160;
const MOST_BYTES_AFTER: usize = 160;

impl Files {
    /// The problems in the order of the text, errors first. Of those that a sweep repeats, the first is kept.
    pub fn diagnose(&self, mut problems: Vec<Problem>) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        problems.retain(|problem| seen.insert((problem.place, problem.severity, problem.hint.clone())));
        self.sort(&mut problems);
        let hidden_errors = problems.iter().skip(MOST_DIAGNOSTICS).filter(|problem| problem.is_error()).count();
        let hidden = problems.len().saturating_sub(MOST_DIAGNOSTICS);
        problems.truncate(MOST_DIAGNOSTICS);

        let mut diagnostics = Vec::new();
        for Problem { severity, place, cause, hint } in problems {
            let location = Some(self.locate(place.span));
            let used_at = place.used_at.map(|span| self.locate(span));
            diagnostics.push(Diagnostic { severity, cause, hint, location, used_at });
        }
        if hidden_errors > 0 {
            let cause = format!("{hidden_errors} more errors are not shown");
            diagnostics.push(Diagnostic::unplaced(cause, "mend those above first"));
        } else if hidden > 0 {
            let diagnostic =
                Diagnostic::unplaced(format!("further warnings are not shown: {hidden}"), "mend those above first");
            diagnostics.push(Diagnostic { severity: Severity::Warning, ..diagnostic });
        }
        diagnostics
    }

    /// Data files are opened by several threads, in no fixed order, so they follow the scenario by their names.
    fn sort(&self, problems: &mut [Problem]) {
        problems.sort_by_cached_key(|problem| {
            let span = problem.place.span;
            let is_warning = !problem.is_error();
            let other_file = (span.file_index() > 0).then(|| self.source(span).name.clone());
            (is_warning, other_file, span)
        });
    }

    fn locate(&self, span: Span) -> Location {
        let source = self.source(span);
        let (text_before, text_after) = split_near(&source.text, span.bytes().start);
        let line_before = text_before.rsplit('\n').next().unwrap_or("");
        let line_after = text_after.split('\n').next().unwrap_or("");

        let (_, before) = split_near(line_before, line_before.len().saturating_sub(MOST_BYTES_BEFORE));
        let (marked, rest) = split_near(line_after, span.bytes().len().min(MOST_BYTES_MARKED));
        let (after, _) = split_near(rest, MOST_BYTES_AFTER);

        let mut excerpt = printable(before);
        let mark_start = excerpt.len();
        excerpt += &printable(marked);
        let mark_end = excerpt.len();
        excerpt += &printable(after);

        let name = printable(&source.name);
        let path = if source.is_override() { name.clone() } else { printable_path(&source.path) };
        Location {
            path,
            name,
            line: workbook::line_after(text_before),
            column: line_before.chars().count() + 1,
            excerpt,
            marked: mark_start..mark_end,
        }
    }
}

/// Splits `text` at the last boundary between characters that is not beyond `offset`.
fn split_near(text: &str, offset: usize) -> (&str, &str) {
    text.split_at(text.floor_char_boundary(offset))
}
