//! Finds a table's largest value, and its infinite ones.

use std::io;

use rayon::prelude::*;

use crate::evaluate::table::{Role, Table};

/// The largest finite value of the columns that share the first one's axis.
#[derive(Clone, Copy)]
pub struct Peak {
    pub column: usize,
    pub row: usize,
    pub value: f64,
}

#[derive(Default)]
pub struct Extremes {
    pub peak: Option<Peak>,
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
        let of_block = |rows| {
            let mut extremes = Self::default();
            table.scan_block(rows, |row, _, values| {
                for &column in competing.iter().filter(|&&column| values[column].is_finite()) {
                    extremes.raise(Peak { column, row, value: values[column] }, table);
                }
                if curves.iter().any(|&column| values[column] == f64::INFINITY) {
                    extremes.infinite_rows += 1;
                    extremes.first_infinite_row.get_or_insert(row);
                }
            })?;
            Ok(extremes)
        };
        let mut all = Self::default();
        for block in table.blocks().into_par_iter().map(of_block).collect::<io::Result<Vec<Self>>>()? {
            if let Some(peak) = block.peak {
                all.raise(peak, table);
            }
            all.infinite_rows += block.infinite_rows;
            all.first_infinite_row = all.first_infinite_row.or(block.first_infinite_row);
        }
        Ok(all)
    }

    /// Of peaks that differ only by rounding, the earlier is kept.
    fn raise(&mut self, later: Peak, table: &Table) {
        let size = |peak: Peak| table.columns[peak.column].size_of(peak.value);
        if self.peak.is_none_or(|earlier| size(earlier) < size(later) - 1e-13 * later.value.abs()) {
            self.peak = Some(later);
        }
    }
}
