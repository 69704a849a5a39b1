//! `emcouple run`.

use std::sync::atomic::AtomicBool;

use super::Status;
use super::arguments::Run;
use super::build::{Builder, Ran, exceeded_limits, listed, plan, request};
use super::console::{Console, shown};
use super::discover::{FoundScenario, discover};
use crate::data::notation::counted;
use crate::evaluate::Shard;
use crate::report::folder::Staging;
use crate::report::{Failure, Manifest, PAGE, index_page, shard};
use crate::scenario::Diagnostic;

const RUN_AGAIN: &str = "run without `--check`, and commit what that writes";

pub fn run(arguments: &Run, console: &Console) -> Result<Status, Failure> {
    let (inputs, summaries) = (&arguments.inputs, &arguments.summaries);
    let (templates, discovery) = (arguments.destination.prepare()?, discover(&inputs.paths));
    discovery.check(&inputs.paths, &inputs.overrides)?;
    let (out, console) = (&arguments.destination.out, console.yielding_to([&summaries.junit, &summaries.markdown]));
    let has_index = !discovery.folders.is_empty() || discovery.scenarios.len() > 1;
    if let Some(share) = arguments.shard {
        let builder = Builder { out, templates: &templates, console };
        let status = |found| {
            run_shard(&builder, found, arguments, share, has_index)
                .map_or_else(|failure| console.fail(&failure), |()| Status::Done)
        };
        return Ok(discovery.scenarios.iter().map(status).max().unwrap_or(Status::Done));
    }

    let aside = arguments.check.then(tempfile::tempdir).transpose()?;
    let builder = Builder { out: aside.as_ref().map_or(out, |aside| aside.path()), templates: &templates, console };
    let (mut runs, mut stale): (Vec<Ran>, _) = (Vec::new(), Vec::new());
    for found in &discovery.scenarios {
        let ran = if arguments.check {
            compare(&builder, found, arguments, &mut stale)
        } else {
            write(&builder, found, arguments)
        };
        runs.push((found.name.clone(), ran.inspect_err(|failure| _ = console.fail(failure))));
    }
    if has_index && !arguments.check {
        builder.publish_index_of(&runs)?;
    } else if has_index
        && std::fs::read_to_string(out.join(PAGE)).map(|page| page.replace('\r', "")).ok()
            != Some(index_page(&listed(&runs), &templates)?)
    {
        stale.push(Diagnostic::unplaced(format!("{} is stale", shown(&out.join(PAGE))), RUN_AGAIN));
    }
    console.diagnose(&stale);
    Ok(builder.conclude(&runs, summaries)?.max(if stale.is_empty() { Status::Done } else { Status::Flagged }))
}

fn write(builder: &Builder, found: &FoundScenario, arguments: &Run) -> Result<Manifest, Failure> {
    builder.publish(&builder.run(request(found, &arguments.inputs.overrides)?)?, String::new)
}

/// Builds the report somewhere else, and adds to `stale` if the one in place differs.
fn compare(
    builder: &Builder,
    found: &FoundScenario,
    arguments: &Run,
    stale: &mut Vec<Diagnostic>,
) -> Result<Manifest, Failure> {
    let results = builder.run(request(found, &arguments.inputs.overrides)?)?;
    let (manifest, staging) = builder.stage(&results)?;
    let out = &arguments.destination.out;
    let files = staging.stale_files(out, &results.name, &manifest);
    let folder = shown(&out.join(&results.name));
    if files.is_empty() {
        builder.console.say(&format!("{folder} is current"));
    } else {
        stale.push(Diagnostic::unplaced(
            format!(
                "{folder} is stale in {}: {}",
                counted(files.len(), "file"),
                files[..files.len().min(8)].join(", ")
            ),
            RUN_AGAIN,
        ));
    }
    builder.console.diagnose(&exceeded_limits(&results.scenario, &manifest));
    Ok(manifest)
}

fn run_shard(
    builder: &Builder,
    found: &FoundScenario,
    arguments: &Run,
    share: Shard,
    has_index: bool,
) -> Result<(), Failure> {
    let plan = plan(found, &arguments.inputs.overrides, share.count)?;
    builder.console.diagnose(&plan.scenario.files.diagnose(plan.warnings.clone()));
    let outputs: Vec<_> = plan.outputs.iter().collect();
    let mut values = Vec::new();
    builder.compute(&plan, &outputs, share, &AtomicBool::new(false), |_, of_output| values.push(of_output))?;
    let name = shard::file_name(&plan.name, share);
    let staging = Staging::new(builder.out)?;
    shard::write(&plan, share, &values, has_index, &staging.files().join(&name))?;
    staging.publish_file(&name, &builder.out.join(&name))?;
    builder.console.say(&format!("Shard {} of {} → {}", share.index + 1, share.count, shown(&builder.out.join(name))));
    Ok(())
}
