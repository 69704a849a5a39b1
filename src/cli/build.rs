//! The steps from a scenario to its files, which `run`, `watch` and `merge` share.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Status;
use super::arguments::Summaries;
use super::console::{Console, diagnostics_of, shown};
use super::discover::FoundScenario;
use crate::evaluate::{self, OutputPlan, Plan, PlanRequest, Results, RunControl, Shard, ValueStore};
use crate::report::folder::{IndexOutcome, Staging, publish_index};
use crate::report::{self, Failure, IndexEntry, Manifest, PAGE, Templates, index_page, summary};
use crate::scenario::{Diagnostic, Override, Problem, Scenario, SectionName, Severity};

/// The request to plan a whole run of the scenario, unless another one has its name.
pub fn request<'a>(found: &'a FoundScenario, overrides: &'a [Override]) -> Result<PlanRequest<'a>, Failure> {
    match &found.clash {
        Some(clash) => Err(Failure::Input(vec![clash.clone()])),
        None => Ok(PlanRequest::new(&found.path, overrides)),
    }
}

/// The plan of a run that is split into so many `shards`.
pub fn plan(found: &FoundScenario, overrides: &[Override], shards: usize) -> Result<Plan, Failure> {
    Plan::check(PlanRequest { shards, ..request(found, overrides)? }).map_err(Failure::Input)
}

pub struct Builder<'a> {
    pub out: &'a Path,
    pub templates: &'a Templates,
    pub console: Console,
}

/// A scenario's name, and its results or what kept it from having any.
pub type Ran = (String, Result<Manifest, Failure>);

impl Builder<'_> {
    /// Runs a scenario to its results, showing the progress.
    pub fn run(&self, request: PlanRequest) -> Result<Results, Failure> {
        let control =
            RunControl { stop: &AtomicBool::new(false), progress: &self.console.progress(), scratch: self.out };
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

    /// Writes the scenario's files aside.
    pub fn stage(&self, results: &Results) -> Result<(Manifest, Staging), Failure> {
        self.console.diagnose(&results.warnings);
        let staging = Staging::new(self.out)?;
        let manifest = report::write(results, self.templates, &staging.files())?;
        Ok((manifest, staging))
    }

    /// Writes the scenario's files and says what they hold, with a `remark` after the page's path.
    pub fn publish(&self, results: &Results, remark: impl FnOnce() -> String) -> Result<Manifest, Failure> {
        let (manifest, staging) = self.stage(results)?;
        staging.publish(self.out, &results.name, &manifest)?;
        let heading = format!("{} → {}{}", manifest.title, shown(&self.out.join(&results.name).join(PAGE)), remark());
        self.console.summarise(&heading, &manifest, &exceeded_limits(&results.scenario, &manifest));
        Ok(manifest)
    }

    /// Writes the index. A page of someone else's in its place is left, with a warning.
    pub fn publish_index(&self, render: impl FnOnce() -> Result<String, Failure>) -> Result<(), Failure> {
        if let IndexOutcome::InTheWay(failure) = publish_index(self.out, render)? {
            for error in diagnostics_of(&failure) {
                self.console.diagnose(&[Diagnostic { severity: Severity::Warning, ..error }]);
            }
        }
        Ok(())
    }

    /// The index of `runs`. Where a concurrent run has replaced a report since, it shows that run's verdicts.
    fn current_index(&self, runs: &[Ran]) -> Result<String, Failure> {
        let replacement = |entry: &IndexEntry| {
            let own = entry.manifest?;
            Manifest::read(&self.out.join(entry.name))
                .ok()
                .filter(|in_place| in_place.inputs != own.inputs || in_place.settings != own.settings)
        };
        let replacements: Vec<Option<Manifest>> = listed(runs).iter().map(replacement).collect();
        let mut entries = listed(runs);
        for (entry, replacement) in entries.iter_mut().zip(&replacements) {
            entry.manifest = replacement.as_ref().or(entry.manifest);
        }
        index_page(&entries, self.templates)
    }

    /// Writes the summaries that were asked for, and gives the worst status. Failures have been shown already.
    pub fn conclude(&self, runs: &[Ran], summaries: &Summaries) -> Result<Status, Failure> {
        let first_cause = |failure: &Failure| {
            let first = diagnostics_of(failure).swap_remove(0);
            first.location.map_or(String::new(), |at| format!("{}:{}:{}: ", at.name, at.line, at.column)) + &first.cause
        };
        let causes: Vec<String> =
            runs.iter().map(|(_, ran)| ran.as_ref().err().map_or(String::new(), first_cause)).collect();
        let told: Vec<summary::Ran> = runs
            .iter()
            .zip(&causes)
            .map(|((name, ran), cause)| (name.as_str(), ran.as_ref().map_err(|_| cause.as_str())))
            .collect();
        if let Some(file) = &summaries.junit {
            self.console.deliver(file, &summary::junit(&told, self.templates)?)?;
        }
        if let Some(file) = &summaries.markdown {
            self.console.deliver(file, &summary::markdown(&told))?;
        }
        let status = |(_, ran): &Ran| match ran {
            Ok(manifest) if manifest.is_exceeded() => Status::Flagged,
            Ok(_) => Status::Done,
            Err(failure) => Status::of(failure),
        };
        Ok(runs.iter().map(status).max().unwrap_or(Status::Done))
    }

    /// Writes the index of `runs`, if there is a report to list.
    pub fn publish_index_of(&self, runs: &[Ran]) -> Result<(), Failure> {
        if runs.iter().any(|(_, ran)| ran.is_ok()) {
            self.publish_index(|| self.current_index(runs))?;
            self.console.say(&format!("Index → {}", shown(&self.out.join(PAGE))));
        }
        Ok(())
    }
}

pub fn listed(runs: &[Ran]) -> Vec<IndexEntry<'_>> {
    runs.iter().map(|(name, ran)| IndexEntry { name, manifest: ran.as_ref().ok() }).collect()
}

/// Each exceeded limit as an error at its output.
pub fn exceeded_limits(scenario: &Scenario, manifest: &Manifest) -> Vec<Diagnostic> {
    let problems = manifest.verdicts.iter().filter(|verdict| verdict.exceeded).filter_map(|verdict| {
        let (_, span) = scenario.names(SectionName::Outputs).find(|output| output.0 == verdict.output)?;
        Some(Problem::error(
            span,
            format!("the limit is exceeded, margin {}: {}", verdict.margin(), verdict.detail()),
            "the report shows where",
        ))
    });
    scenario.files.diagnose(problems.collect())
}
