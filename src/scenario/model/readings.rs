//! Data measured in a chamber, by frequency and stirrer position.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Keys, Kind, Node, Read, Reader, Text, keys, schema};
use super::table_file::{Columns, FREQUENCY, Series, TableOptions, Wanted, load_table};
use super::touchstone_file::FolderKeys;
use crate::data::notation::counted;
use crate::data::unit::Dimension;

pub const POSITION: Wanted = Wanted {
    what: "stirrer position",
    dimensions: &[],
    headings: &["pos", "stirrer", "tuner", "angle", "step", "rührer", "winkel"],
};
const READING: Wanted =
    Wanted { what: "reading", dimensions: &[Dimension::Voltage, Dimension::Current, Dimension::Power], headings: &[] };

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
            load_table(reader, &keys.table, &keys.options, from_table)?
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
    let frequencies = columns.take(FREQUENCY, 1)?;
    let (order, series) = if let Ok(order) = columns.rising(&frequencies, 1) {
        (order, columns.take_rest(columns.free(), READING)?)
    } else {
        let positions = take_labels(columns, POSITION, "stirrer position")?;
        let part = |headings| columns.headed(Wanted { headings, ..READING });
        let readings = match (&part(&["real", "re"])[..], &part(&["imag", "im"])[..], columns.listed()) {
            (&[real], &[imaginary], None) => {
                let (real, imaginary) = (columns.take_at(real, READING)?, columns.take_at(imaginary, READING)?);
                Series {
                    values: real.values.iter().zip(&imaginary.values).map(|(a, b)| libm::hypot(*a, *b)).collect(),
                    ..real
                }
            }
            _ => columns.take(READING, 0)?,
        };
        (grouped(columns, &frequencies, &[&positions], true)?.0, vec![readings])
    };
    let dimension = series.first().map_or(Dimension::Number, |first| first.dimension);
    for each in &series {
        columns.require(each, |value| value >= 0.0, "a reading is a magnitude, which cannot be negative")?;
        columns.require(
            each,
            |_| each.dimension == dimension,
            "this column is not in the same kind of unit as the first",
        )?;
    }
    let magnitude = |value: f64| if dimension == Dimension::Power { value.sqrt() } else { value };
    let magnitudes = order.iter().flat_map(|&row| series.iter().map(move |each| magnitude(each.values[row]))).collect();
    let mut distinct = frequencies.in_order(&order);
    distinct.dedup();
    Ok(Readings { frequencies: distinct.into(), magnitudes, dimension, resistance: None })
}

/// The column that the scenario lists next, or that is headed as `wanted`, or else the first free one.
pub fn take_labels(columns: &mut Columns, wanted: Wanted, what: &str) -> Result<Vec<f64>, Problem> {
    let found = columns.listed_column()?.or(columns.headed(wanted).first().copied()).or(columns
        .free()
        .first()
        .copied()
        .filter(|_| columns.free().len() > 1));
    let index = found.ok_or_else(|| {
        columns.refuse_cell(
            0,
            0,
            format!("frequencies repeat, but no column gives the {what}"),
            "add one after the frequency",
        )
    })?;
    columns.take_labels(index)
}

/// The rows by frequency and then by their `labels`, and how many each frequency has, which must be the same for all.
pub fn grouped(
    columns: &Columns,
    frequencies: &Series,
    labels: &[&[f64]],
    unique: bool,
) -> Result<(Vec<usize>, usize), Problem> {
    let keys = |row: usize| [frequencies.values[row]].into_iter().chain(labels.iter().map(move |label| label[row]));
    let mut order: Vec<usize> = (0..frequencies.values.len()).collect();
    order.sort_by(|&a, &b| keys(a).partial_cmp(keys(b)).unwrap_or(std::cmp::Ordering::Equal));
    if let Some(twice) = order.windows(2).find(|rows| unique && keys(rows[0]).eq(keys(rows[1]))) {
        return Err(columns.refuse_cell(
            frequencies.index,
            twice[1],
            "this frequency and position have occurred before",
            "keep one sweep in a file",
        ));
    }
    let mut groups = order.chunk_by(|&a, &b| frequencies.values[a] == frequencies.values[b]);
    let size = groups.next().map_or(1, <[usize]>::len);
    match groups.find(|group| group.len() != size) {
        Some(odd) => {
            let cause = format!("this frequency has {}, but the lowest has {size}", counted(odd.len(), "row"));
            Err(columns.refuse_cell(frequencies.index, odd[0], cause, "every frequency needs every position"))
        }
        None => Ok((order, size)),
    }
}
