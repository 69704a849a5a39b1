//! Field probes' readings, reduced to E0 and the field's uniformity.

use std::sync::Arc;

use super::profile::refuse_extrapolation;
use super::table_keys::TableKeys;
use crate::numerics::bracket;
use crate::physics::field_probes::ProbeReadings;
use crate::scenario::data_files::{ProbeTable, load_table};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{Node, Read, Reader, TextPlace, schema};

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
    /// The same for the x, y and z component alone; 0 if the probes give only the total field.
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

    fn from_table(table: &ProbeTable, place: TextPlace) -> Self {
        Self {
            frequencies: table.frequencies().collect(),
            figures: table.readings().map(ProbeFigures::from).collect(),
            probe_count: table.probe_count,
            has_components: table.has_components(),
            place,
        }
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
            Ok(Self::from_table(&ProbeTable::read(columns)?, keys.table.place))
        })
    }
}

schema!(Probes => String | TableKeys);
