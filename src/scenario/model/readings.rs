//! Data measured in a chamber, by frequency and stirrer position.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Keys, Kind, Node, Read, Reader, Text, keys, schema};
use super::columns::{Columns, NAME_COLUMNS, Series, load_table};
use super::long_table::{self, Repeats};
use super::row_order;
use super::table_file::{TableFile, TableOptions};
use super::touchstone_file::FolderKeys;
use super::wanted::{FREQUENCY, Wanted};
use crate::data::table::meaning::{Part, Subject, Summary, words};
use crate::data::unit::Dimension;

const READING: Wanted = Wanted {
    accepted: &[Subject::ReceivedPower],
    ..Wanted::new("readings", &[Dimension::Voltage, Dimension::Current, Dimension::Power])
};

keys! {
    /// A wide table has a column for each stirrer position. A long one has frequency, position and the reading.
    pub struct TableKeys [options: TableOptions] {
        /// The file, relative to this one.
        table: At<Text>,
    }
}

/// Magnitudes, the same number of them at each rising frequency.
#[derive(Clone)]
pub struct Readings {
    pub frequencies: Arc<[f64]>,
    /// Frequency by frequency, in the order of the stirrer positions. A power is held as its root.
    pub(super) magnitudes: Arc<[f64]>,
    /// `Number` if nothing says.
    pub dimension: Dimension,
    /// The resistance into which a network analyser read, which relates voltage, current and power.
    pub resistance: Option<f64>,
}

impl Readings {
    pub fn positions(&self) -> usize {
        self.magnitudes.len() / self.frequencies.len()
    }

    /// The magnitudes at the frequency with this index.
    pub fn at(&self, index: usize) -> &[f64] {
        &self.magnitudes[index * self.positions()..][..self.positions()]
    }
}

/// A table's keys, or just its file's name.
pub fn table_keys(node: &Node, reader: &mut Reader) -> Option<TableKeys> {
    if matches!(node.kind, Kind::Map(_)) {
        return TableKeys::read(node, reader);
    }
    let options = TableOptions::take(node, reader, &mut Vec::new())?;
    Some(TableKeys { table: At::read(node, reader)?, places: options.places.clone(), options })
}

impl Read for Readings {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let readings = if node.get("touchstone").is_some() {
            FolderKeys::read(node, reader)?.readings(reader)?
        } else {
            let keys = table_keys(node, reader)?;
            load_table(reader, &keys.table, &keys.options, READING.what, from_table)?
        };
        if readings.positions() < 2 || readings.frequencies[0] == 0.0 {
            return reader.refuse(
                node.span,
                "the data needs at least two stirrer positions, at frequencies above 0",
                "check which columns or files it has",
            );
        }
        Some(readings)
    }
}

schema!(Readings => String | TableKeys | FolderKeys);

fn from_table(columns: &mut Columns) -> Result<Readings, Problem> {
    let frequencies = columns.take_axis(FREQUENCY)?;
    let (order, series) = match row_order::without_repeats(&frequencies.values) {
        Some(order) => (order, take_wide(columns)?),
        None => {
            let positions = long_table::take_positions(columns, &frequencies)?;
            let readings = columns.take_magnitude(READING)?;
            (long_table::group(columns.file, &frequencies, &[&positions], Repeats::Refused)?.order, vec![readings])
        }
    };
    let dimension = series.first().map_or(Dimension::Number, |first| first.dimension);
    for each in &series {
        columns.require(each, |value| value >= 0.0, "a reading is a magnitude, which cannot be negative")?;
        if each.dimension != dimension {
            let cause = "this column is not in the same kind of unit as the first";
            return Err(columns.file.refuse_column(each.index, cause, NAME_COLUMNS));
        }
    }
    let magnitude = |value: f64| if dimension == Dimension::Power { value.sqrt() } else { value };
    let magnitudes = order.iter().flat_map(|&row| series.iter().map(move |each| magnitude(each.values[row]))).collect();
    let mut distinct = frequencies.in_order(&order);
    distinct.dedup();
    Ok(Readings { frequencies: distinct.into(), magnitudes, dimension, resistance: None })
}

/// The readings of a wide table, position by position.
fn take_wide(columns: &mut Columns) -> Result<Vec<Series>, Problem> {
    let mut series = Vec::new();
    while let Some(index) = columns.next_listed()? {
        series.push(columns.take_listed(index, READING)?);
    }
    if !series.is_empty() {
        return Ok(series);
    }
    let real = columns.fitting(Wanted { part: Some(Part::Real), ..READING });
    let imaginary = columns.fitting(Wanted { part: Some(Part::Imaginary), ..READING });
    let positions = position_columns(columns);
    if positions.is_empty() && !real.is_empty() && real.len() == imaginary.len() {
        for (real, imaginary) in real.into_iter().zip(imaginary) {
            series.push(columns.take_pair(real, imaginary, READING)?);
        }
        return Ok(series);
    }
    if positions.is_empty() {
        return Err(columns.refuse_missing(READING));
    }
    check_one_family(columns.file, &positions)?;
    positions.into_iter().map(|index| columns.take_at(index, READING)).collect()
}

/// The columns that may each hold the readings at one position.
fn position_columns(columns: &Columns) -> Vec<usize> {
    let all = &columns.file.table.columns;
    let free = columns.free();
    let fitting = columns.fitting(READING);
    // Among `a`, `b`, `c` … no letter is a symbol, and among `S1`, `S2` … `S11` is no S-parameter.
    if fitting.len() > 3 && free.iter().all(|&index| all[index].name.len() == 1 && all[index].own_unit().is_none()) {
        return free;
    }
    if fitting.iter().any(|&index| words(&all[index].name) == ["s", "1"]) {
        return columns.fitting(Wanted { accepted: &[Subject::Scattering], ..READING });
    }
    // `Pos 1 max`, `Pos 2 max` … name the detector, not a summary of other columns.
    if fitting.is_empty() {
        let with_detector = columns.fitting(Wanted { qualifiers: &[Summary::Maximum, Summary::Mean], ..READING });
        return with_detector.into_iter().filter(|&index| is_numbered(&all[index].name)).collect();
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
        families.entry(long_table::stem(&file.table.columns[index].name)).or_default().push(index);
    }
    let is_counted = |family: &&Vec<usize>| family.len() > 1 && is_numbered(&file.table.columns[family[1]].name);
    let Some(counted) = families.values().find(is_counted) else { return Ok(()) };
    let summary = |index: usize| file.table.columns[index].meaning.summary;
    let is_odd = |family: &&Vec<usize>| family.len() == 1 || summary(family[0]) != summary(counted[0]);
    let Some(odd) = families.values().find(is_odd) else { return Ok(()) };
    let cause = format!(
        "it is not clear whether {} is a stirrer position, as {} and {} are",
        file.described(odd[0]),
        file.described(counted[0]),
        file.described(counted[1])
    );
    Err(file.refuse_column(
        odd[0],
        cause,
        "remove that column, head it like the others, or list the columns in `columns`",
    ))
}
