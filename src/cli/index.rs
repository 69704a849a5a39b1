//! The page that lists the reports of several scenarios.

use std::path::Path;

use super::builder::ReportBuilder;
use super::console::diagnostics::diagnostics_of;
use super::outcome::ScenarioOutcome;
use crate::data::text::printable_path;
use crate::report::folder::{self, IndexOutcome};
use crate::report::{Failure, IndexEntry, Manifest, PAGE, Templates, index_page};
use crate::scenario::{Diagnostic, Severity};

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
