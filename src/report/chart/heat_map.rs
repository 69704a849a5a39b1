//! Lays out a table as heat maps: a value over two axes, as colours.

use std::io;

use super::figure::{Figure, PanelGroup, PanelSize, SweepKey, swept_axes};
use super::panel::axis::{AxisRequest, AxisSpan, ChartAxis, span_of};
use super::panel::heat::{HeatGrid, HeatMapLayout, Strips};
use super::panel::legend::colour_bar;
use super::panel::series::DataPoint;
use crate::data::notation::count;
use crate::evaluate::{Abscissa, AxisScale, Column, OutputResult, Role, joined};
use crate::grid::Grid;

const MOST_PANELS: usize = 12;

/// The figure of an output, with about `most_cells` cells at most.
pub fn figure(output: &OutputResult, most_cells: usize) -> io::Result<Figure> {
    let table = &output.charted;
    let grid = &table.grid;
    let mut figure = Figure::default();
    let Some((x, y)) = output.chart.x.zip(output.chart.y) else { return Ok(figure) };

    let mut panel_axes = swept_axes(grid, &[x.axis, y.axis]);
    let other_combinations = grid.restricted(&panel_axes).rows();
    if other_combinations > MOST_PANELS {
        let combinations = count(other_combinations as u64);
        figure
            .notes
            .push(format!("Each cell shows the largest value of {combinations} combinations of the other parameters."));
        panel_axes.clear();
    }

    let panel_count = grid.restricted(&panel_axes).rows();
    let columns: Vec<usize> = table.columns_in(&Role::Curve).collect();
    let cells_per_panel = most_cells / (panel_count * columns.len());
    // A panel is about twice as wide as it is high, and so is its grid.
    let side_of_square = (cells_per_panel as f64).sqrt().max(20.0);
    let cells = HeatGrid {
        x: Strips::new(table, x, output.chart.x_scale, (1.6 * side_of_square) as usize),
        y: Strips::new(table, y, None, (0.8 * side_of_square) as usize),
    };
    if cells.cell_count() < grid.axes[x.axis].len * grid.axes[y.axis].len {
        figure.notes.push("Where a cell of the map holds several rows, it shows the largest.".into());
    }

    figure.columns_on_first_axis = vec![columns[0]];
    let maps = HeatMaps { output, grid, x, y, panel_axes, panel_count, cells };
    for (&column, values) in columns.iter().zip(maps.largest_in_cells(&columns)?) {
        let request = if column == columns[0] { AxisRequest::for_first_value(output) } else { AxisRequest::default() };
        figure.groups.push(maps.draw(column, &values, request));
    }
    Ok(figure)
}

/// How the rows of a table fall into panels and cells.
struct HeatMaps<'a> {
    output: &'a OutputResult,
    grid: &'a Grid,
    x: Abscissa,
    y: Abscissa,
    panel_axes: Vec<usize>,
    panel_count: usize,
    cells: HeatGrid,
}

impl HeatMaps<'_> {
    /// The x and y values of the row with these `indices`.
    fn position(&self, indices: &[usize]) -> DataPoint {
        let value_on = |swept: Abscissa| self.grid.axes[swept.axis].members[swept.member].number(indices[swept.axis]);
        (value_on(self.x), value_on(self.y))
    }

    /// For each column the largest value in each cell, panel after panel. A cell without a row holds NaN.
    fn largest_in_cells(&self, columns: &[usize]) -> io::Result<Vec<Vec<f64>>> {
        let cells_per_panel = self.cells.cell_count();
        let mut maps = vec![vec![f64::NAN; self.panel_count * cells_per_panel]; columns.len()];
        self.output.charted.scan(|_, indices, values| {
            let (x, y) = self.position(indices);
            let x_strip = self.cells.x.strip_of(indices[self.x.axis], x);
            let y_strip = self.cells.y.strip_of(indices[self.y.axis], y);
            let panel = self.grid.combination(indices, &self.panel_axes);
            let cell = panel * cells_per_panel + self.cells.cell(x_strip, y_strip);
            for (&column, map) in columns.iter().zip(&mut maps) {
                map[cell] = map[cell].max(values[column]);
            }
        })?;
        Ok(maps)
    }

    /// The panels of one column, with one colour bar for all.
    fn draw(&self, column: usize, values: &[f64], request: AxisRequest) -> PanelGroup {
        let colour_axis = colour_axis(&self.output.charted.columns[column], values, request);
        let size = PanelSize::for_count(self.panel_count);
        let layout = HeatMapLayout { grid: &self.cells, colour_axis: &colour_axis, size };
        let mut panels = Vec::new();
        for (panel, cells) in values.chunks(self.cells.cell_count()).enumerate() {
            let key = SweepKey::of(self.grid, &self.panel_axes, panel);
            panels.push(layout.panel(cells, key, self.peak(column, panel)));
        }
        PanelGroup { legend: Some(colour_bar(&colour_axis)), panels }
    }

    /// The place of the output's marked point, if it lies in this column and panel.
    fn peak(&self, column: usize, panel: usize) -> Option<DataPoint> {
        let peak = self.output.charted_point()?;
        let indices = self.grid.indices(peak.row);
        let is_here = peak.column == column && self.grid.combination(&indices, &self.panel_axes) == panel;
        is_here.then(|| self.position(&indices))
    }
}

/// The axis of the colours. It has the scale and the greatest depth of a y axis for these values, but no margins.
fn colour_axis(column: &Column, values: &[f64], request: AxisRequest) -> ChartAxis {
    let y_axis = ChartAxis::of_values(column, values.iter().copied(), request);
    let extremes = span_of(values.iter().copied().filter(|value| value.is_finite()));
    let span = request.span_or(AxisSpan { low: extremes.low.max(y_axis.low), high: extremes.high });
    let scale = if y_axis.is_logarithmic { AxisScale::Log } else { AxisScale::Linear };
    ChartAxis::new(&joined(&column.caption, &column.label), &column.unit, span, scale)
}
