//! Finds the strongest transmission of a network. Its highest entry is mostly a reflection, which says little.

use std::io;

use super::peak::Peak;
use super::results::OutputResult;
use crate::scenario::model::ValueKind;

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
