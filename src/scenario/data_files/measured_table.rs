//! Picks a measured curve out of a table, by the chart's x axis and the value with which it is compared.

use std::sync::{Arc, Mutex, PoisonError};

use super::columns::{ColumnPicker, ColumnValues, FREQUENCY, TableFile, TableOptions, WantedColumn, row_order};
use super::opener::load_once;
use super::oscilloscope::spread_repeated_times;
use crate::data::notation::engineering;
use crate::data::quoted;
use crate::data::table::meaning::{ColumnSubject, Part, Summary};
use crate::data::unit::Dimension;
use crate::numerics::complex::{self, Complex};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Node, Reader, Text};

/// What a chart needs of a measured curve: the names of its two axes, and the dimensions that they can take.
#[derive(PartialEq)]
pub struct CurveRequest {
    pub x_name: String,
    pub x_dimensions: Vec<Dimension>,
    pub value_name: String,
    pub value_dimensions: Vec<Dimension>,
    /// For each recorded waveform that drives the output, the time in its file that is t = 0 in the chart.
    pub waveform_starts: Vec<f64>,
}

/// What the heading of a column may say, if it holds the statistic with which the curve is compared.
#[derive(Clone, Copy)]
pub struct StatisticHeading {
    /// The part of a complex number, unless the magnitude is meant.
    pub part: Option<Part>,
    pub summaries: &'static [Summary],
    /// The summaries that serve instead, if no column fits otherwise.
    pub fallback_summaries: Option<&'static [Summary]>,
    /// Whether a name is that of a percentile in a result table, like `p95`.
    pub is_percentile: fn(&str) -> bool,
}

/// An entry of `where`: a parameter's name and its value. A column of that name picks the curve's rows.
pub type RowCondition = (String, At<Node>);

pub struct MeasuredPoints {
    /// The dimensions of x and of the value; `Number` where nothing gives a unit.
    pub dimensions: [Dimension; 2],
    /// Pairs of x and the value, by rising x.
    pub points: Vec<(f64, f64)>,
    pub lowest_value: f64,
    pub warnings: Vec<Problem>,
}

impl MeasuredPoints {
    pub fn new(dimensions: [Dimension; 2], mut points: Vec<(f64, f64)>, warnings: Vec<Problem>) -> Self {
        points.sort_by(|(x, _), (other_x, _)| x.total_cmp(other_x));
        let lowest_value = points.iter().map(|&(_, value)| value).fold(f64::INFINITY, f64::min);
        Self { dimensions, points, lowest_value, warnings }
    }
}

/// A table, and the curves that have been picked out of it.
pub struct MeasuredTable {
    file: TableFile,
    picked: Mutex<Vec<PickedCurve>>,
}

/// A curve, with what it was picked by.
struct PickedCurve {
    request: CurveRequest,
    conditions: Vec<String>,
    points: Result<Arc<MeasuredPoints>, Problem>,
}

impl MeasuredTable {
    /// Opens the table that the scenario calls `written`.
    pub fn load(reader: &mut Reader, written: &At<Text>, options: &TableOptions) -> Option<Arc<Self>> {
        load_once(reader, written, &options.cache_key(), |opener| {
            let file = TableFile::open(opener, &written.0, options)?;
            Ok(Arc::new(Self { file, picked: Mutex::default() }))
        })
    }

    pub fn column_named(&self, name: &str) -> Option<usize> {
        self.file.columns().iter().position(|column| column.name.to_lowercase() == name.to_lowercase())
    }

    /// The curve is picked once, however often it is asked for. The `options` are those that opened the table,
    /// and the `heading` follows from the name of the value in the `request`.
    pub fn points(
        &self,
        options: &TableOptions,
        conditions: &[RowCondition],
        request: CurveRequest,
        heading: StatisticHeading,
    ) -> Result<Arc<MeasuredPoints>, Problem> {
        let written: Vec<String> =
            conditions.iter().map(|(name, value)| format!("{name} = {}", value.on_one_line())).collect();
        let mut picked = self.picked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = picked.iter().find(|known| known.request == request && known.conditions == written) {
            return known.points.clone();
        }
        let points = self.pick(options, conditions, &request, heading).map(Arc::new);
        picked.push(PickedCurve { request, conditions: written, points: points.clone() });
        points
    }

    fn pick(
        &self,
        options: &TableOptions,
        conditions: &[RowCondition],
        request: &CurveRequest,
        heading: StatisticHeading,
    ) -> Result<MeasuredPoints, Problem> {
        let mut columns = ColumnPicker::new(&self.file, options);
        let mut rows: Vec<usize> = (0..self.file.table.rows()).collect();
        for (name, value) in conditions {
            if let Some(index) = self.column_named(name) {
                columns.set_aside(index);
                self.keep_rows(&mut rows, index, value)?;
                self.file.note(&format!("only the rows in which {} is {}", quoted(name), quoted(&value.on_one_line())));
            }
        }
        let x = columns.take_axis(wanted_axis(request))?;
        let values = take_values(&mut columns, request, heading)?;
        let is_over_time = request.x_dimensions.contains(&Dimension::Time);
        let mut points = if is_over_time && rows.is_sorted_by_key(|&row| x.values[row]) {
            spread_repeated_times(&mut columns, &x, &values, &rows)?
        } else {
            let order = row_order::one_sweep(&mut columns, &x, rows)?;
            order.into_iter().map(|row| (x.values[row], values.values[row])).collect()
        };
        if is_over_time {
            let is_result = columns.column(x.index).name == request.x_name
                && columns.column(values.index).name == request.value_name;
            align_with_waveform(&mut columns, &mut points, &request.waveform_starts, is_result);
        }
        Ok(MeasuredPoints::new([x.dimension, values.dimension], points, columns.finish()?))
    }

    /// Keeps the rows that have `value` in a column.
    fn keep_rows(&self, rows: &mut Vec<usize>, index: usize, value: &At<Node>) -> Result<(), Problem> {
        let file = &self.file;
        let column = &file.columns()[index];
        let word = value.on_one_line();
        let unit = column.own_unit().and_then(Result::ok).unwrap_or(Dimension::Number.into());
        match (value.quantity(), file.values(index, &unit)) {
            (Some(wanted), Ok(numbers)) => {
                let lacks_unit = wanted.dimension == Dimension::Number || unit.dimension == Dimension::Number;
                let is_comparable = lacks_unit || wanted.dimension == unit.dimension;
                rows.retain(|&row| is_comparable && (numbers[row] - wanted.value).abs() <= 1e-9 * wanted.value.abs());
            }
            (Some(_), Err(problem)) if rows.iter().any(|&row| file.cell(row, index).is_empty()) => {
                return Err(problem);
            }
            // Result tables put an apostrophe before a word that looks like a formula.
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

/// A recorded waveform's first row is t = 0, so a curve on the same time axis must move with it. That is one which
/// starts at the same time, or which also has rows before the trigger. An earlier result has the chart's axis already.
fn align_with_waveform(columns: &mut ColumnPicker, points: &mut [(f64, f64)], starts: &[f64], is_result: bool) {
    let Some(&any_start) = starts.first() else { return };
    let first = points[0].0;
    let step = points.get(1).map_or(0.0, |second| second.0 - first);
    let distance = |start: f64| (start - first).abs();
    let start = starts.iter().copied().min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(any_start);
    let starts_alike = distance(start) <= (step / 2.0).min(start.abs() / 2.0);
    if start == 0.0 || (is_result && first != start) {
        return;
    }
    if starts_alike || (start < 0.0 && first < 0.0) {
        points.iter_mut().for_each(|(time, _)| *time -= start);
        columns
            .file
            .note(&format!("the measured times count from {}, where the waveform starts", engineering(start, "s", 4)));
    } else {
        let cause = format!(
            "the waveform's file starts at {}, which is t = 0 here, but the measured times are taken as they stand",
            engineering(start, "s", 4)
        );
        let hint =
            "if both are from one capture, export them over the same span; if not, start the waveform's file at 0";
        columns.warn(Problem::warning(columns.file.named_at, cause, hint));
    }
}

fn wanted_axis(request: &CurveRequest) -> WantedColumn<'_> {
    let named = WantedColumn { name: Some(&request.x_name), ..WantedColumn::new("x axis", &request.x_dimensions) };
    if request.x_dimensions.contains(&Dimension::Frequency) {
        return WantedColumn { what: FREQUENCY.what, subjects: FREQUENCY.subjects, ..named };
    }
    WantedColumn {
        accepted: &[ColumnSubject::Position, ColumnSubject::Stirrer, ColumnSubject::Probe, ColumnSubject::RowNumber],
        ..named
    }
}

fn take_values(
    columns: &mut ColumnPicker,
    request: &CurveRequest,
    heading: StatisticHeading,
) -> Result<ColumnValues, Problem> {
    let dimensions = &request.value_dimensions;
    let is_field = dimensions.contains(&Dimension::ElectricField) || dimensions.contains(&Dimension::MagneticField);
    let accepted = accepted_subjects(dimensions);
    let what = format!("measured {}", quoted(&request.value_name));
    let mut wanted = WantedColumn {
        name: Some(&request.value_name),
        accepted: &accepted,
        part: heading.part,
        summaries: heading.summaries,
        qualifiers: if is_field { &[Summary::Total] } else { &[] },
        ..WantedColumn::new(&what, dimensions)
    };
    if let Some(summaries) = heading.fallback_summaries
        && columns.fitting(wanted).is_empty()
    {
        wanted.summaries = summaries;
    }
    check_other_percentiles(columns, wanted, heading)?;
    match heading.part {
        Some(part) => take_part(columns, wanted, part),
        None => columns.take_magnitude(wanted),
    }
}

/// What else a column may be headed by, if its values have one of these `dimensions`.
fn accepted_subjects(dimensions: &[Dimension]) -> Vec<ColumnSubject> {
    let is_ratio =
        |dimension: &Dimension| matches!(dimension, Dimension::Number | Dimension::Percent | Dimension::Decibel);
    let mut accepted = Vec::new();
    if dimensions.iter().all(is_ratio) {
        // A ratio of signals is often headed by the signal.
        accepted.extend(Dimension::all().filter(|dimension| dimension.is_signal()).map(ColumnSubject::Quantity));
        accepted.push(ColumnSubject::Ratio);
    } else if dimensions.contains(&Dimension::Power) {
        accepted.push(ColumnSubject::ReceivedPower);
    }
    accepted
}

/// Refuses a result table in which only the names tell `p5` from `p95`, if it lacks the one that is `wanted`.
fn check_other_percentiles(
    columns: &ColumnPicker,
    wanted: WantedColumn,
    heading: StatisticHeading,
) -> Result<(), Problem> {
    let [only] = columns.fitting(wanted)[..] else { return Ok(()) };
    let name = &columns.column(only).name;
    // Result tables write their names in lower case, so `P5` is rather a position.
    let is_percentile = (heading.is_percentile)(name) && *name == name.to_lowercase();
    if is_percentile && wanted.name != Some(name) && columns.next_listed()?.is_none() {
        let cause = format!("the table has no column for the {}: {} is a percentile", wanted.what, quoted(name));
        return Err(columns.file.refuse_column(only, cause, "name the value with `of`, or the column with `columns`"));
    }
    Ok(())
}

/// Takes a column that holds this `part`, or one of complex numbers.
fn take_part(columns: &mut ColumnPicker, wanted: WantedColumn, part: Part) -> Result<ColumnValues, Problem> {
    let all_columns = columns.file.columns();
    let complex_columns: Vec<usize> =
        columns.free().into_iter().filter(|&index| all_columns[index].phasors().is_some()).collect();
    let index = match (columns.next_listed()?, &complex_columns[..]) {
        (None, &[only]) if part == Part::Phase => only,
        _ => columns.choose(wanted)?,
    };
    let Some(phasors) = all_columns[index].phasors() else { return columns.take_at(index, wanted) };
    // A phase can be taken of complex numbers in any unit.
    let any_dimension: Vec<Dimension> = Dimension::all().collect();
    let dimensions = if part == Part::Phase { &any_dimension } else { wanted.dimensions };
    let mut column = columns.take_at(index, WantedColumn { dimensions, ..wanted })?;
    for (value, &phasor) in column.values.iter_mut().zip(phasors) {
        let direction = if phasor == Complex::ZERO { phasor } else { phasor / complex::abs(phasor) };
        *value = match part {
            Part::Real => *value * direction.re,
            Part::Imaginary => *value * direction.im,
            Part::Phase => complex::arg(phasor).to_degrees(),
            Part::Magnitude => *value,
        };
    }
    if part == Part::Phase {
        column.dimension = Dimension::Angle;
    }
    Ok(column)
}
