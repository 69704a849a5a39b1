//! Finds a table's largest and lowest values, and its infinite ones.

use std::io;

use rayon::prelude::*;

use crate::evaluate::table::{Role, Table};

/// Peaks that differ by less than this share differ only by rounding.
const ROUNDING: f64 = 1e-13;

/// One value of a table, with its place.
#[derive(Clone, Copy)]
pub struct Peak {
    pub column: usize,
    pub row: usize,
    pub value: f64,
}

/// The peak and the lowest value are finite, and are sought in the columns that share the first curve's axis.
#[derive(Default)]
pub struct Extremes {
    pub peak: Option<Peak>,
    /// Given where lower is worse.
    pub lowest: Option<Peak>,
    /// Whether those columns hold anything but 0.
    pub has_signal: bool,
    /// The rows in which any curve is infinite.
    pub infinite_rows: usize,
    pub first_infinite_row: Option<usize>,
}

impl Extremes {
    pub fn of(table: &Table) -> io::Result<Self> {
        let curves: Vec<usize> = table.columns_in(&Role::Curve).collect();
        let first_caption = &table.columns[curves[0]].caption;
        let competes =
            |&column: &usize| table.columns[column].has_peak && table.columns[column].caption == *first_caption;
        let competing: Vec<usize> = curves.iter().copied().filter(competes).collect();
        let wants_lowest = table.columns[curves[0]].is_worst_when_low();
        let of_block = |rows| {
            let mut extremes = Self::default();
            table.scan_block(rows, |row, _, values| {
                for &column in competing.iter().filter(|&&column| values[column].is_finite()) {
                    let point = Peak { column, row, value: values[column] };
                    extremes.raise(point, table);
                    if wants_lowest {
                        extremes.lower(point);
                    }
                }
                extremes.has_signal = extremes.has_signal
                    || competing.iter().any(|&column| !table.columns[column].is_zero(values[column]));
                if curves.iter().any(|&column| values[column] == f64::INFINITY) {
                    extremes.infinite_rows += 1;
                    extremes.first_infinite_row.get_or_insert(row);
                }
            })?;
            Ok(extremes)
        };
        let mut all = Self { has_signal: competing.is_empty(), ..Self::default() };
        for block in table.blocks().into_par_iter().map(of_block).collect::<io::Result<Vec<Self>>>()? {
            if let Some(peak) = block.peak {
                all.raise(peak, table);
            }
            if let Some(lowest) = block.lowest {
                all.lower(lowest);
            }
            all.has_signal |= block.has_signal;
            all.infinite_rows += block.infinite_rows;
            all.first_infinite_row = all.first_infinite_row.or(block.first_infinite_row);
        }
        Ok(all)
    }

    fn lower(&mut self, later: Peak) {
        if self.lowest.is_none_or(|earlier| later.value < earlier.value) {
            self.lowest = Some(later);
        }
    }

    /// Of peaks that differ only by rounding, the earlier is kept.
    fn raise(&mut self, later: Peak, table: &Table) {
        let size = |peak: Peak| table.columns[peak.column].size_of(peak.value);
        if self.peak.is_none_or(|earlier| size(earlier) < size(later) - ROUNDING * later.value.abs()) {
            self.peak = Some(later);
        }
    }
}
