//! `emcouple run`, which writes reports, checks those in place (`--check`), or computes one shard (`--shard`).

use std::path::Path;
use std::sync::atomic::AtomicBool;

use crate::cli::arguments::RunArguments;
use crate::cli::builder::{ReportBuilder, StagedReport, exceeded_limits};
use crate::cli::console::Console;
use crate::cli::discover::{Discovery, FoundScenario, discover_checked};
use crate::cli::outcome::{ScenarioOutcome, Status, is_index_stale, publish_index_of, sum_up};
use crate::data::notation::counted;
use crate::data::text::printable_path;
use crate::evaluate::{Failure, OutputPlan, Shard, compute};
use crate::report::folder::Staging;
use crate::report::{Manifest, PAGE, shard};
use crate::scenario::Diagnostic;

const STALE_HINT: &str = "run without `--check`, and commit what that writes";

/// Of a stale report, so many files are named.
const MOST_NAMED_FILES: usize = 8;

pub fn run(arguments: &RunArguments, console: &Console) -> Result<Status, Failure> {
    let templates = arguments.destination.prepare()?;
    let discovery = discover_checked(&arguments.inputs.paths, &arguments.inputs.overrides)?;
    let console = console.quiet_if_any_is_stdout(&arguments.summaries.files());
    let builder = ReportBuilder { out: &arguments.destination.out, templates: &templates, console };
    let command = RunCommand { arguments, discovery, builder };
    if let Some(shard) = arguments.shard {
        Ok(command.write_shards(shard))
    } else if arguments.check {
        command.check_reports()
    } else {
        command.write_reports()
    }
}

struct RunCommand<'a> {
    arguments: &'a RunArguments,
    discovery: Discovery,
    builder: ReportBuilder<'a>,
}

impl RunCommand<'_> {
    fn write_reports(&self) -> Result<Status, Failure> {
        let mut outcomes = Vec::new();
        for found in &self.discovery.scenarios {
            let built = self.write_report(found);
            outcomes.push(ScenarioOutcome::record(found.name.clone(), built, &self.builder.console));
        }
        if self.discovery.needs_index() {
            publish_index_of(&self.builder, &outcomes)?;
        }
        sum_up(&outcomes, &self.arguments.summaries, self.builder.templates, &self.builder.console)
    }

    fn write_report(&self, found: &FoundScenario) -> Result<Manifest, Failure> {
        let results = self.builder.run(&found.open()?, &self.arguments.inputs.overrides)?;
        self.builder.publish(&results, String::new)
    }

    /// Builds the reports in a temporary folder, and flags those in place that differ.
    fn check_reports(&self) -> Result<Status, Failure> {
        let ReportBuilder { out, templates, console } = self.builder;
        let scratch = tempfile::tempdir()?;
        let scratch_builder = ReportBuilder { out: scratch.path(), templates, console };
        let mut outcomes = Vec::new();
        let mut stale = Vec::new();
        for found in &self.discovery.scenarios {
            let built = self.check_report(found, &scratch_builder, &mut stale);
            outcomes.push(ScenarioOutcome::record(found.name.clone(), built, &console));
        }
        if self.discovery.needs_index() && is_index_stale(out, &outcomes, templates)? {
            stale.push(Diagnostic::unplaced(format!("{} is stale", printable_path(&out.join(PAGE))), STALE_HINT));
        }
        console.diagnose(&stale);
        let staleness = if stale.is_empty() { Status::Done } else { Status::Flagged };
        Ok(sum_up(&outcomes, &self.arguments.summaries, templates, &console)?.max(staleness))
    }

    /// Builds one report with the `scratch_builder`, and adds an error to `stale` if the one in place differs.
    fn check_report(
        &self,
        found: &FoundScenario,
        scratch_builder: &ReportBuilder,
        stale: &mut Vec<Diagnostic>,
    ) -> Result<Manifest, Failure> {
        let results = scratch_builder.run(&found.open()?, &self.arguments.inputs.overrides)?;
        let StagedReport { manifest, staging } = scratch_builder.stage(&results)?;
        let stale_files = staging.stale_files(self.builder.out, &results.name, &manifest);
        let folder = self.builder.out.join(&results.name);
        if stale_files.is_empty() {
            self.builder.console.say(&format!("{} is current", printable_path(&folder)));
        } else {
            stale.push(stale_report_error(&folder, &stale_files));
        }
        self.builder.console.diagnose(&exceeded_limits(&results.scenario, &manifest));
        Ok(manifest)
    }

    /// Writes this `shard` of every scenario.
    fn write_shards(&self, shard: Shard) -> Status {
        let mut status = Status::Done;
        for found in &self.discovery.scenarios {
            if let Err(failure) = self.write_shard(found, shard) {
                status = status.max(self.builder.console.fail(&failure));
            }
        }
        status
    }

    fn write_shard(&self, found: &FoundScenario, shard: Shard) -> Result<(), Failure> {
        let builder = &self.builder;
        let plan = found.plan_in_shards(&self.arguments.inputs.overrides, shard.count)?;
        builder.console.warn_of(&plan);

        let outputs: Vec<&OutputPlan> = plan.outputs.iter().collect();
        let never_stop = AtomicBool::new(false);
        let mut values = Vec::new();
        builder.controlled(&never_stop, |control| {
            compute(&plan, &outputs, shard, control, |_, of_output| values.push(of_output))
        })?;

        let name = shard::file_name(&plan.name, shard);
        let file = builder.out.join(&name);
        let staging = Staging::new(builder.out)?;
        shard::write(&plan, shard, &values, self.discovery.needs_index(), &staging.files().join(&name))?;
        staging.publish_file(&name, &file)?;
        builder.console.say(&format!("Shard {} of {} → {}", shard.index + 1, shard.count, printable_path(&file)));
        Ok(())
    }
}

fn stale_report_error(folder: &Path, stale_files: &[String]) -> Diagnostic {
    let named = &stale_files[..stale_files.len().min(MOST_NAMED_FILES)];
    let how_many = counted(stale_files.len(), "file");
    let cause = format!("{} is stale in {how_many}: {}", printable_path(folder), named.join(", "));
    Diagnostic::unplaced(cause, STALE_HINT)
}
