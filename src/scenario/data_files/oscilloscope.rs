//! Records over time, as an oscilloscope exports them: waveforms, and measured curves.
//!
//! Each row needs a time of its own. An oscilloscope repeats times if it writes too few digits, or a minimum and a maximum
//! for each. In a table that is written by hand, a repeated time is a jump. No value is averaged away in either case.

use std::sync::Arc;

use super::columns::{ColumnPicker, ColumnValues, TableOptions, WantedColumn, load_table, row_order};
use crate::data::notation::engineering;
use crate::data::table::meaning::ColumnSubject;
use crate::data::unit::Dimension::{Current, ElectricField, MagneticField, Number, Percent, Time, Voltage};
use crate::physics::transient::Trace;
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

const TIME: WantedColumn =
    WantedColumn { subjects: &[ColumnSubject::Quantity(Time)], ..WantedColumn::new("time", &[Time]) };

/// It is scaled to a peak of 1, so its unit does not matter.
const SIGNAL: WantedColumn =
    WantedColumn::new("waveform", &[Number, Voltage, Current, ElectricField, MagneticField, Percent]);

pub fn load_trace(reader: &mut Reader, written: &At<Text>, options: &TableOptions) -> Option<Arc<Trace>> {
    load_table(reader, written, options, "waveform", |columns| read_trace(columns).map(Arc::new))
}

fn read_trace(columns: &mut ColumnPicker) -> Result<Trace, Problem> {
    columns.example_units = "ns, V";
    let times = columns.take_axis(TIME)?;
    let signal = columns.choose(SIGNAL)?;
    if columns.stated_unit(signal, SIGNAL)?.is_some_and(|unit| unit.level) {
        let cause = "a waveform cannot be in dB, which has no sign";
        return Err(columns.file.refuse_column(signal, cause, "export the trace in volts"));
    }
    let values = columns.take_at(signal, SIGNAL)?;
    let rows: Vec<usize> = (0..values.values.len()).collect();
    if let Some(&row) = rows[1..].iter().find(|&&row| times.values[row] < times.values[row - 1]) {
        let hint = "export one trace, with its times in rising order";
        return Err(columns.file.refuse_cell(times.index, row, "this time is not later than the one before", hint));
    }
    let (times, values): (Vec<f64>, Vec<f64>) =
        spread_repeated_times(columns, &times, &values, &rows)?.into_iter().unzip();
    if values.len() < 2 || values.iter().all(|&value| value == 0.0) {
        let cause = "a waveform needs at least two rows, and a value that is not 0";
        return Err(columns.file.refuse_column(signal, cause, "check that this is the column of the trace"));
    }
    Ok(Trace::new(times, values))
}

/// A table with fewer rows, or with fewer times that repeat, may be written by hand.
const FEWEST_SAMPLES: usize = 32;
const FEWEST_REPEATS: usize = 4;

/// Rounding makes the steps of an even record seem longer or shorter by up to a factor of 2.
const MOST_UNEVENNESS: f64 = 2.5;

/// A change by less than this share of the peak is noise, and no jump.
const LEAST_JUMP: f64 = 0.02;

/// The share of the shorter step beside it that a jump lasts, and that noise does.
const EDGE_OF_JUMP: f64 = 0.01;
const EDGE_OF_NOISE: f64 = 0.5;

/// Pairs of strictly rising times and their values, from `rows` whose times never fall.
pub fn spread_repeated_times(
    columns: &mut ColumnPicker,
    times: &ColumnValues,
    values: &ColumnValues,
    rows: &[usize],
) -> Result<Vec<(f64, f64)>, Problem> {
    let record = Record { times: &times.values, values: &values.values };
    if rows.is_sorted_by(|&a, &b| record.times[a] < record.times[b]) {
        return Ok(rows.iter().map(|&row| record.point(row)).collect());
    }
    let instants: Vec<&[usize]> = rows.chunk_by(|&a, &b| record.times[a] == record.times[b]).collect();
    row_order::check_interleaved(columns, times, values.index, &instants)?;
    let refuse = |columns: &ColumnPicker, row: usize| {
        let hint = "export one trace, with enough digits in its times";
        columns.file.refuse_cell(times.index, row, "this time is not later than the one before", hint)
    };
    if instants.len() == 1 {
        return Err(refuse(columns, rows[1]));
    }
    let points = match record.evenly_sampled(&instants) {
        Some(points) => {
            let step = engineering(points[1].0 - points[0].0, "s", 4);
            columns.file.note(&format!("times repeat, so the rows are taken to be {step} apart"));
            points
        }
        None => {
            let (points, first_jump) = record.with_edges(&instants);
            if let Some(Jump { row, edge }) = first_jump {
                let cause = format!(
                    "this time occurs twice, so the change of value is taken to last {}",
                    engineering(edge, "s", 4)
                );
                let hint = "the response may depend on that: give each row a time of its own";
                columns.warn(columns.file.refuse_cell(times.index, row, cause, hint));
            }
            points
        }
    };
    // Times with very many digits may leave no room between them.
    match points.windows(2).position(|pair| pair[0].0 >= pair[1].0) {
        Some(index) => Err(refuse(columns, rows[index + 1])),
        None => Ok(points),
    }
}

struct Record<'a> {
    times: &'a [f64],
    values: &'a [f64],
}

struct Jump {
    row: usize,
    /// How long it is taken to last.
    edge: f64,
}

/// In all of these, `instants` has the rows of each of at least two times.
impl Record<'_> {
    fn point(&self, row: usize) -> (f64, f64) {
        (self.times[row], self.values[row])
    }

    /// The largest change of value within the `rows` of one time.
    fn change(&self, rows: &[usize]) -> f64 {
        rows.windows(2).map(|pair| (self.values[pair[1]] - self.values[pair[0]]).abs()).fold(0.0, f64::max)
    }

    /// The rows at even steps, if those fit the times as well as rounding allows.
    fn evenly_sampled(&self, instants: &[&[usize]]) -> Option<Vec<(f64, f64)>> {
        let rows = instants.concat();
        let repeats = instants.iter().filter(|rows| rows.len() > 1).count();
        let has_only_copies = instants.iter().all(|rows| rows.len() > 1 && self.change(rows) == 0.0);
        let is_flat_between = |pair: &[&[usize]]| self.values[pair[0][pair[0].len() - 1]] == self.values[pair[1][0]];
        let is_staircase = instants.windows(2).all(is_flat_between) && instants.iter().all(|rows| rows.len() <= 2);
        if rows.len() < FEWEST_SAMPLES || repeats < FEWEST_REPEATS || has_only_copies || is_staircase {
            return None;
        }
        let stated: Vec<f64> = rows.iter().map(|&row| self.times[row]).collect();
        let (first, step) = straight_line_through(&stated);
        let mut longest_gap: f64 = 0.0;
        for pair in instants.windows(2) {
            let gap = self.times[pair[1][0]] - self.times[pair[0][0]];
            longest_gap = longest_gap.max(gap);
            // The counts of rows differ much where the last digit changes its worth, and at the record's ends.
            let [fewer, more] = [pair[0].len().min(pair[1].len()), pair[0].len().max(pair[1].len())];
            if gap < fewer as f64 * step / MOST_UNEVENNESS || gap > more as f64 * step * MOST_UNEVENNESS {
                return None;
            }
        }
        let even = |index: usize| first + index as f64 * step;
        let fits = stated.iter().enumerate().all(|(index, time)| (time - even(index)).abs() <= longest_gap);
        // The first time is kept, since a waveform counts from it.
        let point = |(index, &row): (usize, &usize)| (stated[0] + index as f64 * step, self.values[row]);
        fits.then(|| rows.iter().enumerate().map(point).collect())
    }

    /// The rows at their own times, with those of one time spread over a short edge; and the first jump.
    fn with_edges(&self, instants: &[&[usize]]) -> (Vec<(f64, f64)>, Option<Jump>) {
        let peak = instants.iter().copied().flatten().map(|&row| self.values[row].abs()).fold(0.0, f64::max);
        let times: Vec<f64> = instants.iter().map(|rows| self.times[rows[0]]).collect();
        let mut points = Vec::new();
        let mut first_jump = None;
        for (index, rows) in instants.iter().enumerate() {
            let change = self.change(rows);
            if change == 0.0 {
                points.push(self.point(rows[0]));
                continue;
            }
            let around = &times[index.saturating_sub(1)..times.len().min(index + 2)];
            let step = around.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
            let is_jump = change > LEAST_JUMP * peak;
            let edge = step * if is_jump { EDGE_OF_JUMP } else { EDGE_OF_NOISE };
            if is_jump {
                first_jump.get_or_insert(Jump { row: rows[1], edge });
            }
            for (place, &row) in rows.iter().enumerate() {
                points.push((times[index] + edge * place as f64 / (rows.len() - 1) as f64, self.values[row]));
            }
        }
        (points, first_jump)
    }
}

/// The first value and the step of the evenly spaced values that are nearest to these, by least squares.
fn straight_line_through(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let middle = (count - 1.0) / 2.0;
    let mean = values.iter().sum::<f64>() / count;
    let moment: f64 = values.iter().enumerate().map(|(index, value)| (index as f64 - middle) * (value - mean)).sum();
    let step = moment / (count * (count * count - 1.0) / 12.0);
    (mean - middle * step, step)
}
