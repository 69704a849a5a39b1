//! Field probes' readings by frequency, stirrer position and probe.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{Node, Place, Read, Reader, schema};
use super::profile::outside;
use super::readings::{POSITION, TableKeys, grouped, table_keys, take_labels};
use super::table_file::{Columns, FREQUENCY, Wanted, load_table};
use crate::data::notation::counted;
use crate::data::unit::Dimension;
use crate::numerics::bracket;
use crate::numerics::sample::{deviation, mean};

const FIELD: Wanted = Wanted { what: "field strength", dimensions: &[Dimension::Electric], headings: &[] };

/// What field probes read, reduced to E0 and the uniformity at each frequency.
#[derive(Clone)]
pub struct Probes {
    frequencies: Arc<[f64]>,
    /// E0 in V/m, and 20·log₁₀((σ + mean)/mean) of the probes' maxima in dB.
    results: Arc<[[f64; 2]]>,
    /// How many maxima that uniformity is taken of.
    pub maxima: usize,
    place: Place,
}

impl Probes {
    /// E0 and the uniformity, interpolated linearly.
    pub fn at(&self, frequency: f64) -> Result<[f64; 2], Problem> {
        let range = (self.frequencies[0], self.frequencies[self.frequencies.len() - 1]);
        let (before, share) = bracket(&self.frequencies, frequency)
            .ok_or_else(|| outside(self.place, "the probes' table", range, frequency))?;
        let (start, end) = (self.results[before], self.results[(before + 1).min(self.results.len() - 1)]);
        Ok([0, 1].map(|part| start[part] + share * (end[part] - start[part])))
    }

    fn from_table(columns: &mut Columns, place: Place) -> Result<Self, Problem> {
        let frequencies = columns.take(FREQUENCY, 2)?;
        let positions = take_labels(columns, POSITION, "stirrer position")?;
        let named = Wanted { what: "probe", dimensions: &[], headings: &["probe", "sonde", "location", "at"] };
        let numbered = columns.listed().map_or_else(
            || !columns.headed(named).is_empty() || columns.free().len().is_multiple_of(2),
            |listed| listed % 2 == 0,
        );
        // Probes without numbers are told apart by their order.
        let probes = if numbered { take_labels(columns, named, "probe")? } else { vec![0.0; positions.len()] };
        let with_unit = columns.measuring(FIELD);
        let parts = columns.take_rest(if with_unit.is_empty() { columns.free() } else { with_unit }, FIELD)?;
        parts
            .iter()
            .try_for_each(|part| columns.require(part, |value| value >= 0.0, "a field strength cannot be negative"))?;
        let parts: Vec<Vec<f64>> = parts.into_iter().map(|part| part.values).collect();
        if parts.len() != 1 && parts.len() != 3 {
            let cause = format!("the probes' table has {} of field strengths", counted(parts.len(), "column"));
            return Err(Problem::error(
                place,
                cause,
                "it needs frequency, position, probe, and then the total field or its three components",
            ));
        }
        let (order, size) = grouped(columns, &frequencies, &[&positions, &probes], numbered)?;
        let count = order[..size].iter().take_while(|&&row| positions[row] == positions[order[0]]).count();
        if let Some(odd) = order
            .chunk_by(|&a, &b| (positions[a], frequencies.values[a]) == (positions[b], frequencies.values[b]))
            .find(|rows| rows.len() != count)
        {
            return Err(columns.refuse_cell(
                frequencies.index,
                odd[0],
                format!("this position has {}, but the first has {count}", counted(odd.len(), "probe")),
                "every position needs every probe",
            ));
        }
        let reduce = |rows: &[usize]| {
            let field = mean(rows.iter().map(|&row| parts.iter().map(|part| part[row] * part[row]).sum())).sqrt();
            let largest = |part: &Vec<f64>, probe: usize| {
                rows[probe..].iter().step_by(count).map(|&row| part[row]).fold(0.0, f64::max)
            };
            let maxima: Vec<f64> =
                parts.iter().flat_map(|part| (0..count).map(move |probe| largest(part, probe))).collect();
            [field, 20.0 * libm::log10(1.0 + deviation(maxima.iter().copied()) / mean(maxima).max(f64::MIN_POSITIVE))]
        };
        let distinct = order.iter().step_by(size).map(|&row| frequencies.values[row]).collect();
        Ok(Self {
            frequencies: distinct,
            results: order.chunks(size).map(reduce).collect(),
            maxima: count * parts.len(),
            place,
        })
    }
}

impl Read for Probes {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = table_keys(node, reader)?;
        load_table(reader, &keys.table, &keys.options, |columns| Self::from_table(columns, keys.table.place))
    }
}

schema!(Probes => String | TableKeys);
