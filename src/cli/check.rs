//! `emcouple check`.

use std::fmt::Write;

use super::Status;
use super::arguments::Check;
use super::build::plan;
use super::console::{Console, shown};
use super::discover::discover;
use crate::data::notation::{count, counted, duration, short};
use crate::evaluate::{OutputPlan, Plan};
use crate::report::Failure;

pub fn check(arguments: &Check, console: &Console) -> Result<Status, Failure> {
    let (inputs, shards) = (&arguments.inputs, arguments.shards as usize);
    let (discovery, mut status) = (discover(&inputs.paths), Status::Done);
    discovery.check(&inputs.paths, &inputs.overrides)?;
    for found in &discovery.scenarios {
        match plan(found, &inputs.overrides, shards) {
            Ok(plan) => {
                console.diagnose(&plan.scenario.files.diagnose(plan.warnings.clone()));
                console.say(&format!("{} is valid\n{}", shown(&found.path), estimate(&plan, shards)));
                for note in plan.scenario.files.column_notes() {
                    console.say(&format!("  {}: {}", note.file, note.text));
                }
            }
            Err(failure) => status = status.max(console.fail(&failure)),
        }
    }
    Ok(status)
}

fn estimate(plan: &Plan, shards: usize) -> String {
    let (mut text, width) =
        (String::new(), plan.outputs.iter().map(|output| output.name.chars().count()).max().unwrap_or(0));
    for output in &plan.outputs {
        let factors: Vec<String> = output
            .grid
            .axes
            .iter()
            .filter(|axis| axis.len > 1)
            .map(|axis| format!("{} {}", count(axis.len as u64), axis.name))
            .collect();
        let product = if factors.len() > 1 { format!(" ({})", factors.join(" × ")) } else { String::new() };
        let _ = writeln!(text, "  {:width$}  {}{product}", output.name, counted(output.grid.rows(), "row"));
    }
    let total = |of: fn(&OutputPlan) -> f64| plan.outputs.iter().map(of).sum::<f64>();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (time, each) = (
        duration(total(OutputPlan::seconds) / (cores * shards) as f64),
        if shards > 1 { " for each shard" } else { "" },
    );
    let (size, unit) =
        [(1e9, "GB"), (1e6, "MB")].into_iter().find(|unit| total(OutputPlan::bytes) >= unit.0).unwrap_or((1e3, "kB"));
    text + &format!(
        "  estimate: {time}{each} on {}, and {} {unit} on disk",
        counted(cores, "core"),
        short(total(OutputPlan::bytes) / size, 2)
    )
}
