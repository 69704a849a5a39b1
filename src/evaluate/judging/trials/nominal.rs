//! The nominal curve in the band of the trials, which a chart shows instead of a tangle of curves.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use super::spread::{statistic_column, statistic_of, summarise_rows};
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
