//! The steps from a scenario to its files, which `run`, `watch` and `merge` share.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Status;
use super::arguments::Summaries;
use super::console::{Console, diagnostics_of, shown};
use super::discover::Found;
use crate::evaluate::{OutputPlan, Plan, Results, RunControl, RunError, Shard, ValueStore};
use crate::report::folder::{IndexOutcome, Staging, publish_index};
use crate::report::{self, Failure, IndexEntry, Manifest, PAGE, Templates, index_page, summary};
use crate::scenario::{Diagnostic, Files, Override, Problem, Severity};

pub fn plan(found: &Found, overrides: &[Override], files: Arc<Files>, shards: usize) -> Result<Plan, Failure> {
    found
        .clash
        .clone()
        .map_or_else(|| Plan::check(&found.path, overrides, files, shards), |clash| Err(vec![clash]))
        .map_err(Failure::Input)
}

pub struct Builder<'a> {
    pub out: &'a Path,
    pub templates: &'a Templates,
    pub console: Console,
}

/// A scenario's name, and its results or what kept it from having any.
pub type Ran = (String, Result<Manifest, Failure>);

fn explain(plan: &Plan, halt: RunError) -> Failure {
    match halt {
        RunError::Input(problems) => Failure::Input(plan.scenario.files.diagnose(problems)),
        RunError::Stopped => Failure::Io(std::io::ErrorKind::Interrupted.into()),
        RunError::Io(error) => Failure::Io(error),
    }
}

impl Builder<'_> {
    /// Computes a `share` of the `outputs` and hands each to `done`, showing the progress.
    pub fn compute(
        &self,
        plan: &Plan,
        outputs: &[&OutputPlan],
        share: Shard,
        stop: &AtomicBool,
        mut done: impl FnMut(&OutputPlan, Arc<ValueStore>),
    ) -> Result<(), Failure> {
        let bar = self
            .console
            .progress(&plan.name, outputs.iter().map(|output| output.seconds()).sum::<f64>() / share.count as f64);
        let control =
            RunControl { stop, progress: &|seconds| bar.inc((1e6 * seconds).round() as u64), scratch: self.out };
        let computed = outputs
            .iter()
            .try_for_each(|output| plan.compute(output, share, &control).map(|values| done(output, values)));
        bar.finish_and_clear();
        computed.map_err(|halt| explain(plan, halt))
    }

    /// A `share` of every output's values.
    pub fn compute_all(&self, plan: &Plan, share: Shard) -> Result<Vec<Arc<ValueStore>>, Failure> {
        let mut all = Vec::new();
        self.compute(plan, &plan.outputs.iter().collect::<Vec<_>>(), share, &AtomicBool::new(false), |_, values| {
            all.push(values)
        })?;
        Ok(all)
    }

    /// Writes the scenario's files aside.
    pub fn stage(&self, plan: &Plan, values: &[Arc<ValueStore>]) -> Result<(Results, Manifest, Staging), Failure> {
        let results = plan.conclude(values).map_err(|halt| explain(plan, halt))?;
        self.console.diagnose(&results.warnings);
        let staging = Staging::new(self.out)?;
        let manifest = report::write(&results, self.templates, &staging.files())?;
        Ok((results, manifest, staging))
    }

    /// Writes the scenario's files and says what they hold, with a `remark` after the page's path.
    pub fn publish(
        &self,
        plan: &Plan,
        values: &[Arc<ValueStore>],
        remark: impl FnOnce() -> String,
    ) -> Result<Manifest, Failure> {
        let (results, manifest, staging) = self.stage(plan, values)?;
        staging.publish(self.out, &plan.name, &manifest)?;
        let heading = format!("{} → {}{}", results.title, shown(&self.out.join(&plan.name).join(PAGE)), remark());
        self.console.summarise(&heading, &manifest, &exceeded_limits(plan, &manifest));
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
pub fn exceeded_limits(plan: &Plan, manifest: &Manifest) -> Vec<Diagnostic> {
    let problems = manifest.verdicts.iter().filter(|verdict| verdict.exceeded).filter_map(|verdict| {
        let (_, span) = plan.scenario.names("outputs").find(|output| output.0 == verdict.output)?;
        Some(Problem::error(
            span,
            format!("the limit is exceeded, margin {}: {}", verdict.margin(), verdict.detail()),
            "the report shows where",
        ))
    });
    plan.scenario.files.diagnose(problems.collect())
}
