//! Checks the keys that refer to an output's finished grid, to its trials or to other outputs.

use super::chart::ChartPlan;
use super::derived::{DifferencePlan, EnvelopeAxes};
use super::output_plan::OutputPlan;
use super::overlays::measured_curves;
use crate::data::notation::{count, short};
use crate::data::quoted;
use crate::numerics::yields::trials_to_show;
use crate::scenario::model::{PresentationKeys, Text, ValueKind};
use crate::scenario::{At, Problem, SectionName, TextPlace, choices};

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
        let cause = format!("outputs share a chart only up to {} rows", count(MOST_JOINED_ROWS as u64));
        return refuse(cause, "remove `with`");
    }
    Ok(())
}

const STATISTICS: [ValueKind; 5] =
    [ValueKind::Mean, ValueKind::Std, ValueKind::Min, ValueKind::Max, ValueKind::Percentile];

/// A spread, and the band of a chart, are gathered in memory.
const MOST_VALUES: usize = 32_000_000;

pub fn trial_problems(keys: &PresentationKeys, output: &OutputPlan) -> Vec<Problem> {
    let yield_place = keys.limit.as_ref().and_then(|limit| limit.places.find("yield"));
    if output.combinations.trial_axis.is_none() {
        let given = [
            ("spread", keys.places.find("spread")),
            ("full_table", keys.places.find("full_table")),
            ("yield", yield_place),
        ];
        let refuse = |(key, place): (&str, Option<_>)| {
            let cause = format!("`{key}` needs trials, and nothing in this output is random");
            let hint = "add `trials`, and use a random parameter or a `lay` in this output's line";
            Some(Problem::error(place?, cause, hint))
        };
        // A study of which `--set` has fixed the last random parameter is still a study.
        let has_trials = output.scenario.trials().is_some();
        let problems = given.into_iter().filter_map(refuse);
        return problems
            .map(|it| if has_trials { Problem::warning(it.place, it.cause, it.hint) } else { it })
            .collect();
    }
    let mut problems: Vec<Problem> = check_spread(keys, output).err().into_iter().collect();
    let trials = output.combinations.trials();
    if let (Some(place), Some(share)) = (yield_place, keys.limit.as_ref().and_then(|limit| limit.r#yield)) {
        let needed = trials_to_show(share.0);
        if share.0 < 1.0 && trials > 1 && (trials as f64) < needed {
            let cause = format!(
                "{} trials cannot show a yield of {} %, even if none fails",
                count(trials as u64),
                short(100.0 * share.0, 8)
            );
            let hint = format!("for 95 % confidence that takes a `count` of at least {}", count(needed as u64));
            problems.push(Problem::warning(place, cause, hint));
        }
    }
    problems
}

fn check_spread(keys: &PresentationKeys, output: &OutputPlan) -> Result<(), Problem> {
    let statistics = keys.spread.as_ref().map_or(&[][..], |spread| &spread.0);
    if keys.full_table == Some(false) && statistics.is_empty() {
        let cause = "without its full table and without a `spread`, the output would have no table";
        return Err(Problem::error(keys.places.of("full_table"), cause, "add one, like `spread: [p5, p50, p95]`"));
    }
    for (index, statistic) in statistics.iter().enumerate() {
        if !statistic.kind.is_some_and(|kind| STATISTICS.contains(&kind)) {
            let cause = format!("a `spread` cannot give {}", quoted(&statistic.name));
            let hint = choices(&statistic.name, STATISTICS.map(ValueKind::name));
            return Err(Problem::error(statistic.place, cause, hint));
        }
        if statistics[..index].iter().any(|earlier| earlier.name == statistic.name) {
            let cause = format!("{} is listed twice", quoted(&statistic.name));
            return Err(Problem::error(statistic.place, cause, "remove one of the two"));
        }
    }
    if !statistics.is_empty() {
        check_rows_line_up(output, keys.places.of("spread"))?;
    }
    let values = output.grid.rows() / output.combinations.trials() * output.columns.len() * statistics.len().max(5);
    if output.combinations.trials() > 1 && values > MOST_VALUES {
        let cause = format!(
            "the statistics over the trials would have more than the limit of {} values",
            count(MOST_VALUES as u64)
        );
        return Err(Problem::error(output.place, cause, "take fewer points, or split the output"));
    }
    Ok(())
}

/// The statistics are taken row by row, so a row must stand for the same in every trial.
fn check_rows_line_up(output: &OutputPlan, place: TextPlace) -> Result<(), Problem> {
    let refuse =
        |hint| Err(Problem::error(place, "a spread needs axes whose values are the same in every trial", hint));
    if output.moving_axis.is_some() {
        return refuse("give positions as percentages of the line");
    }
    if output.sampled().any(|combination| combination.job.layout().has_loose_abscissa) {
        return refuse("give the distribution a `from` and a `to` that are no parameters");
    }
    Ok(())
}
