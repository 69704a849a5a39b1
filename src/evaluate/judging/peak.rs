//! Finds a table's largest and lowest values and its infinite ones, a transient's extreme between its rows, and a
//! network's strongest transmission.

use std::io;

use rayon::prelude::*;

use super::results::OutputResult;
use crate::evaluate::outputs::Finding;
use crate::evaluate::table::{Aid, Role, Table, aid_in};
use crate::scenario::model::ValueKind;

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

/// The rows miss a peak if it is this share larger than the largest of them.
const NOTABLE_EXCESS: f64 = 0.02;

pub fn missed_peak(table: &Table) -> io::Result<Option<Finding>> {
    let Some(extremes) = aid_in(&table.columns, Aid::Lowest).zip(aid_in(&table.columns, Aid::Highest)) else {
        return Ok(None);
    };
    let is_curve = |&index: &usize| table.columns[index].name == ValueKind::Value.name();
    let Some(index) = table.columns_in(&Role::Curve).find(is_curve) else { return Ok(None) };
    let column = &table.columns[index];
    let mut in_rows = 0.0_f64;
    let mut peak = (0.0_f64, 0);
    table.scan(|row, _, values| {
        in_rows = in_rows.max(column.revert(values[index]).abs());
        for extreme in [values[extremes.0], values[extremes.1]] {
            peak = if extreme.abs() > peak.0.abs() { (extreme, row) } else { peak };
        }
    })?;
    let (value, row) = peak;
    if value.abs() <= (1.0 + NOTABLE_EXCESS) * in_rows {
        return Ok(None);
    }
    Ok(Some(Finding::MissedPeak { value: column.describe(column.convert(value)), near: table.describe(row)? }))
}

/// In a reciprocal network S12 differs from S21 by less than this share, and S21 is then the one that is named.
const RECIPROCAL_WITHIN: f64 = 1e-6;

/// `None` unless the output is a network of several ports whose peak is a magnitude.
pub fn strongest_transmission(network: &OutputResult) -> io::Result<Option<Peak>> {
    let table = &network.table;
    let is_magnitude = |peak: &Peak| table.columns[peak.column].origin == Some(ValueKind::Magnitude);
    let Some(Peak { column, .. }) = network.peak.filter(is_magnitude) else { return Ok(None) };
    // The last axis holds the matrix, row by row.
    let entries = table.grid.axes.last().map_or(1, |axis| axis.len);
    let ports = entries.isqrt();
    let mut strongest = None;
    let mut largest_size = 0.0;
    table.scan(|row, _, values| {
        let receiving = row % entries / ports;
        let driven = row % ports;
        let handicap = if receiving < driven { 1.0 - RECIPROCAL_WITHIN } else { 1.0 };
        let size = handicap * table.columns[column].revert(values[column]);
        if receiving != driven && size > largest_size {
            largest_size = size;
            strongest = Some(Peak { column, row, value: values[column] });
        }
    })?;
    Ok(strongest)
}
