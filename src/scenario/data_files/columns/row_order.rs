//! Puts a table's rows in the order of its axis, and tells one sweep from several.

use std::collections::HashSet;

use super::{ColumnPicker, ColumnValues};
use crate::numerics::sort_rows;
use crate::scenario::diagnostic::Problem;

/// Rows that rise for at least so long are a sweep, and not rows in any order.
const SHORTEST_SWEEP: usize = 3;

/// How many columns and rows are looked at for what tells two sweeps apart.
const MOST_SEARCHED: usize = 64;

const KEEP_ONE: &str = "keep one sweep in a file or sheet; a measured curve can pick its rows with `where`";

/// The `rows` by rising value. Equal ones stay in the order in which the axis rises through them.
fn sorted(axis: &[f64], mut rows: Vec<usize>) -> Vec<usize> {
    let never_rises = rows.is_sorted_by(|&a, &b| axis[a] >= axis[b]);
    let ends_lower = matches!(rows[..], [first, .., last] if axis[last] < axis[first]);
    if never_rises && ends_lower {
        rows.reverse();
    }
    sort_rows(&mut rows, &|a, b| axis[a].total_cmp(&axis[b]));
    rows
}

/// All rows by rising value, if none occurs twice.
pub fn without_repeats(axis: &[f64]) -> Option<Vec<usize>> {
    let order = sorted(axis, (0..axis.len()).collect());
    order.windows(2).all(|pair| axis[pair[0]] != axis[pair[1]]).then_some(order)
}

/// The `rows` by rising value, unless they are several sweeps. Single values may repeat, as at the edges of bands.
pub fn one_sweep(columns: &mut ColumnPicker, axis: &ColumnValues, rows: Vec<usize>) -> Result<Vec<usize>, Problem> {
    let values = &axis.values;
    let restart = find_restart(values, &rows);
    let first_row = rows[0];
    let order = sorted(values, rows);
    check_repeats(columns, axis, &order)?;
    if let Some(restart) = restart {
        if distinguishing_column(columns, first_row, restart).is_some() {
            return Err(refuse_sweeps(columns, axis, first_row, restart));
        }
        let cause = "the axis starts anew here, so the table may hold several sweeps; their rows are sorted into one";
        let hint = "keep one sweep in a file, or sort its rows";
        columns.warn(columns.file.refuse_cell(axis.index, restart, cause, hint));
    }
    Ok(order)
}

/// Refuses a table in which most values of the axis repeat. The `order` is that of rising values.
fn check_repeats(columns: &ColumnPicker, axis: &ColumnValues, order: &[usize]) -> Result<(), Problem> {
    let groups = || order.chunk_by(|&a, &b| axis.values[a] == axis.values[b]);
    let Some(&[row, other_row, ..]) = groups().find(|group| group.len() > 1) else { return Ok(()) };
    let repeated = groups().filter(|group| group.len() > 1).count();
    let most_repeat = 2 * repeated > groups().count();
    // A table of bands repeats all its frequencies but the first and the last, each in the next row.
    let lowest_occurs_once = groups().next().is_some_and(|lowest| lowest.len() == 1);
    let is_table_of_bands = lowest_occurs_once && groups().all(is_one_row_or_neighbours);
    if most_repeat && !is_table_of_bands && (repeated > 1 || distinguishing_column(columns, row, other_row).is_some()) {
        return Err(refuse_sweeps(columns, axis, row, other_row));
    }
    Ok(())
}

fn is_one_row_or_neighbours(rows: &[usize]) -> bool {
    match *rows {
        [_] => true,
        [row, other_row] => row.abs_diff(other_row) == 1,
        _ => false,
    }
}

/// The row at which a second run of rising values starts that lies mostly within the first.
fn find_restart(axis: &[f64], rows: &[usize]) -> Option<usize> {
    let mut runs = rows.chunk_by(|&a, &b| axis[a] <= axis[b]);
    let first = runs.next().filter(|run| run.len() >= SHORTEST_SWEEP)?;
    let second = runs.next().filter(|run| run.len() >= SHORTEST_SWEEP)?;
    let span = axis[first[0]]..=axis[first[first.len() - 1]];
    let within = second.iter().filter(|&&row| span.contains(&axis[row])).count();
    (2 * within > second.len()).then_some(second[0])
}

/// An unused column that differs between two rows and has few values, such as a polarisation or a parameter.
fn distinguishing_column(columns: &ColumnPicker, row: usize, other_row: usize) -> Option<usize> {
    let file = columns.file;
    let searched = file.table.rows().min(MOST_SEARCHED);
    (0..file.columns().len().min(MOST_SEARCHED)).find(|&index| {
        if columns.is_used(index) || file.cell(row, index) == file.cell(other_row, index) {
            return false;
        }
        let cells: HashSet<&str> = (0..searched).map(|row| file.cell(row, index)).collect();
        !cells.contains("") && cells.len() <= (searched / 2).max(2)
    })
}

/// Refuses records over time that take turns row by row. The `instants` have the rows of each time, and a column
/// other than that of the `values` tells the records apart in the same way at each.
pub fn check_interleaved(
    columns: &ColumnPicker,
    times: &ColumnValues,
    values: usize,
    instants: &[&[usize]],
) -> Result<(), Problem> {
    let &[&[row, other_row, ..], _, ..] = instants else { return Ok(()) };
    let file = columns.file;
    let tells_apart = |index: usize| {
        let pair = [file.cell(row, index), file.cell(other_row, index)];
        let is_alike = |rows: &&[usize]| rows.iter().take(2).map(|&row| file.cell(row, index)).eq(pair);
        let is_signal = file.columns()[index].dimension().is_some_and(|dimension| dimension.is_signal());
        index != values && !is_signal && pair[0] != pair[1] && instants.iter().take(MOST_SEARCHED).all(is_alike)
    };
    if (0..file.columns().len().min(MOST_SEARCHED)).any(tells_apart) {
        return Err(refuse_sweeps(columns, times, row, other_row));
    }
    Ok(())
}

/// The refusal of a table in which two rows belong to different sweeps.
pub fn refuse_sweeps(columns: &ColumnPicker, axis: &ColumnValues, row: usize, other_row: usize) -> Problem {
    let mut cause = String::from("the table holds two or more whole sweeps");
    if let Some(index) = distinguishing_column(columns, row, other_row) {
        cause += &format!(", which differ in {}", columns.file.described(index));
    }
    columns.file.refuse_cell(axis.index, other_row, cause, KEEP_ONE)
}

/// The rows of one sweep by rising frequency, each frequency once.
pub fn rising(columns: &mut ColumnPicker, frequencies: &ColumnValues) -> Result<Vec<usize>, Problem> {
    let values = &frequencies.values;
    let order = one_sweep(columns, frequencies, (0..values.len()).collect())?;
    match order.windows(2).find(|pair| values[pair[0]] == values[pair[1]]) {
        Some(pair) => {
            let cause = "this frequency has occurred before";
            Err(columns.file.refuse_cell(frequencies.index, pair[1], cause, "keep one row for each frequency"))
        }
        None => Ok(order),
    }
}

/// The rows of one sweep by rising frequency, where a frequency that is given in two neighbouring rows makes a step.
pub fn rising_with_steps(
    columns: &mut ColumnPicker,
    frequencies: &ColumnValues,
    values: &ColumnValues,
) -> Result<Vec<usize>, Problem> {
    let axis = &frequencies.values;
    let order = one_sweep(columns, frequencies, (0..axis.len()).collect())?;
    for group in order.chunk_by(|&a, &b| axis[a] == axis[b]) {
        let is_sound = match *group {
            [_] => true,
            [before, after] => before.abs_diff(after) == 1 || values.values[before] == values.values[after],
            _ => false,
        };
        if !is_sound {
            let hint = "keep one sweep in a file; for a step, give the frequency in two neighbouring rows";
            let row = group[group.len() - 1];
            return Err(columns.file.refuse_cell(frequencies.index, row, "this frequency has occurred before", hint));
        }
    }
    Ok(order)
}
