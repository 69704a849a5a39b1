//! Picks a measured curve out of a table, by the chart's x axis and the value with which it is compared.

use std::sync::{Arc, Mutex, PoisonError};

use super::super::Problem;
use super::super::syntax::{At, Node};
use super::columns::{Columns, Series};
use super::row_order;
use super::table_file::{TableFile, TableOptions};
use super::value::{RequestedValue, ValueKind};
use super::wanted::{FREQUENCY, Wanted};
use crate::data::quoted;
use crate::data::table::meaning::{Part, Subject, Summary};
use crate::data::unit::Dimension;
use crate::numerics::complex::{self, Complex};

/// What a chart needs of a measured curve: the names of its two axes, and the dimensions that they can take.
#[derive(PartialEq)]
pub struct CurveRequest {
    pub x_name: String,
    pub x_dimensions: Vec<Dimension>,
    pub value_name: String,
    pub value_dimensions: Vec<Dimension>,
}

pub struct MeasuredPoints {
    /// Of x and of the value; `Number` where nothing gives one.
    pub dimensions: [Dimension; 2],
    /// By rising x.
    pub points: Vec<(f64, f64)>,
    pub lowest_value: f64,
    pub warnings: Vec<Problem>,
}

impl MeasuredPoints {
    pub(super) fn new(dimensions: [Dimension; 2], mut points: Vec<(f64, f64)>, warnings: Vec<Problem>) -> Self {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let lowest_value = points.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        Self { dimensions, points, lowest_value, warnings }
    }
}

/// A table, and the curves that have been picked out of it.
pub struct MeasuredTable {
    file: TableFile,
    picked: Mutex<Vec<Picked>>,
}

struct Picked {
    request: CurveRequest,
    conditions: Vec<String>,
    points: Result<Arc<MeasuredPoints>, Problem>,
}

type Conditions = [(String, At<Node>)];

impl MeasuredTable {
    pub fn new(file: TableFile) -> Self {
        Self { file, picked: Mutex::default() }
    }

    pub fn column_named(&self, name: &str) -> Option<usize> {
        self.file.table.columns.iter().position(|column| column.name.to_lowercase() == name.to_lowercase())
    }

    /// The curve is picked once, however often it is asked for. The `options` are those that opened the table.
    pub fn points(
        &self,
        options: &TableOptions,
        conditions: &Conditions,
        request: CurveRequest,
    ) -> Result<Arc<MeasuredPoints>, Problem> {
        let written: Vec<String> =
            conditions.iter().map(|(name, value)| format!("{name} = {}", value.flow())).collect();
        let mut picked = self.picked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = picked.iter().find(|known| known.request == request && known.conditions == written) {
            return known.points.clone();
        }
        let points = self.pick(options, conditions, &request).map(Arc::new);
        picked.push(Picked { request, conditions: written, points: points.clone() });
        points
    }

    fn pick(
        &self,
        options: &TableOptions,
        conditions: &Conditions,
        request: &CurveRequest,
    ) -> Result<MeasuredPoints, Problem> {
        let mut columns = Columns::new(&self.file, options);
        let mut rows: Vec<usize> = (0..self.file.table.rows()).collect();
        for (name, value) in conditions {
            if let Some(index) = self.column_named(name) {
                columns.set_aside(index);
                self.keep_rows(&mut rows, index, value)?;
                self.file.note(&format!("only the rows in which {} is {}", quoted(name), quoted(&value.flow())));
            }
        }
        let x = columns.take_axis(wanted_axis(request))?;
        let values = take_values(&mut columns, request)?;
        let order = row_order::one_sweep(&mut columns, &x, rows)?;
        let points = order.into_iter().map(|row| (x.values[row], values.values[row])).collect();
        Ok(MeasuredPoints::new([x.dimension, values.dimension], points, columns.finish()?))
    }

    /// Keeps the rows that have `value` in a column.
    fn keep_rows(&self, rows: &mut Vec<usize>, index: usize, value: &At<Node>) -> Result<(), Problem> {
        let file = &self.file;
        let column = &file.table.columns[index];
        let word = value.flow();
        let unit = column.own_unit().and_then(Result::ok).unwrap_or(Dimension::Number.into());
        match (value.quantity(), file.table.values(file.text(), index, &unit)) {
            (Some(wanted), Ok(numbers)) => {
                let dimensions = [wanted.dimension, unit.dimension];
                let is_comparable = dimensions[0] == dimensions[1] || dimensions.contains(&Dimension::Number);
                rows.retain(|&row| is_comparable && (numbers[row] - wanted.value).abs() <= 1e-9 * wanted.value.abs());
            }
            (Some(_), Err(fault)) if rows.iter().any(|&row| file.cell(row, index).is_empty()) => {
                return Err(file.problem(fault));
            }
            // Our own tables put an apostrophe before a word that looks like a formula.
            _ => rows.retain(|&row| file.cell(row, index).trim_start_matches('\'') == word),
        }
        if rows.is_empty() {
            let cause =
                format!("no row of the measured table has {} in its column {}", quoted(&word), file.described(index));
            return Err(Problem::error(value.place, cause, "give a value that the table has"));
        }
        Ok(())
    }
}

fn wanted_axis(request: &CurveRequest) -> Wanted<'_> {
    let named = Wanted { name: Some(&request.x_name), ..Wanted::new("x axis", &request.x_dimensions) };
    if request.x_dimensions.contains(&Dimension::Frequency) {
        return Wanted { what: FREQUENCY.what, subjects: FREQUENCY.subjects, ..named };
    }
    Wanted { accepted: &[Subject::Position, Subject::Stirrer, Subject::Probe, Subject::RowNumber], ..named }
}

/// The summaries that a heading may name if it is to be compared with a statistic.
fn summaries_of(statistic: Option<ValueKind>) -> &'static [Summary] {
    use ValueKind::*;
    match statistic {
        Some(Mean | PredictedMean | MeanPercentile | PredictedMeanPercentile | RealMean | ImagMean) => &[Summary::Mean],
        Some(Rms | Field) => &[Summary::Rms],
        Some(Max | PredictedMax | MaxPercentile | MaxToMean | StirringRatio) => &[Summary::Maximum, Summary::Peak],
        Some(Min | MinPercentile | MeanToMin) => &[Summary::Minimum],
        Some(Std | PredictedStd | RealStd | ImagStd | Uniformity | UniformityX | UniformityY | UniformityZ) => {
            &[Summary::Deviation]
        }
        Some(Percentile) => &[Summary::Percentile],
        _ => &[],
    }
}

fn take_values(columns: &mut Columns, request: &CurveRequest) -> Result<Series, Problem> {
    let statistic = RequestedValue::named(&request.value_name).kind;
    let dimensions = &request.value_dimensions;
    let is_ratio = dimensions
        .iter()
        .all(|dimension| matches!(dimension, Dimension::Number | Dimension::Percent | Dimension::Decibel));
    let is_field = dimensions.contains(&Dimension::Electric) || dimensions.contains(&Dimension::Magnetic);
    let mut accepted = Vec::new();
    if is_ratio {
        // A ratio of signals is often headed by the signal.
        accepted.extend(Dimension::all().filter(|dimension| dimension.is_signal()).map(Subject::Quantity));
        accepted.push(Subject::Ratio);
    } else if dimensions.contains(&Dimension::Power) {
        accepted.push(Subject::ReceivedPower);
    }
    let part = match statistic {
        Some(ValueKind::Real | ValueKind::RealMean | ValueKind::RealStd) => Some(Part::Real),
        Some(ValueKind::Imag | ValueKind::ImagMean | ValueKind::ImagStd) => Some(Part::Imaginary),
        Some(ValueKind::Phase | ValueKind::SamplePhase) => Some(Part::Phase),
        _ => None,
    };
    let what = format!("measured {}", quoted(&request.value_name));
    let mut wanted = Wanted {
        name: Some(&request.value_name),
        accepted: &accepted,
        part,
        summaries: summaries_of(statistic),
        qualifiers: if is_field { &[Summary::Total] } else { &[] },
        ..Wanted::new(&what, dimensions)
    };
    if statistic == Some(ValueKind::Value) && columns.fitting(wanted).is_empty() {
        // A receiver's peak and rms detectors read the same from a steady wave.
        wanted.summaries = &[Summary::Peak, Summary::Rms];
    }
    check_other_percentiles(columns, wanted)?;
    match part {
        Some(part) => take_part(columns, wanted, part),
        None => columns.take_magnitude(wanted),
    }
}

/// Refuses a table of our own in which only the names tell `p5` from `p95`, if it lacks the one that is `wanted`.
fn check_other_percentiles(columns: &Columns, wanted: Wanted) -> Result<(), Problem> {
    let [only] = columns.fitting(wanted)[..] else { return Ok(()) };
    let name = &columns.file.table.columns[only].name;
    let is_percentile = RequestedValue::named(name).kind.is_some_and(|statistic| statistic.name().ends_with('N'));
    if is_percentile && *name == name.to_lowercase() && wanted.name != Some(name) && columns.next_listed()?.is_none() {
        let cause = format!("the table has no column for the {}: {} is a percentile", wanted.what, quoted(name));
        return Err(columns.file.refuse_column(only, cause, "name the value with `of`, or the column with `columns`"));
    }
    Ok(())
}

/// Takes a column that holds this `part`, or one of complex numbers.
fn take_part(columns: &mut Columns, wanted: Wanted, part: Part) -> Result<Series, Problem> {
    let all = &columns.file.table.columns;
    let complex: Vec<usize> = columns.free().into_iter().filter(|&index| all[index].phasors().is_some()).collect();
    let index = match (columns.next_listed()?, &complex[..]) {
        (None, &[only]) if part == Part::Phase => only,
        _ => columns.choose(wanted)?,
    };
    let Some(phasors) = all[index].phasors() else { return columns.take_at(index, wanted) };
    let any_dimension: Vec<Dimension> = Dimension::all().collect();
    let dimensions = if part == Part::Phase { &any_dimension } else { wanted.dimensions };
    let mut series = columns.take_at(index, Wanted { dimensions, ..wanted })?;
    for (value, &phasor) in series.values.iter_mut().zip(phasors) {
        let direction = if phasor == Complex::ZERO { phasor } else { phasor / complex::abs(phasor) };
        *value = match part {
            Part::Real => *value * direction.re,
            Part::Imaginary => *value * direction.im,
            Part::Phase => complex::arg(phasor).to_degrees(),
            Part::Magnitude => *value,
        };
    }
    if part == Part::Phase {
        series.dimension = Dimension::Angle;
    }
    Ok(series)
}
