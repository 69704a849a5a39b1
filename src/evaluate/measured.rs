//! Measured curves over a chart, and how far they are from it.

use std::sync::Arc;

use super::drawing::find_axis;
use super::{ChartPlan, Column, Finding, OutputPlan, Overlay, OverlayKind, Role, Scale, Table};
use crate::data::notation::{counted, decibels, engineering};
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::data::text::printable;
use crate::data::unit::Dimension;
use crate::grid::{Cells, Grid};
use crate::numerics::bracket;
use crate::numerics::sample::mean;
use crate::scenario::model::{CurveRequest, Measured, MeasuredPoints, Text};
use crate::scenario::{At, Problem, choices};

/// A measured curve is compared with each computed one that it may belong to, if there are no more than this.
const MOST_COMPARED: usize = 16;

const SET_UNITS: &str = "set the columns' units beside the table, like `units: [MHz, dBuV]`";

/// A measured curve with its place in a chart.
struct Placed {
    measured: Arc<MeasuredPoints>,
    /// The chart's x axis, and the output's column with which the curve is compared.
    targets: [Column; 2],
    /// Without its points.
    overlay: Overlay,
}

fn place(curve: &Measured, output: &OutputPlan, drawing: &ChartPlan) -> Result<Placed, Problem> {
    let place = curve.keys.places.of("table");
    let no_chart = || {
        Problem::error(
            place,
            "a measured curve needs a chart of curves over a numeric axis",
            "choose that axis with `chart: {x: …}`, and remove `y`",
        )
    };
    let x = drawing.x.filter(|_| drawing.y.is_none() && drawing.views.is_empty()).ok_or_else(no_chart)?;
    let across = match output.grid.axes[x.axis].members.get(x.member) {
        Some(member) if member.is_numeric() => Column::coordinate(member),
        Some(_) => return Err(no_chart()),
        None => output.columns[0].clone(),
    };
    let column = OutputPlan::column_of(&output.columns, curve.keys.of.as_ref())?;
    let targets = [across, output.columns[column].clone()];
    let conditions = conditions(curve, &output.grid, x.axis)?;
    let measured = curve.points(CurveRequest {
        x_name: targets[0].name.clone(),
        x_dimensions: fitting_dimensions(&targets[0]),
        value_name: targets[1].name.clone(),
        value_dimensions: fitting_dimensions(&targets[1]),
    })?;
    check_units(&measured, &targets).map_err(|cause| Problem::error(place, cause, SET_UNITS))?;
    let label = printable(&curve.label);
    let overlay = Overlay { kind: OverlayKind::Measured, label, column, conditions, points: Vec::new() };
    Ok(Placed { measured, targets, overlay })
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

impl Placed {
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
pub(super) fn overlay(curve: &Measured, output: &OutputPlan, drawing: &ChartPlan) -> Result<Overlay, Problem> {
    let placed = place(curve, output, drawing)?;
    let points: Option<_> = placed.measured.points.iter().map(|&point| placed.express(point)).collect();
    let negative = || {
        Problem::error(
            curve.keys.places.of("table"),
            "a measured value is negative, so it has no level in dB",
            SET_UNITS,
        )
    };
    Ok(Overlay { points: points.ok_or_else(negative)?, ..placed.overlay })
}

/// The axes that `where` names, each with the index of its value.
fn conditions(curve: &Measured, grid: &Grid, x_axis: usize) -> Result<Vec<(usize, usize)>, Problem> {
    let mut conditions = Vec::new();
    for (name, value) in curve.conditions() {
        if grid.find(name).is_none() && curve.has_column(name) {
            // This only picks the table's rows.
            continue;
        }
        let found = find_axis(grid, &At { value: Text(name.clone()), place: value.place }, &[])?;
        let (axis, text) = (&grid.axes[found.axis], value.flow());
        let Some(member) = axis.members.get(found.member).filter(|_| found.axis != x_axis) else {
            return Err(Problem::error(
                value.place,
                format!("{} is the chart's x axis", quoted(name)),
                "remove it from `where`",
            ));
        };
        let is_it = |index: &usize| match (&member.cells, value.quantity()) {
            (Cells::Words(words), _) => words[*index] == text,
            (_, wanted) => {
                wanted.is_some_and(|wanted| (member.number(*index) - wanted.value).abs() <= 1e-9 * wanted.value.abs())
            }
        };
        let listed: Vec<String> = (0..axis.len.min(31)).map(|index| member.describe(index)).collect();
        let absent = || {
            Problem::error(
                value.place,
                format!("{} does not take this value", quoted(name)),
                choices(&text, listed.iter().map(String::as_str)),
            )
        };
        conditions.push((found.axis, (0..axis.len).find(is_it).ok_or_else(absent)?));
    }
    Ok(conditions)
}

/// The axes along which curves remain to be told apart.
fn open_axes(overlay: &Overlay, grid: &Grid, x: usize) -> Vec<usize> {
    (0..grid.axes.len())
        .filter(|&axis| {
            axis != x && grid.axes[axis].len > 1 && overlay.conditions.iter().all(|condition| condition.0 != axis)
        })
        .collect()
}

pub(super) fn check(
    curve: &Measured,
    overlay: &Overlay,
    output: &OutputPlan,
    drawing: &ChartPlan,
    problems: &mut Vec<Problem>,
) {
    let Placed { measured, .. } = match place(curve, output, drawing) {
        Ok(placed) => placed,
        Err(problem) => return problems.push(problem),
    };
    let Some(x) = drawing.x else { return };
    problems.extend_from_slice(&measured.warnings);
    let place = curve.keys.places.of("table");
    let open = output.grid.restricted(&open_axes(overlay, &output.grid, x.axis));
    if open.rows() > MOST_COMPARED {
        let hint = format!("say for which it was measured, like `where: {{{}: …}}`", open.axes[0].name);
        problems.push(Problem::error(
            place,
            format!("the measured curve could belong to any of {} curves", open.rows()),
            hint,
        ));
    }
    let member = output.grid.axes[x.axis].members.get(x.member);
    let units = [member.map_or("", |member| member.dimension.symbol()), &output.columns[overlay.column].unit];
    if measured
        .dimensions
        .iter()
        .zip(units)
        .any(|(&dimension, unit)| dimension == Dimension::Number && !unit.is_empty())
        && curve.is_from_file()
    {
        problems.push(Problem::warning(
            place,
            "nothing gives the unit of a measured column, so it is taken in SI units",
            SET_UNITS,
        ));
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

/// For each curve that `overlay` may belong to: by how many dB it lies above that, interpolated to its points.
pub(super) fn deviations(
    overlay: &Overlay,
    table: &Table,
    drawing: &ChartPlan,
    scale_in_row: impl Fn(usize) -> Scale,
) -> std::io::Result<Vec<Finding>> {
    let Some(x) = drawing.x else { return Ok(Vec::new()) };
    let (open, member) = (open_axes(overlay, &table.grid, x.axis), table.grid.axes[x.axis].members.get(x.member));
    let others = table.grid.restricted(&open);
    let mut curves = vec![Vec::new(); others.rows()];
    let mut last_rows = vec![0; others.rows()];
    table.scan(|row, indices, values| {
        if overlay.conditions.iter().all(|&(axis, index)| indices[axis] == index) {
            last_rows[table.grid.combination(indices, &open)] = row;
            curves[table.grid.combination(indices, &open)]
                .push((member.map_or(values[0], |member| member.number(indices[x.axis])), values[overlay.column]));
        }
    })?;
    let (column, mut findings) = (&table.columns[overlay.column], Vec::new());
    let unit = member.map_or_else(
        || table.columns_in(&Role::Coordinate).map(|index| table.columns[index].unit.clone()).collect(),
        |member| member.dimension.symbol().to_owned(),
    );
    for (number, mut curve) in curves.into_iter().enumerate() {
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (xs, ys): (Vec<f64>, Vec<f64>) = curve.into_iter().unzip();
        let scale = scale_in_row(last_rows[number]);
        let deviation = |&(x, y): &(f64, f64)| {
            let (before, share) = bracket(&xs, x)?;
            let computed = if share == 0.0 { ys[before] } else { ys[before] + share * (ys[before + 1] - ys[before]) };
            let difference = if column.scale == Scale::Linear { y - computed } else { scale.decibels(y, computed) };
            (computed.is_finite() && difference.is_finite()).then_some((x, difference))
        };
        let deviations: Vec<(f64, f64)> = overlay.points.iter().filter_map(deviation).collect();
        let which: Vec<String> = others
            .axes
            .iter()
            .zip(others.indices(number))
            .map(|(axis, index)| format!(" for {}", axis.describe(index)))
            .collect();
        let (label, against) = (quoted(&overlay.label), format!("{}{}", column.name, which.concat()));
        let Some(&(at, largest)) = deviations.iter().rev().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
            findings.push(Finding {
                text: format!("{label} has no point that can be compared with {against}."),
                numbers: Vec::new(),
            });
            continue;
        };
        let (average, spread) =
            (mean(deviations.iter().map(|pair| pair.1)), mean(deviations.iter().map(|pair| pair.1.abs())));
        let show = |difference: f64| {
            if column.scale == Scale::Linear { column.describe(difference) } else { decibels(difference) }
        };
        let (used, all) = (deviations.len(), counted(overlay.points.len(), "point"));
        let text = format!(
            "{label} deviates from {against} by {} on average ({} in size) and by {} at most, at {}; {used} of its {all} compared.",
            show(average),
            show(spread).trim_start_matches('+'),
            show(largest),
            engineering(at, &unit, 6),
        );
        findings.push(Finding {
            text,
            numbers: vec![
                ("mean_deviation", average),
                ("mean_absolute_deviation", spread),
                ("largest_deviation", largest),
            ],
        });
    }
    Ok(findings)
}
