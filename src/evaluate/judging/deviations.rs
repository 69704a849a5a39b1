//! How far a measured curve is from the computed ones.

use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::{Deviation, Finding};
use crate::evaluate::planning::{Abscissa, OutputPlan, Overlay, open_axes};
use crate::evaluate::table::{Column, Scale, Table};
use crate::numerics::bracket;
use crate::numerics::sample::mean;

#[derive(Clone, Default)]
struct ComputedCurve {
    points: Vec<(f64, f64)>,
    /// Any of its rows.
    row: usize,
}

/// A finding for each computed curve that `measured` may belong to.
pub fn deviations(
    measured: &Overlay,
    output: &OutputPlan,
    table: &Table,
    x: Abscissa,
) -> Result<Vec<Finding>, RunError> {
    let open = open_axes(measured, &table.grid, x.axis);
    let others = table.grid.restricted(&open);
    // An axis without members has its values in the first column.
    let member = table.grid.axes[x.axis].members.get(x.member);
    let x_unit = member.map_or(table.columns[0].unit.as_str(), |member| member.dimension.symbol());
    let mut curves = vec![ComputedCurve::default(); others.rows()];
    table.scan(|row, indices, values| {
        if measured.conditions.iter().all(|&(axis, index)| indices[axis] == index) {
            let curve = &mut curves[table.grid.combination(indices, &open)];
            curve.points.push((member.map_or(values[0], |it| it.number(indices[x.axis])), values[measured.column]));
            curve.row = row;
        }
    })?;
    let mut findings = Vec::new();
    for (number, curve) in curves.into_iter().enumerate() {
        let combination = output.combination(curve.row / output.combination_rows())?;
        let column = &output.columns_of(&combination)[measured.column];
        findings.push(Finding::MeasuredCurve {
            label: measured.label.clone(),
            column: column.in_words(),
            curve: others.axes.iter().zip(others.indices(number)).map(|(axis, index)| axis.describe(index)).collect(),
            deviation: deviation(&measured.points, curve.points, column, x_unit),
        });
    }
    Ok(findings)
}

/// The `computed` curve is interpolated to the `measured` points. `None` if none of those can be compared.
fn deviation(
    measured: &[(f64, f64)],
    mut computed: Vec<(f64, f64)>,
    column: &Column,
    x_unit: &str,
) -> Option<Deviation> {
    computed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (xs, ys): (Vec<f64>, Vec<f64>) = computed.into_iter().unzip();
    let has_ratio = column.scale != Scale::Linear;
    // Angles that differ by whole turns are the same.
    let apart = |to: f64, from: f64| match column.native() {
        Dimension::Angle => column.convert((column.revert(to - from) + 180.0).rem_euclid(360.0) - 180.0),
        _ => to - from,
    };
    let difference_at = |&(x, y): &(f64, f64)| {
        let (before, share) = bracket(&xs, x)?;
        let computed = if share == 0.0 { ys[before] } else { ys[before] + share * apart(ys[before + 1], ys[before]) };
        let difference = if has_ratio { column.scale.decibels(y, computed) } else { apart(y, computed) };
        (computed.is_finite() && difference.is_finite()).then_some((x, difference))
    };
    let differences: Vec<(f64, f64)> = measured.iter().filter_map(difference_at).collect();
    // Of equal ones the first is told.
    let &(largest_at, largest) = differences.iter().rev().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    Some(Deviation {
        mean: mean(differences.iter().map(|&(_, difference)| difference)),
        mean_size: mean(differences.iter().map(|&(_, difference)| difference.abs())),
        largest,
        largest_at,
        x_unit: x_unit.to_owned(),
        plain_unit: (!has_ratio).then(|| column.unit.clone()),
        points_compared: differences.len(),
        points: measured.len(),
    })
}
