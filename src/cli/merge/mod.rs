//! `emcouple merge`.

mod selection;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::Status;
use super::arguments::{MOST_SHARDS, Merge};
use super::build::{Builder, Ran, plan};
use super::console::{Console, shown};
use super::discover::{FoundScenario, discover, walk};
use crate::data::quoted;
use crate::evaluate::{Plan, PlanRequest, conclude};
use crate::report::shard::{self, ShardFile};
use crate::report::{Failure, Manifest};
use crate::scenario::{Diagnostic, Files, Severity};
use selection::{Expected, FoundShard, select};

pub fn merge(arguments: &Merge, console: &Console) -> Result<Status, Failure> {
    let templates = arguments.destination.prepare()?;
    let summaries = &arguments.summaries;
    let builder = Builder {
        out: &arguments.destination.out,
        templates: &templates,
        console: console.yielding_to([&summaries.junit, &summaries.markdown]),
    };
    let mut by_scenario = open_shards(&arguments.shards);
    let expected_scenarios = expected_scenarios(arguments)?;
    if !expected_scenarios.is_empty() {
        keep_expected(&mut by_scenario, &expected_scenarios, console);
    }
    if by_scenario.is_empty() {
        return Err(Failure::input(
            "there are no shards in these folders",
            "name the `--out` folders of `emcouple run --shard I/N`",
        ));
    }
    let asks_for_index = |file: &FoundShard| file.shard.as_ref().is_ok_and(|shard| shard.header.indexed);
    let has_index = by_scenario.len() > 1 || by_scenario.values().flatten().any(asks_for_index);

    let mut runs: Vec<Ran> = Vec::new();
    for (name, files) in by_scenario {
        let scenario = expected_scenarios.iter().find(|found| found.name == name);
        let merged = expectation(scenario, arguments).and_then(|expected| {
            let selection = select(&name, files, &expected);
            console.diagnose(selection.left_out.as_slice());
            build(&builder, selection.shards?)
        });
        runs.push((name, merged.inspect_err(|failure| _ = console.fail(failure))));
    }
    if has_index {
        builder.publish_index_of(&runs)?;
    }
    builder.conclude(&runs, summaries)
}

/// The shard files at `paths`, by the names of their scenarios.
fn open_shards(paths: &[PathBuf]) -> BTreeMap<String, Vec<FoundShard>> {
    let is_shard = |path: &Path| path.extension().is_some_and(|extension| extension == shard::EXTENSION);
    let mut found = Vec::new();
    for path in paths {
        if path.is_file() {
            found.push(path.clone());
        } else {
            // A folder that is not there is that of a task that never ran. Its shard is named as missing later.
            found.extend(walk(path, &is_shard, &mut BTreeSet::new()));
        }
    }
    let files: Vec<FoundShard> =
        found.into_par_iter().map(|path| FoundShard { shard: ShardFile::open(&path), path }).collect();
    let mut by_scenario: BTreeMap<String, Vec<FoundShard>> = BTreeMap::new();
    for file in files {
        by_scenario.entry(scenario_name(&file)).or_default().push(file);
    }
    by_scenario
}

fn scenario_name(file: &FoundShard) -> String {
    match &file.shard {
        Ok(shard) => Path::new(&shard.header.scenario).file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        Err(_) => shard::parse_file_name(&file.path).map_or_else(|| shown(&file.path), |(scenario, ..)| scenario),
    }
}

/// The scenarios that `--expect` names; none without that flag.
fn expected_scenarios(arguments: &Merge) -> Result<Vec<FoundScenario>, Failure> {
    if arguments.expect.is_empty() {
        return Ok(Vec::new());
    }
    let discovery = discover(&arguments.expect);
    discovery.check(&arguments.expect, &arguments.overrides)?;
    Ok(discovery.scenarios)
}

/// Leaves exactly the `expected` scenarios, also those without any shard.
fn keep_expected(by_scenario: &mut BTreeMap<String, Vec<FoundShard>>, expected: &[FoundScenario], console: &Console) {
    by_scenario.retain(|name, _| {
        let is_expected = expected.iter().any(|found| found.name == *name);
        if !is_expected {
            let cause = format!("leaving out the shards of {}, which `--expect` does not name", quoted(name));
            let left_out = Diagnostic::unplaced(cause, "remove them if they are stale");
            console.diagnose(&[Diagnostic { severity: Severity::Warning, ..left_out }]);
        }
        is_expected
    });
    for found in expected {
        by_scenario.entry(found.name.clone()).or_default();
    }
}

fn expectation(scenario: Option<&FoundScenario>, arguments: &Merge) -> Result<Expected, Failure> {
    let count = arguments.shard_count.map(|count| count as usize);
    let Some(found) = scenario else { return Ok(Expected { inputs: None, count }) };
    // The work is done, so without a count it must not be refused as too much for one shard.
    let plan = plan(found, &arguments.overrides, count.unwrap_or(MOST_SHARDS))?;
    Ok(Expected { inputs: Some(shard::inputs_fingerprint(&plan)), count })
}

fn build(builder: &Builder, mut shards: Vec<ShardFile>) -> Result<Manifest, Failure> {
    let files = Arc::new(Files::archived(std::mem::take(&mut shards[0].header.texts)));
    let first = &shards[0].header;
    let whole = PlanRequest::new(Path::new(&first.scenario), &first.overrides);
    let plan = Plan::check(PlanRequest { files, shards: shards.len(), ..whole }).map_err(Failure::Input)?;
    let values = shard::interleave(&plan, &shards, builder.out)?;
    builder.publish(&conclude(&plan, &values, &AtomicBool::new(false))?, String::new)
}
