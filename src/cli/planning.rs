//! From a scenario that was found to the plan of its run.

use super::discover::FoundScenario;
use crate::evaluate::{Plan, PlanRequest};
use crate::report::Failure;
use crate::scenario::{Diagnostic, Override};

/// The request to plan a whole run of the scenario. It is refused if the scenario can have no result folder.
pub fn plan_request<'a>(found: &'a FoundScenario, overrides: &'a [Override]) -> Result<PlanRequest<'a>, Failure> {
    match &found.name_error {
        Some(error) => Err(Failure::Input(vec![error.clone()])),
        None => Ok(PlanRequest::new(&found.path, overrides)),
    }
}

/// The plan of a run that is split into so many `shards`.
pub fn plan_in_shards(found: &FoundScenario, overrides: &[Override], shards: usize) -> Result<Plan, Failure> {
    let whole_run = plan_request(found, overrides)?;
    Plan::check(PlanRequest { shards, ..whole_run }).map_err(Failure::Input)
}

/// The warnings that are known before anything is computed.
pub fn plan_warnings(plan: &Plan) -> Vec<Diagnostic> {
    plan.scenario.files.diagnose(plan.warnings.clone())
}
