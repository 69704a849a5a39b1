//! How each scenario of a command ended, and the summaries and the exit status that follow from it.

use std::process::ExitCode;

use super::arguments::SummaryArguments;
use super::console::Console;
use super::console::diagnostics::diagnostics_of;
use crate::data::notation::counted;
use crate::data::quoted;
use crate::report::{Failure, Manifest, Templates, summary};
use crate::scenario::Diagnostic;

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
            Failure::Io(_) => Self::Failed,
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
