//! Checks the keys that refer to an output's finished grid, or to other outputs.

use super::chart::ChartPlan;
use super::difference::DifferencePlan;
use super::envelope::EnvelopeAxes;
use super::output_plan::OutputPlan;
use super::overlays::measured_curves;
use super::spread::trial_problems;
use crate::data::notation::count;
use crate::data::quoted;
use crate::scenario::SectionName;
use crate::scenario::model::Text;
use crate::scenario::{At, Problem, choices};

/// Tables that share a chart are joined in memory.
const MOST_JOINED_ROWS: usize = 1_000_000;

/// `all` are the outputs without errors.
pub fn presentation_problems(output: &OutputPlan, all: &[OutputPlan]) -> Vec<Problem> {
    // These keys are the same in every combination.
    let Ok(first) = output.combination(0) else { return Vec::new() };
    let keys = first.keys.common();
    let mut problems = Vec::new();
    match ChartPlan::new(output, keys.chart.as_ref()) {
        Ok(chart) => drop(measured_curves(output, &chart, &mut problems)),
        Err(problem) => problems.push(problem),
    }
    for name in keys.chart.iter().flat_map(|chart| &chart.with).flat_map(|names| &names.0) {
        problems.extend(check_companion(output, name, all).err());
    }
    problems.extend(keys.envelope.as_ref().and_then(|envelope| EnvelopeAxes::new(envelope, output).err()));
    problems.extend(keys.difference.as_ref().and_then(|difference| DifferencePlan::new(difference, output).err()));
    problems.extend(trial_problems(keys, output));
    problems
}

/// Refuses another output that cannot be drawn in this one's chart.
fn check_companion(output: &OutputPlan, name: &At<Text>, all: &[OutputPlan]) -> Result<(), Problem> {
    let refuse = |cause: String, hint: &str| Err(Problem::error(name.place, cause, hint));
    let others =
        || output.scenario.names(SectionName::Outputs).map(|(name, _)| name).filter(|other| *other != output.name);
    if !others().any(|other| other == name.0) {
        return refuse(format!("there is no other output {}", quoted(&name.0)), &choices(&name.0, others()));
    }
    // An output with errors has been reported already.
    let Some(other) = all.iter().find(|other| other.name == name.0) else { return Ok(()) };
    if let Some(axis) = other.grid.axes.iter().find(|axis| axis.members.is_empty() || !output.grid.axes.contains(axis))
    {
        let cause =
            format!("{} varies over `{}`, which this output does not in the same way", quoted(&name.0), axis.name);
        return refuse(cause, "put `with` on the output that has all the axes of both");
    }
    if output.grid.rows() > MOST_JOINED_ROWS {
        return refuse(
            format!("outputs share a chart only up to {} rows", count(MOST_JOINED_ROWS as u64)),
            "remove `with`",
        );
    }
    Ok(())
}
