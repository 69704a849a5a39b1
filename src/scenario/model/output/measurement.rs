//! The keys of a `measurement`: a chamber's readings, its field probes, the line's reflection, and when stirrer positions
//! count as independent.

use std::sync::Arc;

use crate::data::notation::hertz;
use crate::data::quantity::starts_as_number;
use crate::numerics::bracket;
use crate::numerics::search::minima_of;
use crate::physics::environments::chamber::ProbeReadings;
use crate::scenario::data_files::{
    FolderTransfers, NetworkFile, PortPair, ProbeTable, Readings, load_once, load_readings_table, load_table,
};
use crate::scenario::diagnostic::Problem;
use crate::scenario::model::amount::{Count, Fraction};
use crate::scenario::model::profile::{InputPower, refuse_extrapolation};
use crate::scenario::model::table_keys::TableKeys;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Text, TextPlace, keys, keywords, schema};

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

impl FolderKeys {
    fn readings(&self, reader: &mut Reader) -> Option<Readings> {
        let ports = PortPair {
            from: self.from_port.map_or(1, |port| port.0 as usize),
            to: self.to_port.map_or(2, |port| port.0 as usize),
        };
        let transfers = FolderTransfers::load(reader, &self.touchstone, ports)?;
        let InputPower(power) = &self.power;
        reader.accept(transfers.readings(|frequency| power.at(frequency)))
    }
}

impl Read for Readings {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let readings = if node.get("touchstone").is_some() {
            FolderKeys::read(node, reader)?.readings(reader)?
        } else {
            let keys = TableKeys::read_or_file_name(node, reader)?;
            load_readings_table(reader, &keys.table, &keys.options)?
        };
        if readings.positions() < 2 || readings.frequencies[0] == 0.0 {
            let cause = "the data needs at least two stirrer positions, at frequencies above 0";
            return reader.refuse(node.span, cause, "check which columns or files it has");
        }
        Some(readings)
    }
}

schema!(Readings => String | TableKeys | FolderKeys);

/// What field probes say of a chamber, at rising frequencies.
#[derive(Clone)]
pub struct Probes {
    frequencies: Arc<[f64]>,
    figures: Arc<[ProbeFigures]>,
    probe_count: usize,
    has_components: bool,
    place: TextPlace,
}

/// What the probes say at one frequency.
#[derive(Clone, Copy, Default)]
pub struct ProbeFigures {
    /// E0 in V/m.
    pub field: f64,
    /// How much the maxima of all probes and components scatter, in dB.
    pub uniformity: f64,
    /// How much the maxima of the x, y and z component each scatter, in dB; 0 if the probes give only the total field.
    pub axis_uniformities: [f64; 3],
}

impl Probes {
    /// Whether there are several maxima to compare.
    pub fn has_uniformity(&self) -> bool {
        self.probe_count > 1 || self.has_components
    }

    pub fn has_axis_uniformities(&self) -> bool {
        self.probe_count > 1 && self.has_components
    }

    /// The figures at a frequency, interpolated linearly.
    pub fn at(&self, frequency: f64) -> Result<ProbeFigures, Problem> {
        let Some((before, share)) = bracket(&self.frequencies, frequency) else {
            return Err(refuse_extrapolation(self.place, "the probes' table", &self.frequencies, frequency));
        };
        let start = self.figures[before];
        let end = self.figures.get(before + 1).unwrap_or(&start);
        let between = |start: f64, end: f64| start + share * (end - start);
        Ok(ProbeFigures {
            field: between(start.field, end.field),
            uniformity: between(start.uniformity, end.uniformity),
            axis_uniformities: [0, 1, 2]
                .map(|axis| between(start.axis_uniformities[axis], end.axis_uniformities[axis])),
        })
    }
}

impl From<ProbeReadings> for ProbeFigures {
    fn from(readings: ProbeReadings) -> Self {
        Self {
            field: readings.rms_field(),
            uniformity: readings.uniformity(),
            axis_uniformities: readings.axis_uniformities().unwrap_or_default(),
        }
    }
}

impl Read for Probes {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = TableKeys::read_or_file_name(node, reader)?;
        load_table(reader, &keys.table, &keys.options, "probes", |columns| {
            let table = ProbeTable::read(columns)?;
            Ok(Self {
                frequencies: table.frequencies().collect(),
                figures: table.readings().map(ProbeFigures::from).collect(),
                probe_count: table.probe_count,
                has_components: table.has_components(),
                place: keys.table.place,
            })
        })
    }
}

schema!(Probes => String | TableKeys);

keys! {
    /// The reflection at a line's input.
    pub struct ReflectionKeys {
        /// A Touchstone file, relative to this one.
        touchstone: At<Text>,
        /// The port on the line; 1 unless given.
        port: Option<Count<1, 128>>,
    }
}

/// The frequencies at which a line's input reflection has its minima.
#[derive(Clone)]
pub struct Reflection {
    pub minima: Arc<[f64]>,
}

impl Reflection {
    fn load(reader: &mut Reader, written: &At<Text>, port: Option<Count<1, 128>>) -> Option<Self> {
        let port = port.map_or(1, |port| port.0 as usize);
        load_once(reader, written, &port.to_string(), |opener| {
            let file = NetworkFile::open(opener, &written.0)?;
            Self::from_magnitudes(file.frequencies(), &file.measured_reflections(port)?, written.place)
        })
    }

    fn from_magnitudes(frequencies: &[f64], magnitudes: &[f64], place: TextPlace) -> Result<Self, Problem> {
        let minima = minima_of(frequencies, magnitudes);
        if minima.is_empty() {
            let lowest = hertz(frequencies[0]);
            let highest = hertz(frequencies[frequencies.len() - 1]);
            let cause = format!("the reflection has no minimum between {lowest} and {highest}");
            let hint = "measure up to a frequency at which the line is longer than half a wavelength";
            return Err(Problem::error(place, cause, hint));
        }
        Ok(Self { minima: minima.into() })
    }
}

impl Read for Reflection {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, NodeKind::Map(_)) {
            let keys = ReflectionKeys::read(node, reader)?;
            return Self::load(reader, &keys.touchstone, keys.port);
        }
        let written = At::read(node, reader)?;
        Self::load(reader, &written, None)
    }
}

schema!(Reflection => String | ReflectionKeys);

/// The autocorrelation below which stirrer positions count as independent.
#[derive(Clone, Copy)]
pub enum CorrelationThreshold {
    Fixed(f64),
    /// It depends on the number of stirrer positions.
    ByCount,
}

keywords! {
    pub enum ThresholdRule {
        /// Lower for few stirrer positions: 0.19 for 36 and 0.30 for 100.
        ByCount = "by_count",
    }
}

impl Read for CorrelationThreshold {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let is_word = node.scalar().is_some_and(|text| !starts_as_number(text.trim()));
        if is_word {
            return match ThresholdRule::read(node, reader)? {
                ThresholdRule::ByCount => Some(Self::ByCount),
            };
        }
        let Fraction(threshold) = Fraction::read(node, reader)?;
        Some(Self::Fixed(threshold))
    }
}

schema!(CorrelationThreshold => Fraction | ThresholdRule);
