//! Gives an output's result what its trials say: the spread, the worst trial, the causes, and the nominal curve in its band,
//! which a chart shows instead of a tangle of curves.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use super::causes::causes;
use super::spread::{spread_table, spread_with_coordinates, statistic_column, statistic_of, summarise_rows};
use crate::evaluate::computing::evaluate_combination;
use crate::evaluate::control::RunError;
use crate::evaluate::judging::peak::Extremes;
use crate::evaluate::judging::results::{Content, LocatedFinding, OutputResult};
use crate::evaluate::outputs::{Finding, TrialFigure};
use crate::evaluate::planning::{Abscissa, ChartPlan, OutputPlan};
use crate::evaluate::table::{ColourGroup, Role, Table, joined};
use crate::grid::{Axis, Grid};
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

/// The median comes first. It stands in where there is no nominal value.
const STATISTICS: [&str; 5] = ["p50", "p5", "p95", "min", "max"];

/// Makes the chart of a `result` show its `nominal` curves in their bands, unless it has no room for that.
pub fn chart_as_band(result: &mut OutputResult, trial_axis: usize, nominal: Option<&Table>) -> io::Result<()> {
    if shows_band(result, trial_axis)
        && let Some(band) = nominal_in_band(&result.charted, trial_axis, nominal)?
    {
        result.charted = band;
        result.chart.shows_trials_as_band = true;
    }
    Ok(())
}

/// Whether the trials are all that tells the rows apart. The chart then shows their distribution.
pub fn has_only_trials(table: &Table, trial_axis: usize) -> bool {
    let trials = table.grid.axes[trial_axis].len;
    trials > 1 && table.grid.rows() == trials
}

/// Unless the scenario asks for the trials one by one, or for a picture that has no room for a band.
fn shows_band(result: &OutputResult, trial_axis: usize) -> bool {
    let chart = &result.chart;
    let is_in_panels = chart.panels.as_ref().is_some_and(|axes| axes.contains(&trial_axis));
    let has_curves = chart.x.is_some_and(|x| x.axis != trial_axis) && chart.y.is_none() && chart.views.is_empty();
    let has_trials = result.charted.grid.axes[trial_axis].len > 1;
    has_curves && has_trials && !is_in_panels && !has_only_trials(&result.charted, trial_axis)
}

/// A table like `charted`, with its columns at their nominal values and followed by their bands. Its trial axis is
/// kept, with one value, so that axes and columns keep their indices.
/// `None` unless each row lies at the same place of the chart in every trial, since only then do its values make a band.
fn nominal_in_band(charted: &Table, trial_axis: usize, nominal: Option<&Table>) -> io::Result<Option<Table>> {
    let statistics = STATISTICS.map(RequestedValue::named);
    let curves: Vec<usize> = charted.columns_in(&Role::Curve).collect();
    let nominal_width = nominal.map_or(0, |table| table.columns.len());

    let mut columns = charted.columns.clone();
    for &curve in &curves {
        let of = &charted.columns[curve];
        columns.extend(statistics[1..].iter().map(|statistic| statistic_column(of, statistic)));
        columns[curve].label =
            joined(&of.label, if curve < nominal_width { "nominal" } else { "median of the trials" });
        columns[curve].colour_group = ColourGroup::Named(of.name.clone());
        columns[curve].percentile = None;
    }

    let coordinate = charted.columns_in(&Role::Coordinate).next();
    let rows_line_up = AtomicBool::new(true);
    let all_columns: Vec<usize> = (0..charted.columns.len()).collect();
    let mut values = summarise_rows(charted, trial_axis, &all_columns, |samples| {
        if coordinate.is_some_and(|column| samples[column].first() != samples[column].last()) {
            rows_line_up.store(false, Ordering::Relaxed);
        }
        // What is no curve, such as a coordinate, keeps its lowest value.
        let mut row: Vec<f64> = samples.iter().map(|rising| rising[0]).collect();
        for &curve in &curves {
            let [median, band @ ..] = statistics.each_ref().map(|statistic| statistic_of(&samples[curve], statistic));
            row[curve] = median;
            row.extend(band);
        }
        row
    })?;
    if !rows_line_up.into_inner() {
        return Ok(None);
    }
    if let Some(nominal) = nominal {
        nominal.scan(|row, _, own| values[row * columns.len()..][..nominal_width].copy_from_slice(own))?;
    }
    Ok(Some(Table::in_memory(charted.name.clone(), with_one_trial(&charted.grid, trial_axis), columns, values)))
}

fn with_one_trial(grid: &Grid, trial_axis: usize) -> Grid {
    let mut grid = grid.clone();
    grid.axes[trial_axis] = Axis { name: "trials".into(), ..grid.axes[trial_axis].picked(&[0]) };
    grid
}

/// The rows with every random parameter at its nominal value, as if they were the only trial.
/// `None` without several trials, or if those values cannot be computed together.
pub fn nominal_table(output: &OutputPlan, stop: &AtomicBool) -> Result<Option<Table>, RunError> {
    let trials = output.combinations.trials();
    let Some(axis) = output.combinations.trial_axis.filter(|_| trials > 1) else { return Ok(None) };
    let mut values = Vec::new();
    for number in (0..output.combinations.count()).step_by(trials) {
        let Ok(combination) = output.nominal_combination(number) else { return Ok(None) };
        match evaluate_combination(output, combination, stop) {
            Ok(rows) => values.extend(rows),
            Err(RunError::Input(_)) => return Ok(None),
            Err(other) => return Err(other),
        }
    }
    Ok(Some(Table::in_memory(output.name.clone(), with_one_trial(&output.grid, axis), output.columns.clone(), values)))
}
