//! Reads a table across its trials.

use std::io;

use rayon::prelude::*;

use crate::evaluate::table::Table;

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
