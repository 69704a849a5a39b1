//! The hint of how to draw a table.

use std::collections::BTreeMap;

use super::{AxisScale, Column, OutputPlan, Role, Table, View};
use crate::data::notation::count;
use crate::data::quoted;
use crate::grid::{Axis, Grid};
use crate::scenario::model::{Chart, Text};
use crate::scenario::{At, Problem, Scenario, choices};

/// Tables that share a chart are joined in memory.
const MOST_JOINED_ROWS: usize = 1_000_000;

/// Each wire as (x, y, z) points; a straight line only as its direction.
pub type Wires = Vec<Vec<[f64; 3]>>;

#[derive(Clone, Default)]
pub struct ChartPlan {
    /// `None` for a table without axes.
    pub x: Option<Abscissa>,
    /// The second axis of a heat map.
    pub y: Option<Abscissa>,
    pub x_scale: Option<AxisScale>,
    pub y_scale: Option<AxisScale>,
    /// The ends of the axis of the first value, if the scenario says.
    pub y_ends: [Option<f64>; 2],
    /// The axes whose values each get a panel, if the scenario says.
    pub panels: Option<Vec<usize>>,
    pub panel_per_value: bool,
    /// The pictures of a table whose last axes are θ and φ; none for any other.
    pub views: Vec<View>,
    /// For those pictures, the wires of each pattern by its number.
    pub wires: BTreeMap<usize, Wires>,
    /// The frequency from which the model does not hold.
    pub doubtful_above: Option<f64>,
    pub overlays: Vec<Overlay>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Abscissa {
    pub axis: usize,
    /// Which of the axis's members. If it has none, the table's coordinate column stands in.
    pub member: usize,
}

/// A curve that is not in the table.
#[derive(Clone, PartialEq)]
pub struct Overlay {
    pub kind: OverlayKind,
    pub label: String,
    /// The column whose unit it has.
    pub column: usize,
    /// Axes and indices: it belongs only with the curves that have these.
    pub conditions: Vec<(usize, usize)>,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum OverlayKind {
    Limit,
    Measured,
}

/// The axis that a scenario names.
pub(super) fn find_axis(grid: &Grid, name: &At<Text>, also: &[&'static str]) -> Result<Abscissa, Problem> {
    let unknown = || {
        let hint = choices(&name.0, grid.axes.iter().map(|axis| axis.name.as_str()).chain(also.iter().copied()));
        Problem::error(name.place, format!("{} is not swept in this output", quoted(&name.0)), hint)
    };
    grid.find(&name.0).map(|(axis, member)| Abscissa { axis, member }).ok_or_else(unknown)
}

impl ChartPlan {
    /// Draws over the numeric axis with the most points, the frequency if there is a tie.
    pub fn plain(grid: &Grid) -> Self {
        let merit = |(_, axis): &(usize, &Axis)| {
            let is_numeric = axis.members.len() <= 1 && axis.members.iter().all(|member| member.is_numeric());
            (
                axis.members.is_empty(),
                axis.len > 1,
                is_numeric,
                axis.name != "position",
                axis.len,
                axis.name == "frequency",
            )
        };
        let x = grid.axes.iter().enumerate().max_by_key(merit).and_then(|(_, axis)| grid.find(&axis.name));
        Self { x: x.map(|(axis, member)| Abscissa { axis, member }), ..Self::default() }
    }

    pub(super) fn new(output: &OutputPlan, chart: Option<&Chart>) -> Result<Self, Problem> {
        let (grid, mut drawing) = (&output.grid, Self::plain(&output.grid));
        let is_sphere = output.is_sphere && chart.is_none_or(|chart| chart.x.is_none());
        if is_sphere {
            drawing.views = chart
                .and_then(|chart| chart.views.clone())
                .map_or(vec![View::Lobes, View::Cuts, View::Map], |views| views.0);
        }
        let Some(chart) = chart else { return Ok(drawing) };
        let refuse = |key: &str, cause: &str, hint: &str| Err(Problem::error(chart.places.of(key), cause, hint));
        if chart.views.is_some() && !is_sphere {
            return refuse("views", "`views` applies only to a pattern without `x`", "remove it");
        }
        drawing.x = chart.x.as_ref().map(|name| find_axis(grid, name, &[])).transpose()?.or(drawing.x);
        drawing.y = chart.y.as_ref().map(|name| find_axis(grid, name, &[])).transpose()?;
        (drawing.x_scale, drawing.y_scale) = (chart.x_scale, chart.y_scale);
        let first = &output.columns[OutputPlan::column_of(&output.columns, None)?];
        for (end, (key, given)) in drawing.y_ends.iter_mut().zip([("y_from", chart.y_from), ("y_to", chart.y_to)]) {
            let Some(given) = given else { continue };
            *end = first
                .express(given.0)
                .filter(|end| end.is_finite() && (*end > 0.0 || chart.y_scale != Some(AxisScale::Log)));
            if end.is_none() {
                return refuse(
                    key,
                    &format!("this cannot be an end of the axis of `{}`", first.name),
                    "give it in that value's unit, and above 0 on a logarithmic axis",
                );
            }
        }
        if matches!(drawing.y_ends, [Some(from), Some(to)] if from >= to) {
            return refuse("y_to", "`y_to` must lie above `y_from`", "swap them");
        }
        let on_axes: Vec<usize> = drawing.x.iter().chain(&drawing.y).map(|abscissa| abscissa.axis).collect();
        if drawing.y.is_some()
            && (on_axes[0] == on_axes[1] || is_sphere || on_axes.iter().any(|&axis| grid.axes[axis].members.is_empty()))
        {
            return refuse(
                "y",
                "a heat map needs two different axes whose values are the same in every row",
                "name them with `x` and `y`",
            );
        }
        let lowest = |x: Abscissa| grid.axes[x.axis].members.get(x.member).map(|member| member.span().0);
        if chart.x_scale == Some(AxisScale::Log) && drawing.x.and_then(lowest).is_some_and(|lowest| lowest <= 0.0) {
            return refuse("x_scale", "a logarithmic axis needs values above 0", "remove it, or start above 0");
        }
        for name in chart.panels.iter().flat_map(|names| &names.0) {
            let panels = drawing.panels.get_or_insert_default();
            if name.0 == "values" {
                drawing.panel_per_value = true;
                continue;
            }
            let axis = find_axis(grid, name, &["values"])?.axis;
            if on_axes.contains(&axis) || panels.contains(&axis) || grid.axes[axis].members.is_empty() {
                return Err(Problem::error(
                    name.place,
                    format!("{} is already in use in this chart", quoted(&name.0)),
                    "remove it here, or choose another `x`",
                ));
            }
            panels.push(axis);
        }
        Ok(drawing)
    }
}

pub(super) fn check_companions(
    output: &OutputPlan,
    chart: &Chart,
    scenario: &Scenario,
    all: &[&OutputPlan],
) -> Result<(), Problem> {
    for name in chart.with.iter().flat_map(|names| &names.0) {
        let refuse = |cause: String, hint: &str| Err(Problem::error(name.place, cause, hint));
        let others = || scenario.names("outputs").map(|(name, _)| name).filter(|other| *other != output.name);
        if !others().any(|other| other == name.0) {
            return refuse(format!("there is no other output {}", quoted(&name.0)), &choices(&name.0, others()));
        }
        // An output with errors has been reported already.
        let Some(other) = all.iter().find(|other| other.name == name.0) else { continue };
        if let Some(axis) =
            other.grid.axes.iter().find(|axis| axis.members.is_empty() || !output.grid.axes.contains(axis))
        {
            return refuse(
                format!("{} varies over `{}`, which this output does not in the same way", quoted(&name.0), axis.name),
                "put `with` on the output that has all the axes of both",
            );
        } else if output.grid.rows() > MOST_JOINED_ROWS {
            return refuse(
                format!("outputs share a chart only up to {} rows", count(MOST_JOINED_ROWS as u64)),
                "remove `with`",
            );
        }
    }
    Ok(())
}

/// `table` with the curves of `other` as more columns. Every axis of `other` is one of its own.
pub(super) fn joined(table: &Table, other: &Table) -> std::io::Result<Table> {
    let shared: Vec<usize> =
        other.grid.axes.iter().filter_map(|axis| table.grid.axes.iter().position(|own| own == axis)).collect();
    let (curves, theirs) = (other.columns_in(&Role::Curve).collect::<Vec<_>>(), other.read(0..other.grid.rows())?);
    let in_own_unit = |&index: &usize| {
        let theirs = &other.columns[index];
        table.columns.iter().find_map(|own| theirs.in_unit_of(own)).unwrap_or_else(|| theirs.clone())
    };
    let added: Vec<Column> = curves.iter().map(in_own_unit).collect();
    let mut values = Vec::new();
    table.scan(|_, indices, own| {
        let row = &theirs[table.grid.combination(indices, &shared) * other.columns.len()..];
        values.extend(own.iter().copied().chain(
            curves.iter().zip(&added).map(|(&index, column)| column.convert(other.columns[index].revert(row[index]).0)),
        ));
    })?;
    let renamed = |mut column: Column| {
        column.name =
            if column.name == "value" { other.name.clone() } else { format!("{} {}", other.name, column.name) };
        column.percentile.iter_mut().for_each(|(family, _)| family.insert_str(0, &format!("{} ", other.name)));
        column
    };
    let columns = table.columns.iter().cloned().chain(added.into_iter().map(renamed)).collect();
    Ok(Table::in_memory(table.name.clone(), table.grid.clone(), columns, values))
}
