//! The largest and smallest values over some axes, and where they are: for tolerance studies.

use std::io;

use crate::evaluate::judging::peak::{Extremes, Peak};
use crate::evaluate::judging::results::{Content, OutputResult};
use crate::evaluate::outputs::Finding;
use crate::evaluate::planning::{Abscissa, ChartPlan, EnvelopeAxes, OutputPlan, Overlay};
use crate::evaluate::table::{ColourGroup, Column, Percentile, Role, Table, joined};
use crate::grid::Member;

/// `nominal` has the rows of the nominal case, if the output has trials.
pub fn envelope_of(
    source: &OutputResult,
    axes: &EnvelopeAxes,
    output: &OutputPlan,
    nominal: Option<&Table>,
) -> io::Result<OutputResult> {
    let table = envelope_table(&source.table, axes)?;
    let over = axes.over.iter().map(|&axis| source.table.grid.axes[axis].name.clone()).collect();
    let chart = envelope_chart(source, &table, axes);
    let mut result = OutputResult::new(source.title.clone(), Content::Envelope { over }, table, chart);
    result.take_extremes(&Extremes::of(&result.table)?);
    if let Some(peak) = result.lowest.or(result.peak) {
        result.findings.push(causes_of_peak(&result.table, peak)?.into());
    }
    // A frequency, a position or a wire has no middle value that could stand for the others.
    if axes.over.iter().all(|&axis| axis < output.parameter_axes()) {
        let trial_axis = output.combinations.trial_axis.filter(|axis| axes.over.contains(axis));
        let inner = if trial_axis.is_some() { nominal } else { Some(&source.table) };
        if let Some(inner) = inner {
            result.charted = with_middle_curves(&result.table, inner, axes, trial_axis)?;
        }
    }
    Ok(result)
}

/// The `envelope` with one more column for each curve of `inner`, at the middle value of each axis that it covers.
fn with_middle_curves(
    envelope: &Table,
    inner: &Table,
    axes: &EnvelopeAxes,
    trial_axis: Option<usize>,
) -> io::Result<Table> {
    let middle = |axis: usize| (inner.grid.axes[axis].len - 1) / 2;
    let mut case = Vec::new();
    for &axis in &axes.over {
        case.push(if Some(axis) == trial_axis {
            "nominal".into()
        } else {
            inner.grid.axes[axis].describe(middle(axis))
        });
    }
    let curves: Vec<usize> = inner.columns_in(&Role::Curve).collect();
    let mut columns = envelope.columns.clone();
    for &curve in &curves {
        let mut column = inner.columns[curve].clone();
        column.colour_group = ColourGroup::Named(column.name.clone());
        column.label = joined(&column.label, &case.join(", "));
        column.percentile = None;
        columns.push(column);
    }
    let mut middle_values = Vec::new();
    inner.scan(|_, indices, row| {
        if axes.over.iter().all(|&axis| indices[axis] == middle(axis)) {
            middle_values.extend(curves.iter().map(|&curve| row[curve]));
        }
    })?;
    let mut values = Vec::new();
    envelope.scan(|row, _, extremes| {
        values.extend_from_slice(extremes);
        values.extend_from_slice(&middle_values[row * curves.len()..][..curves.len()]);
    })?;
    Ok(Table::in_memory(envelope.name.clone(), envelope.grid.clone(), columns, values))
}

/// For each value `v`: `v_largest`, the columns `v_largest_<parameter>` that say where, and the same for `v_smallest`.
fn envelope_table(source: &Table, axes: &EnvelopeAxes) -> io::Result<Table> {
    let grid = source.grid.restricted(&axes.kept);
    let curves: Vec<usize> = source.columns_in(&Role::Curve).collect();
    let mut members: Vec<(usize, &Member)> = Vec::new();
    for &axis in &axes.over {
        members.extend(source.grid.axes[axis].members.iter().map(|member| (axis, member)));
    }
    let over =
        axes.over.iter().map(|&axis| source.grid.axes[axis].name.replace('_', " ")).collect::<Vec<_>>().join(" and ");
    let mut columns = Vec::new();
    for curve in curves.iter().map(|&index| &source.columns[index]) {
        for (side, share) in [("largest", 1.0), ("smallest", 0.0)] {
            let name = format!("{}_{side}", curve.name);
            let mut extreme = curve.clone();
            extreme.name.clone_from(&name);
            // As opposite percentiles, the two extremes are drawn as one band.
            let band_label = joined(&curve.label, &format!("smallest to largest over {over}"));
            extreme.percentile = Some(Percentile { family: curve.name.clone(), share, band_label });
            extreme.label = joined(&curve.label, &format!("{side} over {over}"));
            extreme.colour_group = ColourGroup::Named(curve.name.clone());
            columns.push(extreme);
            for (_, member) in &members {
                columns.push(Column::hidden(&format!("{name}_{}", member.name), Role::Choice((*member).clone())));
            }
        }
    }

    let width_of_extreme = 1 + members.len();
    let mut values = vec![f64::NAN; grid.rows() * columns.len()];
    source.scan(|_, indices, row| {
        let note = |extreme: &mut [f64], value: f64| {
            extreme[0] = value;
            for (choice, &(axis, _)) in extreme[1..].iter_mut().zip(&members) {
                *choice = indices[axis] as f64;
            }
        };
        let target = &mut values[source.grid.combination(indices, &axes.kept) * columns.len()..][..columns.len()];
        for (both, &curve) in target.chunks_mut(2 * width_of_extreme).zip(&curves) {
            let (largest, smallest) = both.split_at_mut(width_of_extreme);
            if largest[0].is_nan() || row[curve] > largest[0] {
                note(largest, row[curve]);
            }
            if smallest[0].is_nan() || row[curve] < smallest[0] {
                note(smallest, row[curve]);
            }
        }
    })?;
    Ok(Table::in_memory(format!("{}.envelope", source.name), grid, columns, values))
}

/// The source's chart, if the envelope still has its x axis.
fn envelope_chart(source: &OutputResult, table: &Table, axes: &EnvelopeAxes) -> ChartPlan {
    let mut chart = ChartPlan::plain(&table.grid);
    chart.end_of_line_theory = source.chart.end_of_line_theory;
    chart.y_scale = source.chart.y_scale;
    let Some(x) = source.chart.x else { return chart };
    let Some(axis) = axes.kept.iter().position(|&kept| kept == x.axis) else { return chart };
    chart.x = Some(Abscissa { axis, ..x });
    chart.x_scale = source.chart.x_scale;
    for overlay in &source.chart.overlays {
        let caption = &source.table.columns[overlay.column].caption;
        if let Some(column) = table.columns.iter().position(|column| column.caption == *caption) {
            chart.overlays.push(Overlay { column, conditions: Vec::new(), ..overlay.clone() });
        }
    }
    chart
}

fn causes_of_peak(table: &Table, peak: Peak) -> io::Result<Finding> {
    let row = table.read(peak.row..peak.row + 1)?;
    let mut causes = Vec::new();
    for (column, &index) in table.columns.iter().zip(row.iter()).skip(peak.column + 1) {
        let Role::Choice(member) = &column.role else { break };
        causes.push((member.name.clone(), member.describe(index as usize)));
    }
    Ok(Finding::EnvelopePeak { causes })
}
