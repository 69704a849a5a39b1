//! Runs a scenario to its results, without a console and without writing a report.

use super::computing::{Shard, compute};
use super::control::{RunControl, RunFailure};
use super::judging::{Results, conclude};
use super::planning::{OutputPlan, Plan, PlanRequest};

pub fn run(request: PlanRequest, control: &RunControl) -> Result<Results, RunFailure> {
    let plan = Plan::check(request).map_err(RunFailure::Input)?;
    let outputs: Vec<&OutputPlan> = plan.outputs.iter().collect();
    let mut values = Vec::new();
    compute(&plan, &outputs, Shard::ALL, control, |_, of_output| values.push(of_output))?;
    conclude(&plan, &values, control.stop)
}
