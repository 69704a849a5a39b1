//! Places a measured curve in a chart, and checks that it fits there.

use std::sync::Arc;

use super::chart::{ChartPlan, Overlay, OverlayKind, find_axis};
use super::derived::AxisValue;
use super::output_plan::OutputPlan;
use crate::data::notation::{counted, engineering};
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::data::text::printable;
use crate::data::unit::Dimension;
use crate::evaluate::table::{Column, column_of};
use crate::grid::Grid;
use crate::numerics::bracket;
use crate::scenario::model::{CurveRequest, MeasuredCurve, MeasuredPoints, Text};
use crate::scenario::{At, Problem};

/// A measured curve is compared with each computed one that it may belong to, if there are no more than this.
const MOST_COMPARED: usize = 16;

const SET_UNITS: &str =
    "set the units of the chart's x axis and of the values beside the table, like `units: [MHz, dBuV]` or `[ns, V]`";

/// A measured curve with its place in a chart.
struct PlacedCurve {
    measured: Arc<MeasuredPoints>,
    /// The chart's x axis, and the output's column with which the curve is compared.
    targets: [Column; 2],
    /// Without its points.
    overlay: Overlay,
}

fn place(curve: &MeasuredCurve, output: &OutputPlan, chart: &ChartPlan) -> Result<PlacedCurve, Problem> {
    let place = curve.place;
    let no_chart = || {
        let cause = "a measured curve needs a chart of curves over a numeric axis";
        Problem::error(place, cause, "choose that axis with `chart: {x: …}`, and remove `y`")
    };
    let x = chart.x.filter(|_| chart.y.is_none() && chart.views.is_empty()).ok_or_else(no_chart)?;
    let across = match output.grid.axes[x.axis].members.get(x.member) {
        Some(member) if member.is_numeric() => Column::coordinate(member),
        Some(_) => return Err(no_chart()),
        None => output.columns[0].clone(),
    };
    let column = column_of(&output.columns, curve.keys.of.as_ref())?;
    let targets = [across, output.columns[column].clone()];
    let mut conditions = conditions(curve, &output.grid, x.axis)?;
    conditions.extend(matching_s_parameter(curve, output, &conditions)?);
    let measured = curve.points(CurveRequest {
        x_name: targets[0].name.clone(),
        x_dimensions: fitting_dimensions(&targets[0]),
        value_name: targets[1].name.clone(),
        value_dimensions: fitting_dimensions(&targets[1]),
        waveform_starts: waveform_starts(output),
    })?;
    check_units(&measured, &targets).map_err(|cause| Problem::error(place, cause, SET_UNITS))?;
    let label = printable(curve.label());
    let overlay = Overlay { kind: OverlayKind::Measured, label, column, conditions, points: Vec::new() };
    Ok(PlacedCurve { measured, targets, overlay })
}

/// The first time in the file of each recorded waveform that drives the output.
fn waveform_starts(output: &OutputPlan) -> Vec<f64> {
    output.sampled().filter_map(|combination| combination.job.layout().recording_start).collect()
}

/// The dimensions in which a column's values can be given.
fn fitting_dimensions(column: &Column) -> Vec<Dimension> {
    let fits = |&dimension: &Dimension| column.express(Amount { value: 1.0, dimension }).is_some();
    Dimension::all().filter(fits).collect()
}

fn check_units(measured: &MeasuredPoints, targets: &[Column; 2]) -> Result<(), String> {
    for (target, dimension) in targets.iter().zip(measured.dimensions) {
        if target.express(Amount { value: 1.0, dimension }).is_none() {
            return Err(target.mismatch(dimension).replacen("this", "a measured column", 1));
        }
        if dimension == Dimension::Number && target.is_converted() {
            return Err(format!(
                "the measured `{}` has no unit: it could be in {} or in SI units",
                target.name, target.unit
            ));
        }
    }
    let lowest = Amount { value: measured.lowest_value, dimension: measured.dimensions[1] };
    if targets[1].express(lowest).is_some_and(f64::is_nan) {
        return Err("a measured value is negative, so it has no level in dB".into());
    }
    Ok(())
}

impl PlacedCurve {
    /// A measured point in the chart's units.
    fn express(&self, (x, y): (f64, f64)) -> Option<(f64, f64)> {
        let express = |side: usize, value: f64| {
            let quantity = Amount { value, dimension: self.measured.dimensions[side] };
            self.targets[side].express(quantity).filter(|value| !value.is_nan())
        };
        express(0, x).zip(express(1, y))
    }
}

/// The curve in the chart's units, by rising x.
pub fn overlay(curve: &MeasuredCurve, output: &OutputPlan, chart: &ChartPlan) -> Result<Overlay, Problem> {
    let placed = place(curve, output, chart)?;
    let points: Option<_> = placed.measured.points.iter().map(|&point| placed.express(point)).collect();
    let negative = || Problem::error(curve.place, "a measured value is negative, so it has no level in dB", SET_UNITS);
    Ok(Overlay { points: points.ok_or_else(negative)?, ..placed.overlay })
}

/// The axes that `where` names, each with the index of its value.
fn conditions(curve: &MeasuredCurve, grid: &Grid, x_axis: usize) -> Result<Vec<(usize, usize)>, Problem> {
    let mut conditions = Vec::new();
    for (name, value) in curve.conditions() {
        if grid.find(name).is_none() && curve.has_column(name) {
            // This only picks the table's rows.
            continue;
        }
        let found = find_axis(grid, &At { value: Text(name.clone()), place: value.place }, &[])?;
        if found.axis == x_axis || grid.axes[found.axis].members.is_empty() {
            let cause = format!("{} is the chart's x axis", quoted(name));
            return Err(Problem::error(value.place, cause, "remove it from `where`"));
        }
        conditions.push((found.axis, AxisValue::find(grid, name, value)?.index));
    }
    Ok(conditions)
}

/// In a `network`, the axis `parameter` with the index of a Touchstone curve's own, unless `where` has chosen another.
fn matching_s_parameter(
    curve: &MeasuredCurve,
    output: &OutputPlan,
    chosen: &[(usize, usize)],
) -> Result<Option<(usize, usize)>, Problem> {
    let Some(measured) = curve.s_parameter() else { return Ok(None) };
    let Some((axis, _)) = output.grid.find("parameter") else { return Ok(None) };
    let is_of_network = axis > output.parameter_axes();
    if !is_of_network || chosen.iter().any(|&(chosen_axis, _)| chosen_axis == axis) {
        return Ok(None);
    }
    let ports = measured.ports;
    let port_count = output.grid.axes[axis].len.isqrt();
    if ports.highest() > port_count {
        let cause = format!("the network has {}, so it has no {}", counted(port_count, "port"), ports.name());
        return Err(Problem::error(curve.place, cause, "say which it stands for, like `where: {parameter: S11}`"));
    }
    Ok(Some((axis, (ports.to - 1) * port_count + ports.from - 1)))
}

/// Warns if a Touchstone curve is compared with a network that has another reference resistance.
fn reference_warning(curve: &MeasuredCurve, overlay: &Overlay, output: &OutputPlan, open: &[usize]) -> Option<Problem> {
    let measured = curve.s_parameter()?;
    let compared = output.grid.restricted(open);
    for number in 0..compared.rows() {
        let own = open.iter().copied().zip(compared.indices(number));
        let of_parameters = own.chain(overlay.conditions.iter().copied()).filter(|it| it.0 < output.parameter_axes());
        let (axes, indices): (Vec<usize>, Vec<usize>) = of_parameters.unzip();
        let combination = output.combination(output.combinations.first_with(&axes, &indices)).ok()?;
        let computed = combination.job.layout().reference_resistance?;
        if let Some(&other) = measured.references.iter().find(|&&it| (it - computed).abs() > 1e-9 * computed) {
            let [other, computed] = [other, computed].map(|resistance| engineering(resistance, "ohm", 4));
            let cause = format!("the file's S-parameters are against {other}, but the network's against {computed}");
            return Some(Problem::warning(curve.place, cause, "give the network the file's `reference`"));
        }
    }
    None
}

/// The axes along which curves remain to be told apart.
pub fn open_axes(overlay: &Overlay, grid: &Grid, x: usize) -> Vec<usize> {
    (0..grid.axes.len())
        .filter(|&axis| {
            axis != x && grid.axes[axis].len > 1 && overlay.conditions.iter().all(|condition| condition.0 != axis)
        })
        .collect()
}

pub fn check(
    curve: &MeasuredCurve,
    overlay: &Overlay,
    output: &OutputPlan,
    chart: &ChartPlan,
    problems: &mut Vec<Problem>,
) {
    let PlacedCurve { measured, .. } = match place(curve, output, chart) {
        Ok(placed) => placed,
        Err(problem) => return problems.push(problem),
    };
    let Some(x) = chart.x else { return };
    problems.extend_from_slice(&measured.warnings);
    let place = curve.place;
    let open_axes = open_axes(overlay, &output.grid, x.axis);
    let open = output.grid.restricted(&open_axes);
    if open.rows() > MOST_COMPARED {
        let hint = format!("say for which it was measured, like `where: {{{}: …}}`", open.axes[0].name);
        let cause = format!("the measured curve could belong to any of {} curves", open.rows());
        problems.push(Problem::error(place, cause, hint));
    } else {
        problems.extend(reference_warning(curve, overlay, output, &open_axes));
    }
    let member = output.grid.axes[x.axis].members.get(x.member);
    let units = [member.map_or("", |member| member.dimension.symbol()), &output.columns[overlay.column].unit];
    if measured
        .dimensions
        .iter()
        .zip(units)
        .any(|(&dimension, unit)| dimension == Dimension::Number && !unit.is_empty())
        && curve.is_from_table_file()
    {
        let cause = "nothing gives the unit of a measured column, so it is taken in SI units";
        problems.push(Problem::warning(place, cause, SET_UNITS));
    }
    if let Some((member, (low, high))) = member.map(|member| (member, member.span()))
        && !measured.points.iter().any(|point| bracket(&[low, high], point.0).is_some())
    {
        let show = |x: f64| engineering(x, member.dimension.symbol(), 4);
        let (first, last) = (measured.points[0].0, measured.points[measured.points.len() - 1].0);
        let cause = format!(
            "the measured curve runs from {} to {}, outside the chart's {} to {}",
            show(first),
            show(last),
            show(low),
            show(high)
        );
        problems.push(Problem::error(place, cause, SET_UNITS));
    }
}
