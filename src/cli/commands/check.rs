//! `emcouple check`.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::cli::arguments::CheckArguments;
use crate::cli::console::Console;
use crate::cli::discover::discover_checked;
use crate::cli::outcome::Status;
use crate::data::notation::{count, counted, duration, short};
use crate::data::text::printable_path;
use crate::evaluate::{Failure, Forecast, OutputPlan, Plan};

pub fn check(arguments: &CheckArguments, console: &Console) -> Result<Status, Failure> {
    let inputs = &arguments.inputs;
    let shards = arguments.shards as usize;
    let discovery = discover_checked(&inputs.paths, &inputs.overrides)?;
    let mut status = Status::Done;
    for found in &discovery.scenarios {
        let start = Instant::now();
        match found.plan_in_shards(&inputs.overrides, shards) {
            Ok(plan) => describe(&found.path, &plan, shards, start.elapsed(), console),
            Err(failure) => status = status.max(console.fail(&failure)),
        }
    }
    Ok(status)
}

/// Prints what a run of a valid scenario would compute, and what that would take.
fn describe(path: &Path, plan: &Plan, shards: usize, planning: Duration, console: &Console) {
    console.warn_of(plan);
    console.say(&format!("{} is valid", printable_path(path)));
    let name_width = plan.outputs.iter().map(|output| output.name.chars().count()).max().unwrap_or(0);
    for output in &plan.outputs {
        console.say(&format!("  {:name_width$}  {}", output.name, row_count(output)));
    }
    estimate(plan, shards, planning).iter().for_each(|line| console.say(&format!("  {line}")));
    for note in plan.scenario.files.column_notes() {
        console.say(&format!("  {}: {}", note.file, note.text));
    }
}

/// The rows of an output, and how they come about, like "600 rows (3 length × 200 frequency)".
fn row_count(output: &OutputPlan) -> String {
    let rows = counted(output.grid.rows(), "row");
    let mut factors = Vec::new();
    for axis in &output.grid.axes {
        if axis.len > 1 {
            factors.push(format!("{} {}", count(axis.len as u64), axis.name));
        }
    }
    if factors.len() > 1 { format!("{rows} ({})", factors.join(" × ")) } else { rows }
}

/// A run repeats the `planning` that the check has just done.
fn estimate(plan: &Plan, shards: usize, planning: Duration) -> Vec<String> {
    let cores = rayon::current_num_threads().min(std::thread::available_parallelism().map_or(1, usize::from));
    let forecast = Forecast::of(plan, cores, shards);
    let seconds = planning.as_secs_f64() + forecast.seconds;
    let for_each = if shards > 1 { " for each shard" } else { "" };
    let time = format!("{}{for_each} on {}", duration(seconds), counted(cores, "core"));
    let mut lines = vec![format!("estimate: {time}, and {} on disk", size_estimate(plan))];
    if forecast.seconds_of_search > (seconds / 2.0).max(1.0) {
        let search = duration(forecast.seconds_of_search);
        lines.push(format!("{search} of that go into searching between the rows, which an exceeded limit is spared"));
    }
    lines
}

fn size_estimate(plan: &Plan) -> String {
    const DIGITS: usize = 2;
    let bytes: f64 = plan.outputs.iter().map(OutputPlan::bytes).sum();
    if bytes >= 1e9 {
        format!("{} GB", short(bytes / 1e9, DIGITS))
    } else if bytes >= 1e6 {
        format!("{} MB", short(bytes / 1e6, DIGITS))
    } else {
        format!("{} kB", short(bytes / 1e3, DIGITS))
    }
}
