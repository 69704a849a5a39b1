//! The nominal curve in the band of the trials, which a chart shows instead of a tangle of curves.

use std::io;
use std::sync::atomic::AtomicBool;

use super::by_trial::summarise_rows;
use super::spread::{spread_table, statistic_column};
use crate::evaluate::computing::evaluate_combination;
use crate::evaluate::control::RunError;
use crate::evaluate::judging::results::OutputResult;
use crate::evaluate::planning::OutputPlan;
use crate::evaluate::table::{ColourGroup, Role, Table, joined};
use crate::grid::{Axis, Grid};
use crate::scenario::model::RequestedValue;

/// The median comes first. It stands in where there is no nominal value.
const STATISTICS: [&str; 5] = ["p50", "p5", "p95", "min", "max"];

/// Makes the chart of a `result` show its `nominal` curves in their bands, unless it has no room for that.
pub fn chart_as_band(result: &mut OutputResult, trial_axis: usize, nominal: Option<&Table>) -> io::Result<()> {
    if shows_band(result, trial_axis) && rows_line_up(&result.charted, trial_axis)? {
        result.charted = nominal_in_band(&result.charted, trial_axis, nominal)?;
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

/// Whether a row lies at the same place of the chart in every trial. Only then do its values make a band.
fn rows_line_up(table: &Table, trial_axis: usize) -> io::Result<bool> {
    let Some(coordinate) = table.columns_in(&Role::Coordinate).next() else { return Ok(true) };
    let width = |samples: &[Vec<f64>]| vec![samples[0][samples[0].len() - 1] - samples[0][0]];
    let widths = summarise_rows(table, trial_axis, &[coordinate], width)?;
    Ok(widths.iter().all(|&width| width == 0.0))
}

/// A table like `charted`, with its columns at their nominal values and followed by their bands. Its trial axis is
/// kept, with one value, so that axes and columns keep their indices.
fn nominal_in_band(charted: &Table, trial_axis: usize, nominal: Option<&Table>) -> io::Result<Table> {
    let statistics = STATISTICS.map(RequestedValue::named);
    let spread = spread_table(charted, trial_axis, &statistics)?;
    let curves: Vec<usize> = charted.columns_in(&Role::Curve).collect();
    let width = nominal.map_or(0, |table| table.columns.len());
    let nominal = nominal.map(|table| table.read(0..table.grid.rows())).transpose()?;

    let mut columns = charted.columns.clone();
    for &curve in &curves {
        let of = &charted.columns[curve];
        columns.extend(statistics[1..].iter().map(|statistic| statistic_column(of, statistic)));
        columns[curve].label = joined(&of.label, if curve < width { "nominal" } else { "median of the trials" });
        columns[curve].colour_group = ColourGroup::Named(of.name.clone());
        columns[curve].percentile = None;
    }
    // What is no curve, such as a coordinate, keeps its lowest value.
    let all_columns: Vec<usize> = (0..charted.columns.len()).collect();
    let lowest = summarise_rows(charted, trial_axis, &all_columns, |samples| samples.iter().map(|it| it[0]).collect())?;
    let mut values = Vec::new();
    spread.scan(|row, _, of_curves| {
        let start = values.len();
        values.extend_from_slice(&lowest[row * all_columns.len()..][..all_columns.len()]);
        for (&curve, of_curve) in curves.iter().zip(of_curves.chunks(STATISTICS.len())) {
            values[start + curve] = of_curve[0];
            values.extend_from_slice(&of_curve[1..]);
        }
        if let Some(nominal) = &nominal {
            values[start..start + width].copy_from_slice(&nominal[row * width..][..width]);
        }
    })?;
    Ok(Table::in_memory(charted.name.clone(), with_one_trial(&charted.grid, trial_axis), columns, values))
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
