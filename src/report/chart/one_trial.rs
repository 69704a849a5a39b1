//! The spread of a single trial, in which every statistic is that trial's own value.

use crate::evaluate::{Role, Table};

/// A copy of the `spread` with one curve for each value, and so without bands.
pub fn without_bands(spread: &Table) -> Table {
    let mut table = spread.clone();
    let mut drawn = Vec::new();
    for column in table.columns.iter_mut().filter(|column| column.role == Role::Curve) {
        // A column is called `<value>_<statistic>`.
        let Some((value, statistic)) = column.name.rsplit_once('_') else { continue };
        column.percentile = None;
        if statistic == "std" {
            continue;
        } else if drawn.iter().any(|known| known == value) {
            column.role = Role::Internal;
        } else {
            column.label = format!("{value} of this trial");
            drawn.push(value.to_owned());
        }
    }
    table
}
