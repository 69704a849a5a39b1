//! Measured curves over a chart, and how far they are from it.

use super::drawing::find_axis;
use super::{Column, Drawing, Finding, OutputPlan, Overlay, OverlayKind, Role, Scale, Table};
use crate::data::notation::{counted, decibels, engineering};
use crate::data::quantity::Quantity;
use crate::data::quoted;
use crate::data::text::printable;
use crate::data::unit::Dimension;
use crate::grid::Cells;
use crate::numerics::bracket;
use crate::numerics::sample::mean;
use crate::scenario::model::{Measured, Text};
use crate::scenario::{At, Problem, choices};

/// A measured curve is compared with each computed one that it may belong to, if there are no more than this.
const MOST_COMPARED: usize = 16;

const SET_UNITS: &str = "set the columns' units beside the table, like `units: [MHz, dBuV]`";

/// The curve in the chart's units, by rising x.
pub(super) fn overlay(curve: &Measured, output: &OutputPlan, drawing: &Drawing) -> Result<Overlay, Problem> {
    let (place, grid) = (curve.keys.places.of("table"), &output.grid);
    let no_chart = || {
        Problem::error(
            place,
            "a measured curve needs a chart of curves over a numeric axis",
            "choose that axis with `chart: {x: …}`, and remove `y`",
        )
    };
    let x = drawing.x.filter(|_| drawing.y.is_none() && drawing.views.is_empty()).ok_or_else(no_chart)?;
    let across = match grid.axes[x.axis].members.get(x.member) {
        Some(member) if member.is_numeric() => Column::coordinate(member),
        Some(_) => return Err(no_chart()),
        None => output.columns[0].clone(),
    };
    let column = OutputPlan::column_of(&output.columns, curve.keys.of.as_ref())?;
    let targets = [&across, &output.columns[column]];
    for (target, dimension) in targets.into_iter().zip(curve.dimensions) {
        if target.express(Quantity { value: 1.0, dimension }).is_none() {
            return Err(Problem::error(
                place,
                target.mismatch(dimension).replacen("this", "a measured column", 1),
                SET_UNITS,
            ));
        } else if dimension == Dimension::Number && target.is_converted() {
            return Err(Problem::error(
                place,
                format!("the measured `{}` has no unit: it could be in {} or in SI units", target.name, target.unit),
                SET_UNITS,
            ));
        }
    }
    let express = |part: usize, value: f64| {
        targets[part].express(Quantity { value, dimension: curve.dimensions[part] }).filter(|value| !value.is_nan())
    };
    let points: Option<Vec<(f64, f64)>> = curve.points.iter().map(|&(x, y)| express(0, x).zip(express(1, y))).collect();
    let mut points = points
        .ok_or_else(|| Problem::error(place, "a measured value is negative, so it has no level in dB", SET_UNITS))?;
    points.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut conditions = Vec::new();
    for (name, value) in curve.keys.r#where.iter().flat_map(|conditions| &conditions.0) {
        let found = find_axis(grid, &At { value: Text(name.clone()), place: value.place }, &[])?;
        let (axis, text) = (&grid.axes[found.axis], value.flow());
        let Some(member) = axis.members.get(found.member).filter(|_| found.axis != x.axis) else {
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
    Ok(Overlay { kind: OverlayKind::Measured, label: printable(&curve.label), column, conditions, points })
}

/// The axes along which curves remain to be told apart.
fn open_axes(overlay: &Overlay, grid: &crate::grid::Grid, x: usize) -> Vec<usize> {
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
    drawing: &Drawing,
    problems: &mut Vec<Problem>,
) {
    let Some(x) = drawing.x else { return };
    let (place, open) =
        (curve.keys.places.of("table"), output.grid.restricted(&open_axes(overlay, &output.grid, x.axis)));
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
    if curve.dimensions.iter().zip(units).any(|(&dimension, unit)| dimension == Dimension::Number && !unit.is_empty())
        && curve.keys.is_from_file()
    {
        problems.push(Problem::warning(
            place,
            "nothing gives the unit of a measured column, so it is taken in SI units",
            SET_UNITS,
        ));
    }
    if let Some((member, (low, high))) = member.map(|member| (member, member.span()))
        && !overlay.points.iter().any(|point| bracket(&[low, high], point.0).is_some())
    {
        let show = |x: f64| engineering(x, member.dimension.symbol(), 4);
        let (first, last) = (overlay.points[0].0, overlay.points[overlay.points.len() - 1].0);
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
pub(super) fn deviations(overlay: &Overlay, table: &Table, drawing: &Drawing) -> std::io::Result<Vec<Finding>> {
    let Some(x) = drawing.x else { return Ok(Vec::new()) };
    let (open, member) = (open_axes(overlay, &table.grid, x.axis), table.grid.axes[x.axis].members.get(x.member));
    let others = table.grid.restricted(&open);
    let mut curves = vec![Vec::new(); others.rows()];
    table.scan(|_, indices, values| {
        if overlay.conditions.iter().all(|&(axis, index)| indices[axis] == index) {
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
        let deviation = |&(x, y): &(f64, f64)| {
            let (before, share) = bracket(&xs, x)?;
            let computed = if share == 0.0 { ys[before] } else { ys[before] + share * (ys[before + 1] - ys[before]) };
            let difference =
                if column.scale == Scale::Linear { y - computed } else { column.scale.decibels(y, computed) };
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
