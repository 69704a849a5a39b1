//! How each scenario of a command ended, and the summaries and the exit status that follow from it.

use super::arguments::SummaryArguments;
use super::console::Console;
use super::diagnostics::diagnostics_of;
use super::status::Status;
use crate::report::{Failure, Manifest, Templates, summary};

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

pub fn worst_status(outcomes: &[ScenarioOutcome]) -> Status {
    outcomes.iter().map(ScenarioOutcome::status).max().unwrap_or(Status::Done)
}

/// Writes the JUnit and Markdown summaries, as far as they were asked for.
pub fn write_summaries(
    outcomes: &[ScenarioOutcome],
    arguments: &SummaryArguments,
    templates: &Templates,
    console: &Console,
) -> Result<(), Failure> {
    let mut scenarios: Vec<summary::ScenarioRun> = Vec::new();
    for outcome in outcomes {
        let report = outcome.report.as_ref().map_err(|failure| failure.first_cause.as_str());
        scenarios.push((&outcome.name, report));
    }
    if let Some(file) = &arguments.junit {
        console.deliver(file, &summary::junit(&scenarios, templates)?)?;
    }
    if let Some(file) = &arguments.markdown {
        console.deliver(file, &summary::markdown(&scenarios))?;
    }
    Ok(())
}
