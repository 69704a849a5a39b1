//! What the user is told: results on standard output, diagnostics and progress on standard error.

pub mod diagnostics;
mod github;
mod progress;

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::outcome::Status;
use crate::evaluate::{Failure, Plan};
use crate::report::{Manifest, Standing, folder, summary};
use crate::scenario::Diagnostic;
use diagnostics::{DiagnosticFormat, as_coloured_text, as_json, as_plain_text, diagnostics_of};
use progress::ProgressDisplay;

#[derive(Clone, Copy, PartialEq)]
pub enum Verbosity {
    Normal,
    /// Only errors, warnings and exceeded limits are printed.
    Quiet,
}

#[derive(Clone, Copy)]
pub struct Console {
    verbosity: Verbosity,
    format: DiagnosticFormat,
}

impl Console {
    pub fn new(verbosity: Verbosity, format: DiagnosticFormat) -> Self {
        Self { verbosity, format }
    }

    /// A console that is quiet if one of the `files` is standard output, so that nothing else gets into that file.
    pub fn quiet_if_any_is_stdout(self, files: &[Option<&Path>]) -> Self {
        if files.iter().flatten().any(|file| is_stdout(file)) {
            return Self { verbosity: Verbosity::Quiet, ..self };
        }
        self
    }

    /// Writes to standard output, even if the console is quiet. A reader that has gone away is no failure.
    pub fn emit(&self, bytes: &[u8]) -> io::Result<()> {
        match io::stdout().write_all(bytes) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written,
        }
    }

    /// Writes a document that was asked for to its file, or to standard output for `-`.
    pub fn deliver(&self, file: &Path, text: &str) -> io::Result<()> {
        if is_stdout(file) {
            return self.emit(text.as_bytes());
        }
        write_file(file, text).map_err(folder::about(file))
    }

    /// Prints a message, unless the console is quiet.
    pub fn say(&self, text: &str) {
        if self.verbosity == Verbosity::Normal {
            let _ = writeln!(io::stdout(), "{}", text.trim_end());
        }
    }

    /// Prints a scenario's results. Where nobody reads that summary, the exceeded limits are printed as diagnostics.
    pub fn summarise(&self, heading: &str, manifest: &Manifest, exceeded_limits: &[Diagnostic]) {
        self.say(&format!("{heading}\n{}", summary::terminal(manifest, coloured)));
        if !self.is_read_by_a_person() {
            self.diagnose(exceeded_limits);
        }
    }

    /// Prints errors and warnings.
    pub fn diagnose(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            let text = match self.format {
                DiagnosticFormat::Text if has_colour(&io::stderr()) => as_coloured_text(diagnostic) + "\n",
                DiagnosticFormat::Text => as_plain_text(diagnostic) + "\n",
                DiagnosticFormat::Json => as_json(diagnostic),
                DiagnosticFormat::Github => github::annotation(diagnostic),
            };
            let _ = writeln!(io::stderr(), "{text}");
        }
    }

    /// Prints the warnings that are known before anything is computed.
    pub fn warn_of(&self, plan: &Plan) {
        self.diagnose(&plan.scenario.files.diagnose(plan.warnings.clone()));
    }

    /// Prints a failure, and gives the status that it calls for.
    pub fn fail(&self, failure: &Failure) -> Status {
        self.diagnose(&diagnostics_of(failure));
        Status::of(failure)
    }

    /// A progress bar, which is hidden unless someone is watching.
    pub fn progress(&self) -> ProgressDisplay {
        if self.is_read_by_a_person() && io::stderr().is_terminal() {
            ProgressDisplay::visible()
        } else {
            ProgressDisplay::hidden()
        }
    }

    fn is_read_by_a_person(&self) -> bool {
        self.verbosity == Verbosity::Normal && self.format == DiagnosticFormat::Text
    }
}

fn is_stdout(file: &Path) -> bool {
    file == Path::new("-")
}

fn write_file(file: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)?;
    }
    if github::is_step_summary(file) { append_paragraph(file, text) } else { std::fs::write(file, text) }
}

fn append_paragraph(file: &Path, text: &str) -> io::Result<()> {
    let mut file = std::fs::File::options().append(true).create(true).open(file)?;
    // Without an empty line, a table would run on from what stands before it.
    let gap = if file.metadata()?.len() > 0 { "\n\n" } else { "" };
    write!(file, "{gap}{text}")
}

fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// The words of a verdict in bold and in its colour, by ANSI escape codes, if standard output shows those.
fn coloured(words: &str, standing: Standing) -> String {
    const RED: u8 = 31;
    const GREEN: u8 = 32;
    const YELLOW: u8 = 33;
    if !has_colour(&io::stdout()) {
        return words.into();
    }
    let colour = match standing {
        Standing::Kept => GREEN,
        Standing::Doubted | Standing::Undecided => YELLOW,
        Standing::ExceededBetweenRows | Standing::Exceeded => RED,
    };
    format!("\x1b[1;{colour}m{words}\x1b[0m")
}
