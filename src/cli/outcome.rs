//! How each scenario of a command ended, and what follows from that: the page that lists them, the summaries and the exit
//! status.

use std::path::Path;
use std::process::ExitCode;

use super::arguments::SummaryArguments;
use super::builder::ReportBuilder;
use super::console::Console;
use super::console::diagnostics::diagnostics_of;
use crate::data::notation::counted;
use crate::data::quoted;
use crate::data::text::printable_path;
use crate::evaluate::Failure;
use crate::report::folder::{self, IndexOutcome};
use crate::report::{IndexEntry, Manifest, PAGE, Templates, index_page, summary};
use crate::scenario::{Diagnostic, Severity};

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
            Failure::Stopped | Failure::Io(_) => Self::Failed,
        }
    }

    pub fn exit_code(self) -> ExitCode {
        ExitCode::from(self as u8)
    }
}

pub struct ScenarioOutcome {
    pub name: String,
    /// What its report holds, or what kept it from having one.
    report: Result<Manifest, FailureSummary>,
}

/// What is kept of a failure after it has been printed.
struct FailureSummary {
    status: Status,
    first_cause: String,
}

impl ScenarioOutcome {
    /// Notes how a scenario ended. A failure is printed at once, since the other scenarios may take long.
    pub fn record(name: String, built: Result<Manifest, Failure>, console: &Console) -> Self {
        let report = match built {
            Ok(manifest) => Ok(manifest),
            Err(failure) => {
                let status = console.fail(&failure);
                Err(FailureSummary { status, first_cause: first_cause(&failure) })
            }
        };
        Self { name, report }
    }

    /// `None` if the scenario failed.
    pub fn manifest(&self) -> Option<&Manifest> {
        self.report.as_ref().ok()
    }

    fn status(&self) -> Status {
        match &self.report {
            Ok(manifest) if manifest.is_exceeded() => Status::Flagged,
            Ok(_) => Status::Done,
            Err(failure) => failure.status,
        }
    }
}

/// The first error of a failure on one line, with its place.
fn first_cause(failure: &Failure) -> String {
    let first = diagnostics_of(failure).swap_remove(0);
    match first.location {
        Some(at) => format!("{}:{}:{}: {}", at.name, at.line, at.column, first.cause),
        None => first.cause,
    }
}

/// Writes the JUnit and Markdown summaries, as far as they were asked for, and gives the worst status.
pub fn sum_up(
    outcomes: &[ScenarioOutcome],
    arguments: &SummaryArguments,
    templates: &Templates,
    console: &Console,
) -> Result<Status, Failure> {
    let mut scenarios: Vec<summary::ScenarioRun> = Vec::new();
    for outcome in outcomes {
        let report = outcome.report.as_ref().map_err(|failure| failure.first_cause.as_str());
        scenarios.push((&outcome.name, report));
    }
    if let Some(file) = &arguments.junit {
        console.deliver(file, &summary::junit(&scenarios, arguments.strict, templates)?)?;
    }
    if let Some(file) = &arguments.markdown {
        console.deliver(file, &summary::markdown(&scenarios))?;
    }
    let doubted = if arguments.strict { doubted_limits(outcomes) } else { Vec::new() };
    console.diagnose(&doubted);
    let least = if doubted.is_empty() { Status::Done } else { Status::Flagged };
    Ok(outcomes.iter().map(ScenarioOutcome::status).fold(least, Status::max))
}

/// An error for each limit that `--strict` fails.
fn doubted_limits(outcomes: &[ScenarioOutcome]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for manifest in outcomes.iter().filter_map(ScenarioOutcome::manifest) {
        for verdict in manifest.verdicts.iter().filter(|verdict| verdict.is_doubted()) {
            let [output, scenario] = [&verdict.output, &manifest.scenario].map(|name| quoted(name));
            let warnings = counted(verdict.warnings, "warning");
            let cause = format!("`--strict` fails the limit of {output} in {scenario}, which has {warnings}");
            errors.push(Diagnostic::unplaced(cause, "follow the hint of each warning"));
        }
    }
    errors
}

/// Writes the index of the `outcomes`, if there is a report to list.
pub fn publish_index_of(builder: &ReportBuilder, outcomes: &[ScenarioOutcome]) -> Result<(), Failure> {
    if outcomes.iter().all(|outcome| outcome.manifest().is_none()) {
        return Ok(());
    }
    publish_index(builder, || render_with_replacements(builder, outcomes))?;
    builder.console.say(&format!("Index → {}", printable_path(&builder.out.join(PAGE))));
    Ok(())
}

/// Writes the page that `render` gives as the index. A page of someone else's in its place is left, with a warning.
pub fn publish_index(builder: &ReportBuilder, render: impl FnOnce() -> Result<String, Failure>) -> Result<(), Failure> {
    if let IndexOutcome::InTheWay(failure) = folder::publish_index(builder.out, render)? {
        for error in diagnostics_of(&failure) {
            builder.console.diagnose(&[Diagnostic { severity: Severity::Warning, ..error }]);
        }
    }
    Ok(())
}

/// Whether the index in the folder `out` is missing, or differs from that of the `outcomes`.
pub fn is_index_stale(out: &Path, outcomes: &[ScenarioOutcome], templates: &Templates) -> Result<bool, Failure> {
    let mut entries = Vec::new();
    for outcome in outcomes {
        entries.push(IndexEntry { name: &outcome.name, manifest: outcome.manifest() });
    }
    let expected = index_page(&entries, templates)?;
    let Ok(in_place) = std::fs::read_to_string(out.join(PAGE)) else { return Ok(true) };
    // A checkout on Windows may have changed the line ends.
    Ok(in_place.replace('\r', "") != expected)
}

/// The index of the `outcomes`. Where a concurrent run has replaced a report since, it shows that run's verdicts.
fn render_with_replacements(builder: &ReportBuilder, outcomes: &[ScenarioOutcome]) -> Result<String, Failure> {
    let replacements: Vec<Option<Manifest>> =
        outcomes.iter().map(|outcome| replacement(builder.out, outcome)).collect();
    let mut entries = Vec::new();
    for (outcome, replacement) in outcomes.iter().zip(&replacements) {
        entries.push(IndexEntry { name: &outcome.name, manifest: replacement.as_ref().or(outcome.manifest()) });
    }
    index_page(&entries, builder.templates)
}

/// The manifest of another run's report, if one has taken the place of ours.
fn replacement(out: &Path, outcome: &ScenarioOutcome) -> Option<Manifest> {
    let own = outcome.manifest()?;
    let in_place = Manifest::read(&out.join(&outcome.name)).ok()?;
    let is_of_another_run = in_place.inputs != own.inputs || in_place.settings != own.settings;
    is_of_another_run.then_some(in_place)
}
