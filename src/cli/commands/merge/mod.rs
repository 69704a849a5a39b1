//! `emcouple merge`.

mod found;
mod selection;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::cli::arguments::{MOST_SHARDS, MergeArguments};
use crate::cli::builder::ReportBuilder;
use crate::cli::console::Console;
use crate::cli::console::diagnostics::warning;
use crate::cli::discover::{FoundScenario, discover_checked};
use crate::cli::outcome::{ScenarioOutcome, Status, publish_index_of, sum_up};
use crate::data::quoted;
use crate::evaluate::{Failure, OpenScenario, conclude};
use crate::report::Manifest;
use crate::report::shard::{self, ShardFile};
use crate::scenario::Files;
use found::{FoundShard, ShardsByScenario, open_shards};
use selection::{ExpectedRun, select};

pub fn merge(arguments: &MergeArguments, console: &Console) -> Result<Status, Failure> {
    let templates = arguments.destination.prepare()?;
    let console = console.quiet_if_any_is_stdout(&arguments.summaries.files());
    let builder = ReportBuilder { out: &arguments.destination.out, templates: &templates, console };

    let mut by_scenario = open_shards(&arguments.shards);
    let expected_scenarios = expected_scenarios(arguments)?;
    if !expected_scenarios.is_empty() {
        keep_expected(&mut by_scenario, &expected_scenarios, &console);
    }
    if by_scenario.is_empty() {
        return Err(Failure::input(
            "there are no shards in these folders",
            "name the `--out` folders of `emcouple run --shard I/N`",
        ));
    }
    let needs_index = needs_index(&by_scenario);

    let mut outcomes = Vec::new();
    for (name, files) in by_scenario {
        let scenario = expected_scenarios.iter().find(|found| found.name == name);
        let built = expected_run(scenario, arguments).and_then(|run| merge_scenario(&builder, &name, files, &run));
        outcomes.push(ScenarioOutcome::record(name, built, &console));
    }
    if needs_index {
        publish_index_of(&builder, &outcomes)?;
    }
    sum_up(&outcomes, &arguments.summaries, &templates, &console)
}

/// A merge writes an index if the same run without shards would have.
fn needs_index(by_scenario: &ShardsByScenario) -> bool {
    let mut headers = by_scenario.values().flatten().filter_map(FoundShard::header);
    by_scenario.len() > 1 || headers.any(|header| header.indexed)
}

/// The scenarios that `--expect` names; none without that flag.
fn expected_scenarios(arguments: &MergeArguments) -> Result<Vec<FoundScenario>, Failure> {
    if arguments.expect.is_empty() {
        return Ok(Vec::new());
    }
    Ok(discover_checked(&arguments.expect, &arguments.overrides)?.scenarios)
}

/// Leaves exactly the `expected` scenarios, also those without any shard.
fn keep_expected(by_scenario: &mut ShardsByScenario, expected: &[FoundScenario], console: &Console) {
    let mut kept = ShardsByScenario::new();
    for found in expected {
        let files = by_scenario.remove(&found.name).unwrap_or_default();
        kept.entry(found.name.clone()).or_default().extend(files);
    }
    for unexpected in by_scenario.keys() {
        let cause = format!("leaving out the shards of {}, which `--expect` does not name", quoted(unexpected));
        console.diagnose(&[warning(cause, "remove them if they are stale")]);
    }
    *by_scenario = kept;
}

/// What `--expect` and `--shards` say of a scenario's run.
fn expected_run(scenario: Option<&FoundScenario>, arguments: &MergeArguments) -> Result<ExpectedRun, Failure> {
    let count = arguments.shard_count.map(|count| count as usize);
    let Some(found) = scenario else { return Ok(ExpectedRun { inputs: None, count }) };
    // The work is done, so without a count it must not be refused as too much for one shard.
    let plan = found.plan_in_shards(&arguments.overrides, count.unwrap_or(MOST_SHARDS))?;
    Ok(ExpectedRun { inputs: Some(shard::inputs_fingerprint(&plan)), count })
}

fn merge_scenario(
    builder: &ReportBuilder,
    name: &str,
    files: Vec<FoundShard>,
    expected: &ExpectedRun,
) -> Result<Manifest, Failure> {
    let selection = select(name, files, expected);
    builder.console.diagnose(selection.left_out.as_slice());
    build_report(builder, selection.shards?)
}

/// Builds the report of a whole run from its `shards`, which are in their order.
fn build_report(builder: &ReportBuilder, mut shards: Vec<ShardFile>) -> Result<Manifest, Failure> {
    // Each shard holds a copy of the input files, so the run is planned again without the originals.
    let input_texts = std::mem::take(&mut shards[0].header.texts);
    let files = Arc::new(Files::archived(input_texts));
    let header = &shards[0].header;
    let scenario = OpenScenario { files, ..OpenScenario::new(Path::new(&header.scenario)) };
    let plan = scenario.plan(&header.overrides, shards.len()).map_err(Failure::Input)?;

    let values = shard::interleave(&plan, &shards, builder.out)?;
    let never_stop = AtomicBool::new(false);
    let results = conclude(&plan, &values, &never_stop)?;
    builder.publish(&results, String::new)
}
