//! Turns failures into diagnostics, and diagnostics into text for people and for programs.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use clap::ValueEnum;
use serde_json::{Value, json};

use crate::data::text::printable;
use crate::evaluate::Failure;
use crate::report::folder::ReplaceError;
use crate::scenario::{Diagnostic, Location, Severity};

/// A source line is cut to so many characters.
const EXCERPT_WIDTH: usize = 200;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DiagnosticFormat {
    /// With the source line, for people
    Text,
    /// One JSON object on each line
    Json,
    /// As annotations of GitHub Actions
    Github,
}

/// A warning that lies in no text.
pub fn warning(cause: String, hint: &str) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..Diagnostic::unplaced(cause, hint) }
}

pub fn diagnostics_of(failure: &Failure) -> Vec<Diagnostic> {
    match failure {
        Failure::Input(diagnostics) => diagnostics.clone(),
        Failure::Stopped => vec![Diagnostic::unplaced("the run was stopped", "run it again")],
        Failure::Io(error) => vec![Diagnostic::unplaced(error.to_string(), hint_for(error))],
    }
}

fn hint_for(error: &std::io::Error) -> &str {
    match error.get_ref().and_then(|cause| cause.downcast_ref::<ReplaceError>()) {
        Some(replace_error) => replace_error.hint(),
        None => "check the folder's permissions and free space",
    }
}

/// The diagnostic with its source line, for people.
pub fn as_plain_text(diagnostic: &Diagnostic) -> String {
    render(diagnostic, Renderer::plain())
}

/// The diagnostic with its source line, in a terminal's colours.
pub fn as_coloured_text(diagnostic: &Diagnostic) -> String {
    render(diagnostic, Renderer::styled())
}

fn render(diagnostic: &Diagnostic, renderer: Renderer) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(printable(&diagnostic.cause)));
    if let Some(at) = &diagnostic.location {
        group = with_source_line(group, at);
    }
    if let Some(at) = &diagnostic.used_at {
        let note = format!("see {}:{}:{}: {}", at.path, at.line, at.column, at.excerpt.trim());
        group = group.element(Level::NOTE.message(note));
    }
    group = group.element(Level::HELP.with_name("hint").message(printable(&diagnostic.hint)));
    renderer.term_width(EXCERPT_WIDTH).render(&[group])
}

fn with_source_line<'a>(group: Group<'a>, at: &'a Location) -> Group<'a> {
    let column_in_excerpt = at.excerpt[..at.marked.start].chars().count() + 1;
    if column_in_excerpt == at.column {
        let snippet = Snippet::source(&at.excerpt).path(&at.path).line_start(at.line);
        return group.element(snippet.annotation(AnnotationKind::Primary.span(at.marked.clone())));
    }
    // The start of a very long line was left out. A snippet counts the column itself, and would name a wrong one.
    let origin = Origin::path(&at.path).line(at.line).char_column(at.column);
    let excerpt = Level::NOTE.message(format!("…{}", &at.excerpt[at.marked.start..]));
    group.element(origin).element(excerpt)
}

/// The diagnostic as a JSON object on one line.
pub fn as_json(diagnostic: &Diagnostic) -> String {
    let severity = severity_word(diagnostic.severity);
    let mut object = json!({"severity": severity, "message": diagnostic.cause, "hint": diagnostic.hint});
    if let Some(at) = &diagnostic.location {
        add_location(&mut object, at);
    }
    if let Some(at) = &diagnostic.used_at {
        add_location(&mut object["see"], at);
    }
    object.to_string()
}

fn add_location(object: &mut Value, at: &Location) {
    object["file"] = json!(at.path);
    object["line"] = json!(at.line);
    object["column"] = json!(at.column);
    object["source"] = json!(at.excerpt);
}

/// What programs read as the severity.
pub fn severity_word(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}
