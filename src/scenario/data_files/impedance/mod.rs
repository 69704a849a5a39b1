//! Tables of complex values over frequency: the impedance of a load, and the transfer impedance of a shield.

mod load;
mod term;
mod transfer;

use super::columns::{ColumnPicker, ColumnValues};
use crate::scenario::Problem;
use term::ImpedanceTerm;

pub use load::load_impedance_table;
pub use transfer::{TransferCurves, load_transfer_table};

/// Takes two columns, each given by its index and by what it holds. The entries of `units` go with those of `columns`,
/// so the two are taken in the order in which the scenario lists them.
fn take_both<T>(
    columns: &mut ColumnPicker,
    [(first, in_first), (second, in_second)]: [(usize, T); 2],
    take: fn(&mut ColumnPicker, usize, T) -> Result<ColumnValues, Problem>,
) -> Result<[ColumnValues; 2], Problem> {
    if columns.next_listed()? == Some(second) {
        let second = take(columns, second, in_second)?;
        return Ok([take(columns, first, in_first)?, second]);
    }
    Ok([take(columns, first, in_first)?, take(columns, second, in_second)?])
}

/// Takes a column of phases, and gives them in degrees.
fn take_phases(columns: &mut ColumnPicker, index: usize) -> Result<ColumnValues, Problem> {
    let wanted = ImpedanceTerm::Phase.wanted();
    if columns.stated_unit(index, wanted)?.is_none() {
        let cause = "the phase has no unit: it could be in degrees or in radians";
        let hint = format!("set it like `units: [{}, deg]`", columns.example_units);
        return Err(columns.file.refuse_column(index, cause, &hint));
    }
    columns.take_at(index, wanted)
}
