//! What the user is told: results on standard output, diagnostics and progress on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use serde_json::json;

use super::arguments::DiagnosticFormat;
use super::progress::ProgressDisplay;
use super::{Status, github};
use crate::data::text::printable;
use crate::report::folder::{self, ReplaceError};
use crate::report::summary::{self, Standing};
use crate::report::{Failure, Manifest};
use crate::scenario::{Diagnostic, Location, Severity};

#[derive(Clone, Copy)]
pub struct Console {
    quiet: bool,
    format: DiagnosticFormat,
}

pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn write_file(file: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)?;
    }
    if !github::is_step_summary(file) {
        return std::fs::write(file, text);
    }
    let mut summary = std::fs::File::options().append(true).create(true).open(file)?;
    // Without an empty line, a table would run on from what stands before it.
    let gap = if summary.metadata()?.len() > 0 { "\n\n" } else { "" };
    write!(summary, "{gap}{text}")
}

fn coloured(words: &str, standing: Standing) -> String {
    const RED: u8 = 31;
    const GREEN: u8 = 32;
    const YELLOW: u8 = 33;
    if !has_colour(&io::stdout()) {
        return words.into();
    }
    let colour = match standing {
        Standing::Kept => GREEN,
        Standing::KeptWithWarnings => YELLOW,
        Standing::Exceeded => RED,
    };
    format!("\x1b[1;{colour}m{words}\x1b[0m")
}

impl Console {
    pub fn new(quiet: bool, format: DiagnosticFormat) -> Self {
        Self { quiet, format }
    }

    /// The same console, but quiet if one of the `files` is standard output.
    pub fn yielding_to(self, files: [&Option<std::path::PathBuf>; 2]) -> Self {
        Self { quiet: self.quiet || files.into_iter().flatten().any(|file| file == Path::new("-")), ..self }
    }

    /// What was asked for, on standard output. A reader that has gone away is no failure.
    pub fn emit(&self, bytes: &[u8]) -> io::Result<()> {
        io::stdout()
            .write_all(bytes)
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
    }

    /// What was asked for, in a file, or on standard output for `-`.
    pub fn deliver(&self, file: &Path, text: &str) -> io::Result<()> {
        if file == Path::new("-") {
            return self.emit(text.as_bytes());
        }
        write_file(file, text).map_err(folder::about(file))
    }

    pub fn say(&self, text: &str) {
        if !self.quiet {
            let _ = writeln!(io::stdout(), "{}", text.trim_end());
        }
    }

    /// A scenario's results. Where the summary is not read, an exceeded limit becomes a diagnostic.
    pub fn summarise(&self, heading: &str, manifest: &Manifest, limits: &[Diagnostic]) {
        self.say(&format!("{heading}\n{}", summary::terminal(manifest, coloured)));
        if self.quiet || self.format != DiagnosticFormat::Text {
            self.diagnose(limits);
        }
    }

    pub fn diagnose(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            let text = match self.format {
                DiagnosticFormat::Text => for_people(diagnostic, has_colour(&io::stderr())) + "\n",
                DiagnosticFormat::Json => as_json(diagnostic),
                DiagnosticFormat::Github => github::annotation(diagnostic),
            };
            let _ = writeln!(io::stderr(), "{text}");
        }
    }

    pub fn fail(&self, failure: &Failure) -> Status {
        self.diagnose(&diagnostics_of(failure));
        Status::of(failure)
    }

    /// A progress bar, which is hidden unless someone is watching.
    pub fn progress(&self) -> ProgressDisplay {
        ProgressDisplay::new(!self.quiet && self.format == DiagnosticFormat::Text && io::stderr().is_terminal())
    }
}

pub fn diagnostics_of(failure: &Failure) -> Vec<Diagnostic> {
    match failure {
        Failure::Input(diagnostics) => diagnostics.clone(),
        Failure::Io(error) => {
            let replacing = error.get_ref().and_then(|cause| cause.downcast_ref::<ReplaceError>());
            let hint = replacing.map_or("check the folder's permissions and free space", ReplaceError::hint);
            vec![Diagnostic::unplaced(error.to_string(), hint)]
        }
    }
}

fn word(severity: Severity) -> &'static str {
    if severity == Severity::Error { "error" } else { "warning" }
}

pub fn for_people(diagnostic: &Diagnostic, colour: bool) -> String {
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group = annotate_snippets::Group::with_title(level.primary_title(printable(&diagnostic.cause)));
    if let Some(at) = &diagnostic.location {
        let snippet = Snippet::source(&at.excerpt).path(&at.path).line_start(at.line);
        // The snippet counts the column itself, which is wrong if the start of a very long line was left out.
        group = if at.excerpt[..at.marked.start].chars().count() + 1 == at.column {
            group.element(snippet.annotation(AnnotationKind::Primary.span(at.marked.clone())))
        } else {
            let excerpt = Level::NOTE.message(format!("…{}", &at.excerpt[at.marked.start..]));
            group.element(Origin::path(&at.path).line(at.line).char_column(at.column)).element(excerpt)
        };
    }
    let used = diagnostic
        .used_at
        .iter()
        .map(|at| Level::NOTE.message(format!("see {}:{}:{}: {}", at.path, at.line, at.column, at.excerpt.trim())));
    let group = group.elements(used).element(Level::HELP.with_name("hint").message(printable(&diagnostic.hint)));
    if colour { Renderer::styled() } else { Renderer::plain() }.term_width(200).render(&[group])
}

fn as_json(diagnostic: &Diagnostic) -> String {
    let place = |at: &Location| json!({"file": at.path, "line": at.line, "column": at.column, "source": at.excerpt});
    let mut object =
        json!({"severity": word(diagnostic.severity), "message": diagnostic.cause, "hint": diagnostic.hint});
    object
        .as_object_mut()
        .into_iter()
        .zip(diagnostic.location.as_ref().map(place))
        .for_each(|(object, place)| object.extend(place.as_object().cloned().unwrap_or_default()));
    if let Some(at) = &diagnostic.used_at {
        object["see"] = place(at);
    }
    object.to_string()
}
