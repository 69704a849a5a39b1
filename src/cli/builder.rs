//! The steps from a scenario to its report, which `run`, `watch` and `merge` have in common.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use super::console::Console;
use crate::data::text::printable_path;
use crate::evaluate::{Failure, OpenScenario, Results, RunControl};
use crate::report::folder::Staging;
use crate::report::{self, Manifest, PAGE, Templates};
use crate::scenario::{Diagnostic, Override, Problem, Scenario, SectionName};

pub struct ReportBuilder<'a> {
    /// The folder that gets one folder for each scenario.
    pub out: &'a Path,
    pub templates: &'a Templates,
    pub console: Console,
}

/// A scenario's files, written to a temporary folder and not yet moved into place.
pub struct StagedReport {
    pub manifest: Manifest,
    pub staging: Staging,
}

impl ReportBuilder<'_> {
    /// Does some `work` that can be asked to `stop`, showing its progress.
    pub fn controlled<T>(
        &self,
        stop: &AtomicBool,
        work: impl FnOnce(&RunControl) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        work(&RunControl { stop, progress: &self.console.progress(), scratch: Some(self.out) })
    }

    /// Runs a scenario to its results.
    pub fn run(&self, scenario: &OpenScenario, overrides: &[Override]) -> Result<Results, Failure> {
        self.controlled(&AtomicBool::new(false), |control| scenario.evaluate(overrides, control))
    }

    /// Prints the warnings, and writes the scenario's files to a temporary folder.
    pub fn stage(&self, results: &Results) -> Result<StagedReport, Failure> {
        self.console.diagnose(&results.warnings);
        let staging = Staging::new(self.out)?;
        let manifest = report::write(results, self.templates, &staging.files())?;
        Ok(StagedReport { manifest, staging })
    }

    /// Writes the scenario's files, and prints what they hold with a `remark` after the page's path. The remark is asked
    /// for once the files are in place.
    pub fn publish(&self, results: &Results, remark: impl FnOnce() -> String) -> Result<Manifest, Failure> {
        let StagedReport { manifest, staging } = self.stage(results)?;
        staging.publish(self.out, &results.name, &manifest)?;
        let page = self.out.join(&results.name).join(PAGE);
        let heading = format!("{} → {}{}", manifest.title, printable_path(&page), remark());
        self.console.summarise(&heading, &manifest, &exceeded_limits(&results.scenario, &manifest));
        Ok(manifest)
    }
}

/// Each exceeded limit as an error at its output.
pub fn exceeded_limits(scenario: &Scenario, manifest: &Manifest) -> Vec<Diagnostic> {
    let mut problems = Vec::new();
    for verdict in &manifest.verdicts {
        if !verdict.exceeded {
            continue;
        }
        let output =
            scenario.names(SectionName::Outputs).find(|(name, _)| Some(*name) == verdict.output.split('.').next());
        if let Some((_, span)) = output {
            let cause = format!("the limit is exceeded, margin {}: {}", verdict.margin(), verdict.detail());
            problems.push(Problem::error(span, cause, "the report shows where"));
        }
    }
    scenario.files.diagnose(problems)
}
