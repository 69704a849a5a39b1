//! Gives an output's result what its trials say: the spread, the band, the worst trial and the causes.

use std::io;

use super::causes::causes;
use super::nominal::{chart_as_band, has_only_trials};
use super::spread::{spread_table, spread_with_coordinates};
use crate::evaluate::control::RunError;
use crate::evaluate::judging::peak::Extremes;
use crate::evaluate::judging::results::{Content, LocatedFinding, OutputResult};
use crate::evaluate::outputs::{Finding, TrialFigure};
use crate::evaluate::planning::{Abscissa, ChartPlan, OutputPlan};
use crate::evaluate::table::Table;
use crate::scenario::model::{PresentationKeys, RequestedValue, ValueKind};

/// The values whose mean over the trials is the chance for a random unit in a random test.
const CHANCES: [ValueKind; 2] = [ValueKind::FailureProbability, ValueKind::ChamberHarsher];

/// Returns the result of the `spread`, unless that takes the place of the full table.
/// `margins_db` are those of the trials, if the output has a limit.
pub fn study(
    output: &OutputPlan,
    keys: &PresentationKeys,
    margins_db: Option<Vec<f64>>,
    result: &mut OutputResult,
    nominal: Option<&Table>,
) -> Result<Option<OutputResult>, RunError> {
    let Some(axis) = output.combinations.trial_axis else { return Ok(None) };
    if output.combinations.trials() > 1 {
        let findings = findings(result, axis, margins_db)?;
        result.findings.splice(0..0, findings.into_iter().map(LocatedFinding::from));
        chart_as_band(result, axis, nominal)?;
    }
    let Some(statistics) = &keys.spread else { return Ok(None) };
    let statistics: Vec<RequestedValue> = statistics.0.iter().map(|statistic| statistic.value.clone()).collect();
    let table = spread_with_coordinates(&result.table, axis, &statistics)?;
    let chart = spread_chart(&result.chart, &table, axis);
    let mut spread =
        OutputResult::new(result.title.clone(), Content::Spread { trials: output.combinations.trials() }, table, chart);
    let extremes = Extremes::of(&spread.table)?;
    spread.take_extremes(&extremes);
    if keys.full_table != Some(false) {
        return Ok(Some(spread));
    }
    // One trial has no spread to draw, so its own curves stay, with their limit.
    let shows_one_trial = output.combinations.trials() == 1 && result.chart.views.is_empty();
    if !shows_one_trial && !result.chart.shows_trials_as_band && !has_only_trials(&result.table, axis) {
        result.chart = spread.chart;
        result.charted = spread.charted;
    }
    result.take_extremes(&extremes);
    result.strongest_transmission = None;
    result.unwritten_table = Some(std::mem::replace(&mut result.table, spread.table));
    Ok(None)
}

fn spread_chart(source: &ChartPlan, table: &Table, trial_axis: usize) -> ChartPlan {
    let mut chart = ChartPlan::plain(&table.grid);
    chart.end_of_line_theory = source.end_of_line_theory;
    chart.y_scale = source.y_scale;
    chart.y_ends = source.y_ends;
    if let Some(x) = source.x.filter(|x| x.axis != trial_axis) {
        chart.x = Some(Abscissa { axis: x.axis - usize::from(x.axis > trial_axis), ..x });
        chart.x_scale = source.x_scale;
    }
    chart
}

fn findings(result: &OutputResult, axis: usize, margins_db: Option<Vec<f64>>) -> io::Result<Vec<Finding>> {
    let table = &result.table;
    let mut findings = Vec::new();
    for kind in CHANCES {
        findings.extend(chance_finding(table, axis, kind)?);
    }
    // The larger a trial's figure, the worse it is.
    let (figure, figures) = match (margins_db, result.lowest.or(result.peak)) {
        (Some(margins), _) => (TrialFigure::Margin, margins.into_iter().map(|margin| -margin).collect()),
        (None, Some(peak)) => {
            let column = &table.columns[peak.column];
            (TrialFigure::Extreme(Box::new(column.clone())), severities(table, axis, peak.column)?)
        }
        (None, None) => return Ok(findings),
    };
    let trial_axis = &table.grid.axes[axis];
    let worst = (0..figures.len()).rev().max_by(|&a, &b| figures[a].total_cmp(&figures[b])).unwrap_or(0);
    findings.push(Finding::WorstTrial {
        number: trial_axis.members[0].number(worst) as usize,
        draws: trial_axis.members[1..].iter().map(|member| (member.name.clone(), member.describe(worst))).collect(),
        value: match &figure {
            TrialFigure::Margin => -figures[worst],
            TrialFigure::Extreme(column) => column.value_of_severity(figures[worst]),
        },
        figure: figure.clone(),
    });
    let causes = causes(&trial_axis.members[1..], &figures).filter(|causes| !causes.is_empty());
    findings.extend(causes.map(|causes| Finding::SpreadCauses { figure, causes }));
    Ok(findings)
}

/// The severity of each trial's worst value in a column.
fn severities(table: &Table, axis: usize, column: usize) -> io::Result<Vec<f64>> {
    let mut severities = vec![f64::NEG_INFINITY; table.grid.axes[axis].len];
    table.scan(|_, indices, values| {
        severities[indices[axis]] = severities[indices[axis]].max(table.columns[column].severity_of(values[column]))
    })?;
    Ok(severities)
}

/// The highest mean of a probability over the trials, and where it lies.
fn chance_finding(table: &Table, axis: usize, kind: ValueKind) -> io::Result<Option<Finding>> {
    let Some(column) = table.columns.iter().position(|column| column.name == kind.name()) else { return Ok(None) };
    let means = spread_table(table, axis, &[RequestedValue::named("mean")])?;
    let Some(of_means) = means.columns.iter().position(|mean| mean.name == format!("{}_mean", kind.name())) else {
        return Ok(None);
    };
    let (highest, highest_row) = means.highest_in(of_means)?;
    Ok(Some(Finding::ChanceOverTrials {
        kind,
        chance: table.columns[column].revert(highest),
        at: means.place_in_words(highest_row)?,
    }))
}
