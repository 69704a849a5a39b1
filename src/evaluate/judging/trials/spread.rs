//! The table of an output's statistics over the trials.

use std::io;

use rayon::prelude::*;

use crate::evaluate::table::{ColourGroup, Column, Percentile, Role, Scale, Table, band_label, joined, value_label};
use crate::numerics::sample::{deviation, mean};
use crate::scenario::model::{RequestedValue, ValueKind};

/// So many values are held at once, however many trials there are.
const MOST_AT_ONCE: usize = 1 << 22;

/// What `summarise` makes of each row over the trials, in the order of the table without its trial axis.
/// It is given, for each of the `columns`, the values of all trials in rising order.
pub fn summarise_rows(
    table: &Table,
    trial_axis: usize,
    columns: &[usize],
    summarise: impl Fn(&[Vec<f64>]) -> Vec<f64> + Sync,
) -> io::Result<Vec<f64>> {
    let trials = table.grid.axes[trial_axis].len;
    let rows_of_trial = table.grid.stride(trial_axis);
    let width = table.columns.len();
    let rows_at_once = (MOST_AT_ONCE / (trials * columns.len())).max(1);
    let mut summaries = Vec::new();
    for first_of_study in (0..table.grid.rows()).step_by(trials * rows_of_trial) {
        for first in (0..rows_of_trial).step_by(rows_at_once) {
            let count = rows_at_once.min(rows_of_trial - first);
            let mut by_row = vec![vec![Vec::new(); columns.len()]; count];
            for trial in 0..trials {
                let start = first_of_study + trial * rows_of_trial + first;
                for (samples, values) in by_row.iter_mut().zip(table.read(start..start + count)?.chunks(width)) {
                    for (sample, &column) in samples.iter_mut().zip(columns) {
                        sample.push(values[column]);
                    }
                }
            }
            summaries.par_extend(by_row.into_par_iter().flat_map_iter(|mut samples| {
                samples.iter_mut().for_each(|sample| sample.sort_unstable_by(f64::total_cmp));
                summarise(&samples)
            }));
        }
    }
    Ok(summaries)
}

/// It is interpolated between two ranks, as the percentiles of any other sample are.
pub fn percentile(rising: &[f64], share: f64) -> f64 {
    let rank = share * (rising.len() - 1) as f64;
    let [below, above] = [rank.floor(), rank.ceil()].map(|rank| rising[rank as usize]);
    // A level may be infinite, and then nothing lies between the two.
    match (below.is_finite(), above.is_finite()) {
        (true, true) => below + rank.fract() * (above - below),
        (true, false) => above,
        (false, _) => below,
    }
}

/// The column `<value>_<statistic>`.
pub fn statistic_column(of: &Column, statistic: &RequestedValue) -> Column {
    let mut column = of.clone();
    column.name = format!("{}_{}", of.name, statistic.name);
    column.colour_group = ColourGroup::Named(of.name.clone());
    column.over_trials = statistic.kind;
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

/// The statistics after the source's coordinates, such as the `x` of a distribution, which all trials must have alike.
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
