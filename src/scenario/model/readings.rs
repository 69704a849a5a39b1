//! Data measured in a chamber, by frequency and stirrer position.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Keys, Kind, Node, Read, Reader, Text, keys, schema};
use super::amount::Count;
use super::profile::InputPower;
use super::table_file::{Columns, FREQUENCY, Opener, Series, TableOptions, Wanted, load_once, load_table};
use crate::data::notation::{counted, hertz};
use crate::data::quoted;
use crate::data::touchstone::Network;
use crate::data::unit::Dimension;
use crate::numerics::complex::abs;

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

keys! {
    /// A folder with one Touchstone file for each stirrer position, in the order of the numbers in their names.
    pub struct FolderKeys {
        /// The folder, relative to this file.
        touchstone: At<Text>,
        /// The power that goes into the feeding port, for which the readings are computed.
        power: InputPower,
        /// The port that feeds the chamber; 1 unless given.
        from_port: Option<Count<1, 128>>,
        /// The port on the line; 2 unless given.
        to_port: Option<Count<1, 128>>,
    }
}

keys! {
    /// The reflection at a line's input.
    pub struct ReflectionKeys {
        /// A Touchstone file, relative to this one.
        touchstone: At<Text>,
        /// The port on the line; 1 unless given.
        port: Option<Count<1, 128>>,
    }
}

/// Magnitudes, the same number of them at each rising frequency.
#[derive(Clone)]
pub struct Readings {
    pub frequencies: Arc<[f64]>,
    /// Frequency by frequency, in the order of the stirrer positions. A power is held as its root.
    magnitudes: Arc<[f64]>,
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
            let keys = FolderKeys::read(node, reader)?;
            let variant = format!("{:?}{:?}{:?}", keys.from_port, keys.to_port, keys.power.0.constant());
            load_once(reader, &keys.touchstone, &variant, |opener| keys.load(opener))?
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

/// S between two ports, counted from 1, and the reference resistance of the port `to`.
fn transfer(opener: &mut Opener, file: &str, to: u64, from: u64) -> Result<(Network, Vec<f64>), Problem> {
    let (network, source) = opener.network(file)?;
    if to.max(from) as usize > network.ports() {
        let cause =
            format!("{} has {}, so there is no port {}", quoted(file), counted(network.ports(), "port"), to.max(from));
        return Err(Problem::error(opener.named_at, cause, "set the ports that were used"));
    }
    let entries =
        network.scattering(to as usize - 1, from as usize - 1).map_err(|fault| opener.problem(&source, fault))?;
    Ok((network, entries.into_iter().map(abs).collect()))
}

impl FolderKeys {
    fn load(&self, opener: &mut Opener) -> Result<Readings, Problem> {
        let (place, written) = (self.touchstone.place, &self.touchstone.0);
        let folder = opener.files.resolve(place.span, written).0;

        let listing = opener.files.list(&folder).map_err(|error| {
            Problem::error(
                place,
                format!("the folder {} cannot be read: {error}", quoted(written)),
                "a path is relative to the file that names it",
            )
        })?;
        let mut names: Vec<String> = listing.into_iter().filter(|name| is_touchstone(name)).collect();
        names.sort_by_cached_key(|name| (with_padded_numbers(name), name.clone()));
        let (to, from) = (self.to_port.map_or(2, |port| port.0), self.from_port.map_or(1, |port| port.0));
        let sweeps = names
            .iter()
            .map(|name| transfer(opener, &format!("{written}/{name}"), to, from))
            .collect::<Result<Vec<_>, _>>()?;
        let (first, _) = sweeps.first().ok_or_else(|| {
            Problem::error(
                place,
                format!("{} holds no Touchstone files", quoted(written)),
                "their names end like `.s2p`",
            )
        })?;
        let same = |a: &[f64], b: &[f64]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * a);
        if let Some(odd) = sweeps.iter().position(|(network, _)| {
            !same(&network.frequencies, &first.frequencies) || network.references != first.references
        }) {
            let cause = format!(
                "{} has other frequencies or reference resistances than {}",
                quoted(&names[odd]),
                quoted(&names[0])
            );
            return Err(Problem::error(place, cause, "keep only the files of one measurement in the folder"));
        }
        let mut magnitudes = Vec::new();
        for (index, &frequency) in first.frequencies.iter().enumerate() {
            let incident = self.power.0.at(frequency)?.sqrt();
            magnitudes.extend(sweeps.iter().map(|(_, transfers)| transfers[index] * incident));
        }
        let resistance = Some(first.references[to as usize - 1]);
        Ok(Readings {
            frequencies: first.frequencies.clone().into(),
            magnitudes: magnitudes.into(),
            dimension: Dimension::Power,
            resistance,
        })
    }
}

fn is_touchstone(name: &str) -> bool {
    let extension = name.rsplit('.').next().unwrap_or("").to_ascii_lowercase();
    let ports = extension.strip_prefix('s').and_then(|rest| rest.strip_suffix('p'));
    !name.starts_with('.') && (extension == "ts" || ports.is_some_and(|ports| ports.parse::<u32>().is_ok()))
}

/// Makes `pos2` sort before `pos10`.
fn with_padded_numbers(name: &str) -> String {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_utf8_lossy);
    runs.map(
        |run| if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>20}") } else { run.to_lowercase() },
    )
    .collect()
}

/// The frequencies at which a line's input reflection has its minima.
#[derive(Clone)]
pub struct Reflection {
    pub minima: Arc<[f64]>,
}

impl Read for Reflection {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let (file, port) = match node.kind {
            Kind::Map(_) => {
                ReflectionKeys::read(node, reader).map(|keys| (keys.touchstone, keys.port.map_or(1, |port| port.0)))?
            }
            _ => (At::<Text>::read(node, reader)?, 1),
        };
        load_once(reader, &file, &port.to_string(), |opener| {
            let (Network { frequencies, .. }, reflections) = transfer(opener, &file.0, port, port)?;
            let minima = crate::numerics::sample::dips(&frequencies, &reflections);
            if minima.is_empty() {
                let cause = format!(
                    "the reflection has no minimum between {} and {}",
                    hertz(frequencies[0]),
                    hertz(frequencies[frequencies.len() - 1])
                );
                return Err(Problem::error(
                    file.place,
                    cause,
                    "measure up to a frequency at which the line is longer than half a wavelength",
                ));
            }
            Ok(Self { minima: minima.into() })
        })
    }
}

schema!(Reflection => String | ReflectionKeys);
