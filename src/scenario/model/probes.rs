//! Field probes' readings, reduced to E0 and the field's uniformity.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{Node, Read, Reader, TextPlace, schema};
use super::columns::load_table;
use super::probe_table::ProbeTable;
use super::profile::outside;
use super::readings::{TableKeys, table_keys};
use crate::numerics::bracket;
use crate::numerics::sample::{deviation, mean};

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
    /// Of the maxima of every probe's every component, in dB.
    pub uniformity: f64,
    /// The same for the x, y and z component alone; 0 if the probes give only the total field.
    pub axis_uniformities: [f64; 3],
}

impl Probes {
    /// Whether there are several maxima to compare.
    pub fn give_uniformity(&self) -> bool {
        self.probe_count > 1 || self.has_components
    }

    pub fn give_axis_uniformities(&self) -> bool {
        self.probe_count > 1 && self.has_components
    }

    /// Interpolated linearly.
    pub fn at(&self, frequency: f64) -> Result<ProbeFigures, Problem> {
        let range = (self.frequencies[0], self.frequencies[self.frequencies.len() - 1]);
        let (before, share) = bracket(&self.frequencies, frequency)
            .ok_or_else(|| outside(self.place, "the probes' table", range, frequency))?;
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
        let groups = || table.groups.order.chunks(table.groups.size);
        Self {
            frequencies: groups().map(|rows| table.frequencies[rows[0]]).collect(),
            figures: groups().map(|rows| figures(table, rows)).collect(),
            probe_count: table.probe_count,
            has_components: table.fields.len() == 3,
            place,
        }
    }
}

/// From the `rows` of one frequency.
fn figures(table: &ProbeTable, rows: &[usize]) -> ProbeFigures {
    let total_square = |row: usize| table.fields.iter().map(|field| field[row] * field[row]).sum();
    let maxima: Vec<Vec<f64>> = table.fields.iter().map(|field| normalized_maxima(table, field, rows)).collect();
    ProbeFigures {
        field: mean(rows.iter().map(|&row| total_square(row))).sqrt(),
        uniformity: uniformity(&maxima.concat()),
        axis_uniformities: match &maxima[..] {
            [x, y, z] => [x, y, z].map(|maxima| uniformity(maxima)),
            _ => [0.0; 3],
        },
    }
}

/// Each probe's largest field over the root of its mean input power, as in mpylab's calibration of a chamber.
fn normalized_maxima(table: &ProbeTable, field: &[f64], rows: &[usize]) -> Vec<f64> {
    let mut maxima = Vec::new();
    for probe in 0..table.probe_count {
        let own_rows = || rows[probe..].iter().step_by(table.probe_count);
        let largest = own_rows().map(|&row| field[row]).fold(0.0, f64::max);
        let power = table.input_powers.as_ref().map_or(1.0, |powers| mean(own_rows().map(|&row| powers[row])));
        maxima.push(largest / power.sqrt());
    }
    maxima
}

/// 20·log₁₀((σ + mean)/mean), as in the same calibration.
fn uniformity(maxima: &[f64]) -> f64 {
    let average = mean(maxima.iter().copied()).max(f64::MIN_POSITIVE);
    20.0 * libm::log10(1.0 + deviation(maxima.iter().copied()) / average)
}

impl Read for Probes {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = table_keys(node, reader)?;
        load_table(reader, &keys.table, &keys.options, "probes", |columns| {
            Ok(Self::from_table(&ProbeTable::read(columns)?, keys.table.place))
        })
    }
}

schema!(Probes => String | TableKeys);
