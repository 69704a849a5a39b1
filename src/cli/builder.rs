//! The steps from a scenario to its report, which `run`, `watch` and `merge` have in common.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::console::Console;
use crate::data::text::printable_path;
use crate::evaluate::{self, OutputPlan, Plan, PlanRequest, Results, RunControl, Shard, ValueStore};
use crate::report::folder::Staging;
use crate::report::{self, Failure, Manifest, PAGE, Templates};
use crate::scenario::{Diagnostic, Problem, Scenario, SectionName};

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
    /// Runs a scenario to its results, showing the progress.
    pub fn run(&self, request: PlanRequest) -> Result<Results, Failure> {
        let never_stop = AtomicBool::new(false);
        let control = RunControl { stop: &never_stop, progress: &self.console.progress(), scratch: self.out };
        Ok(evaluate::run(request, &control)?)
    }

    /// Computes a `shard` of the `outputs` and hands each to `done`, showing the progress.
    pub fn compute(
        &self,
        plan: &Plan,
        outputs: &[&OutputPlan],
        shard: Shard,
        stop: &AtomicBool,
        done: impl FnMut(&OutputPlan, Arc<ValueStore>),
    ) -> Result<(), Failure> {
        let control = RunControl { stop, progress: &self.console.progress(), scratch: self.out };
        Ok(evaluate::compute(plan, outputs, shard, &control, done)?)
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
