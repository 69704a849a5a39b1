//! The axes over which an envelope takes its extremes.

use super::chart::find_axis;
use super::output_plan::OutputPlan;
use crate::data::notation::count;
use crate::evaluate::table::Role;
use crate::scenario::Problem;
use crate::scenario::model::Envelope;

/// An envelope is gathered in memory.
const MOST_VALUES: usize = 16_000_000;

pub struct EnvelopeAxes {
    pub over: Vec<usize>,
    /// The other axes, which the envelope's table keeps.
    pub kept: Vec<usize>,
}

impl EnvelopeAxes {
    pub fn new(keys: &Envelope, output: &OutputPlan) -> Result<Self, Problem> {
        let grid = &output.grid;
        let mut named = Vec::new();
        for name in &keys.over.0 {
            named.push(find_axis(grid, name, &[])?.axis);
        }
        let (over, kept): (Vec<usize>, Vec<usize>) = (0..grid.axes.len()).partition(|axis| named.contains(axis));
        if output.columns.iter().any(|column| column.role == Role::Coordinate) {
            let cause = "an envelope needs axes whose values are the same in every row";
            return Err(Problem::error(keys.places.whole, cause, "give positions as percentages of the line"));
        }
        let columns_of_extreme = 1 + grid.restricted(&over).members().count();
        let values = grid.restricted(&kept).rows() * 2 * output.columns.len() * columns_of_extreme;
        if values > MOST_VALUES {
            let cause = format!(
                "the envelope would have {} values; the limit is {}",
                count(values as u64),
                count(MOST_VALUES as u64)
            );
            return Err(Problem::error(keys.places.whole, cause, "take it over more parameters"));
        }
        Ok(Self { over, kept })
    }
}
