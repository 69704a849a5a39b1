//! The table of an output's statistics over the trials.

use std::io;

use super::by_trial::{percentile, summarise_rows};
use crate::evaluate::table::{ColourGroup, Column, Percentile, Role, Scale, Table, band_label, joined, value_label};
use crate::numerics::sample::{deviation, mean};
use crate::scenario::model::{RequestedValue, ValueKind};

/// The column `<value>_<statistic>`.
pub fn statistic_column(of: &Column, statistic: &RequestedValue) -> Column {
    let mut column = of.clone();
    column.name = format!("{}_{}", of.name, statistic.name);
    column.colour_group = ColourGroup::Named(of.name.clone());
    let share = match statistic.kind {
        Some(ValueKind::Percentile) => Some(statistic.share),
        Some(ValueKind::Min) => Some(0.0),
        Some(ValueKind::Max) => Some(1.0),
        _ => None,
    };
    let (label, band) = match statistic.kind {
        Some(ValueKind::Min) => ("lowest of all trials".into(), "lowest to highest of all trials".into()),
        Some(ValueKind::Max) => ("highest of all trials".into(), "lowest to highest of all trials".into()),
        _ => (value_label(statistic) + " of the trials", band_label(statistic) + " of the trials"),
    };
    column.label = joined(&of.label, &label);
    column.percentile =
        share.map(|share| Percentile { family: of.name.clone(), share, band_label: joined(&of.label, &band) });
    if statistic.kind == Some(ValueKind::Std) && of.scale == Scale::Decibel {
        // The scatter of a level is a number of dB, and no level itself.
        column.unit = "dB".into();
        column.caption = "Standard deviation".into();
    }
    column
}

/// Each of the `statistics` of each curve, of its values as they stand in the table.
pub fn spread_table(source: &Table, trial_axis: usize, statistics: &[RequestedValue]) -> io::Result<Table> {
    let curves: Vec<usize> = source.columns_in(&Role::Curve).collect();
    let mut columns = Vec::new();
    for &curve in &curves {
        columns.extend(statistics.iter().map(|statistic| statistic_column(&source.columns[curve], statistic)));
    }
    let values = summarise_rows(source, trial_axis, &curves, |samples| {
        samples.iter().flat_map(|rising| statistics.iter().map(|statistic| statistic_of(rising, statistic))).collect()
    })?;
    let mut grid = source.grid.clone();
    grid.axes.remove(trial_axis);
    Ok(Table::in_memory(format!("{}.spread", source.name), grid, columns, values))
}

/// The same after the source's coordinates, such as the `x` of a distribution, which all trials must have alike.
pub fn spread_with_coordinates(source: &Table, trial_axis: usize, statistics: &[RequestedValue]) -> io::Result<Table> {
    let spread = spread_table(source, trial_axis, statistics)?;
    let Some(coordinate) = source.columns_in(&Role::Coordinate).next() else { return Ok(spread) };
    let coordinates = summarise_rows(source, trial_axis, &[coordinate], |samples| vec![samples[0][0]])?;
    let mut values = Vec::new();
    spread.scan(|row, _, of_curves| {
        values.push(coordinates[row]);
        values.extend_from_slice(of_curves);
    })?;
    let columns = [&source.columns[coordinate]].into_iter().chain(&spread.columns).cloned().collect();
    Ok(Table::in_memory(spread.name.clone(), spread.grid.clone(), columns, values))
}

pub fn statistic_of(rising: &[f64], statistic: &RequestedValue) -> f64 {
    let [lowest, highest] = [rising[0], rising[rising.len() - 1]];
    let is_finite = lowest.is_finite() && highest.is_finite();
    match statistic.kind {
        Some(ValueKind::Min) => lowest,
        Some(ValueKind::Max) => highest,
        Some(ValueKind::Mean) if is_finite => mean(rising.iter().copied()),
        Some(ValueKind::Mean) => {
            if highest.is_finite() {
                lowest
            } else {
                highest
            }
        }
        Some(ValueKind::Std) if lowest == highest => 0.0,
        Some(ValueKind::Std) if is_finite => deviation(rising.iter().copied()),
        Some(ValueKind::Std) => f64::INFINITY,
        _ => percentile(rising, statistic.share),
    }
}
