//! A chamber's readings from a table. A wide table has a column for each stirrer position, and a long one a row.

use std::collections::BTreeMap;

use super::Readings;
use super::long_table::{self, Repeats};
use crate::data::table::meaning::{ColumnSubject, Part, Summary, words};
use crate::data::unit::Dimension;
use crate::scenario::data_files::columns::{
    ColumnPicker, ColumnValues, FREQUENCY, NAME_COLUMNS, TableFile, TableOptions, WantedColumn, load_table, row_order,
};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

const READING: WantedColumn = WantedColumn {
    accepted: &[ColumnSubject::ReceivedPower],
    ..WantedColumn::new("readings", &[Dimension::Voltage, Dimension::Current, Dimension::Power])
};

/// The readings in the table that the scenario calls `written`.
pub fn load_readings_table(reader: &mut Reader, written: &At<Text>, options: &TableOptions) -> Option<Readings> {
    load_table(reader, written, options, READING.what, read_table)
}

/// A table is wide if no frequency occurs twice.
fn read_table(columns: &mut ColumnPicker) -> Result<Readings, Problem> {
    let frequencies = columns.take_axis(FREQUENCY)?;
    if let Some(order) = row_order::without_repeats(&frequencies.values) {
        let readings = take_wide(columns)?;
        return gather(columns, &frequencies, &readings, &order);
    }
    let positions = long_table::take_positions(columns, &frequencies)?;
    let readings = columns.take_magnitude(READING)?;
    let groups = long_table::group_by_frequency(columns.file, &frequencies, &[&positions], Repeats::Refused)?;
    gather(columns, &frequencies, &[readings], &groups.order)
}

/// Checks the columns of `readings`, and lists their values row by row in the given `order`.
fn gather(
    columns: &ColumnPicker,
    frequencies: &ColumnValues,
    readings: &[ColumnValues],
    order: &[usize],
) -> Result<Readings, Problem> {
    let dimension = readings.first().map_or(Dimension::Number, |first| first.dimension);
    for column in readings {
        columns.require(column, |value| value >= 0.0, "a reading is a magnitude, which cannot be negative")?;
        if column.dimension != dimension {
            let cause = "this column is not in the same kind of unit as the first";
            return Err(columns.file.refuse_column(column.index, cause, NAME_COLUMNS));
        }
    }
    let mut magnitudes = Vec::with_capacity(order.len() * readings.len());
    for &row in order {
        for column in readings {
            let value = column.values[row];
            magnitudes.push(if dimension == Dimension::Power { value.sqrt() } else { value });
        }
    }
    let mut distinct_frequencies = frequencies.in_order(order);
    distinct_frequencies.dedup();
    Ok(Readings {
        frequencies: distinct_frequencies.into(),
        magnitudes: magnitudes.into(),
        dimension,
        resistance: None,
    })
}

/// The readings of a wide table, position by position.
fn take_wide(columns: &mut ColumnPicker) -> Result<Vec<ColumnValues>, Problem> {
    let mut readings = Vec::new();
    while let Some(index) = columns.next_listed()? {
        readings.push(columns.take_listed(index, READING)?);
    }
    if !readings.is_empty() {
        return Ok(readings);
    }
    let real = columns.fitting(WantedColumn { part: Some(Part::Real), ..READING });
    let imaginary = columns.fitting(WantedColumn { part: Some(Part::Imaginary), ..READING });
    let positions = position_columns(columns);
    if positions.is_empty() && !real.is_empty() && real.len() == imaginary.len() {
        for (real, imaginary) in real.into_iter().zip(imaginary) {
            readings.push(columns.take_pair(real, imaginary, READING)?);
        }
        return Ok(readings);
    }
    if positions.is_empty() {
        return Err(columns.refuse_missing(READING));
    }
    check_one_family(columns.file, &positions)?;
    positions.into_iter().map(|index| columns.take_at(index, READING)).collect()
}

/// The columns that may each hold the readings at one position.
fn position_columns(columns: &ColumnPicker) -> Vec<usize> {
    let all_columns = columns.file.columns();
    let free = columns.free();
    let fitting = columns.fitting(READING);
    // Among `a`, `b`, `c` … no letter is a symbol, and among `S1`, `S2` … `S11` is no S-parameter.
    if fitting.len() > 3
        && free.iter().all(|&index| all_columns[index].name.len() == 1 && all_columns[index].own_unit().is_none())
    {
        return free;
    }
    if fitting.iter().any(|&index| words(&all_columns[index].name) == ["s", "1"]) {
        return columns.fitting(WantedColumn { accepted: &[ColumnSubject::Scattering], ..READING });
    }
    // `Pos 1 max`, `Pos 2 max` … name the detector, not a summary of other columns.
    if fitting.is_empty() {
        let with_detector = columns.fitting(WantedColumn { qualifiers: &[Summary::Maximum, Summary::Mean], ..READING });
        return with_detector.into_iter().filter(|&index| is_numbered(&all_columns[index].name)).collect();
    }
    fitting
}

fn is_numbered(name: &str) -> bool {
    name.contains(|c: char| c.is_ascii_digit())
}

/// Refuses a column whose heading stands alone among numbered ones, like `Ref` beside `P1`, `P2` and `P3`.
fn check_one_family(file: &TableFile, positions: &[usize]) -> Result<(), Problem> {
    let mut families: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for &index in positions {
        families.entry(long_table::stem(&file.columns()[index].name)).or_default().push(index);
    }
    let is_numbered_family = |family: &[usize]| family.len() > 1 && is_numbered(&file.columns()[family[1]].name);
    let Some(numbered) = families.values().find(|family| is_numbered_family(family)) else { return Ok(()) };
    let summary_of = |family: &[usize]| file.columns()[family[0]].meaning.summary;
    let is_odd = |family: &[usize]| family.len() == 1 || summary_of(family) != summary_of(numbered);
    let Some(odd) = families.values().find(|family| is_odd(family)) else { return Ok(()) };
    let cause = format!(
        "it is not clear whether {} is a stirrer position, as {} and {} are",
        file.described(odd[0]),
        file.described(numbered[0]),
        file.described(numbered[1])
    );
    let hint = "remove that column, head it like the others, or list the columns in `columns`";
    Err(file.refuse_column(odd[0], cause, hint))
}
