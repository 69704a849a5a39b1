//! Lays out a value over all directions: as lobes in space, as polar cuts and as a map.

mod lobes;
mod polar_cuts;

use std::f64::consts::PI;
use std::io;

use rayon::prelude::*;

use super::figure::{CHART_WIDTH, Figure, Panel, PanelGroup, PanelSize, SweepKey, swept_axes};
use super::panel::axis::{AxisRequest, AxisSpan, ChartAxis};
use super::panel::heat::{HeatGrid, HeatMapLayout, Strips};
use super::panel::legend::colour_bar;
use crate::data::notation::{count, engineering};
use crate::evaluate::{Abscissa, AxisScale, OutputResult, Scale, Table, View};
use crate::numerics::vector::Vector;
use crate::report::drawing::{Align, Canvas, LABEL_SIZE, Svg, TextStyle, shortened_to_fit};

const MOST_PATTERNS_IN_REPORT: usize = 48;
const MOST_PATTERNS_IN_FIGURE: usize = 16;

/// The centre of a pattern in dB lies this far below its top.
const DEPTH_DB: f64 = 30.0;

/// The figure of an output whose last two axes are θ and φ.
pub fn figure(output: &OutputResult, outputs_in_report: usize) -> io::Result<Figure> {
    let table = &output.table;
    let mut figure = Figure { columns_on_first_axis: vec![0], ..Figure::default() };
    let pattern_count = table.grid.rows() / rows_per_pattern(table);
    let most_shown = (MOST_PATTERNS_IN_REPORT / outputs_in_report).clamp(1, MOST_PATTERNS_IN_FIGURE);
    let mut shown: Vec<usize> = (0..pattern_count.min(most_shown)).collect();
    if most_shown < pattern_count {
        let highest = output.peak.map_or(0, |peak| peak.row / rows_per_pattern(table));
        if highest >= most_shown {
            shown[most_shown - 1] = highest;
        }
        figure.notes.push(format!(
            "{most_shown} of the {} patterns are shown, the highest among them; the table has all.",
            count(pattern_count as u64)
        ));
    }

    let radial_axis = radial_axis(output);
    let mut patterns = Vec::new();
    for number in shown {
        patterns.push(read_pattern(output, number, &radial_axis)?);
    }
    for &view in &output.chart.views {
        figure.groups.push(draw_view(view, &patterns, table, &radial_axis));
    }
    figure.notes.push("Directions are those that the wave travels to. The red mark is the worst one.".into());
    Ok(figure)
}

fn theta_axis(table: &Table) -> usize {
    table.grid.axes.len() - 2
}

fn phi_axis(table: &Table) -> usize {
    table.grid.axes.len() - 1
}

fn rows_per_pattern(table: &Table) -> usize {
    table.grid.axes[theta_axis(table)].len * table.grid.axes[phi_axis(table)].len
}

/// The axis from the centre of a pattern to its rim. All patterns of an output share it.
fn radial_axis(output: &OutputResult) -> ChartAxis {
    let column = &output.table.columns[0];
    let high = output.peak.map_or(1.0, |peak| peak.value);
    let low = if column.scale == Scale::Decibel { high - DEPTH_DB } else { 0.0 };
    let span = AxisRequest::for_first_value(output).span_or(AxisSpan { low, high });
    ChartAxis::new(&column.caption, &column.unit, span, AxisScale::Linear)
}

fn read_pattern<'a>(
    output: &'a OutputResult,
    number: usize,
    radial_axis: &'a ChartAxis,
) -> io::Result<SpherePattern<'a>> {
    let table = &output.table;
    let grid = &table.grid;
    let rows = rows_per_pattern(table);
    let swept = swept_axes(grid, &[theta_axis(table), phi_axis(table)]);
    Ok(SpherePattern {
        values: table.read(number * rows..(number + 1) * rows)?.into_owned(),
        steps_per_right_angle: grid.axes[theta_axis(table)].len / 2,
        key: SweepKey::of(grid, &swept, number),
        radial_axis,
        wires: output.chart.wires.get(&number).map_or(&[], Vec::as_slice),
    })
}

fn draw_view(view: View, patterns: &[SpherePattern], table: &Table, radial_axis: &ChartAxis) -> PanelGroup {
    let size = round_panel_size(patterns.len());
    match view {
        View::Lobes => PanelGroup {
            legend: Some(colour_bar(radial_axis)),
            panels: patterns.par_iter().map(|pattern| lobes::panel(pattern, size)).collect(),
        },
        View::Cuts => PanelGroup {
            legend: Some(polar_cuts::legend_of_planes()),
            panels: patterns.par_iter().map(|pattern| polar_cuts::panel(pattern, size)).collect(),
        },
        View::Map => {
            let grid = map_grid(table, patterns.len());
            let size = PanelSize::for_count(patterns.len());
            let layout = HeatMapLayout { grid: &grid, colour_axis: radial_axis, size };
            PanelGroup {
                legend: Some(colour_bar(radial_axis)),
                panels: patterns.par_iter().map(|pattern| map_panel(pattern, &layout)).collect(),
            }
        }
    }
}

/// The size of a panel of lobes or cuts, chosen so that the rows come out full where they can.
fn round_panel_size(pattern_count: usize) -> PanelSize {
    let panels_per_row = match pattern_count {
        1 | 2 | 4 => 2.0,
        3 | 5 | 6 | 9 => 3.0,
        _ => 4.0,
    };
    let width = CHART_WIDTH / panels_per_row;
    PanelSize { width, height: 0.7 * width + 60.0 }
}

/// φ runs to the right and θ upwards, in cells no finer than 3°, or 6° if the panels are many.
fn map_grid(table: &Table, pattern_count: usize) -> HeatGrid {
    let finest_degrees = if pattern_count > 4 { 6 } else { 3 };
    HeatGrid {
        x: Strips::new(table, Abscissa { axis: phi_axis(table), member: 0 }, None, 360 / finest_degrees + 1),
        y: Strips::new(table, Abscissa { axis: theta_axis(table), member: 0 }, None, 180 / finest_degrees + 1),
    }
}

fn map_panel(pattern: &SpherePattern, layout: &HeatMapLayout) -> Panel {
    let grid = layout.grid;
    let mut cells = vec![f64::NAN; grid.cell_count()];
    for (index, &value) in pattern.values.iter().enumerate() {
        let direction = pattern.direction_at(index);
        let x_strip = grid.x.strip_of(direction.phi, pattern.degrees(direction.phi));
        let y_strip = grid.y.strip_of(direction.theta, pattern.degrees(direction.theta));
        let cell = grid.cell(x_strip, y_strip);
        cells[cell] = cells[cell].max(value);
    }
    let worst = pattern.worst_direction();
    let peak = (pattern.degrees(worst.phi), pattern.degrees(worst.theta));
    layout.panel(&cells, pattern.key.clone(), Some(peak))
}

/// A direction, with both angles counted in steps of the pattern's grid.
#[derive(Clone, Copy)]
pub struct GridDirection {
    pub theta: usize,
    pub phi: usize,
}

pub struct SpherePattern<'a> {
    /// Ring by ring from θ = 0, each from φ = 0 to 360° inclusive.
    pub values: Vec<f64>,
    pub steps_per_right_angle: usize,
    pub key: SweepKey,
    pub radial_axis: &'a ChartAxis,
    /// The points of each wire.
    pub wires: &'a [Vec<Vector>],
}

impl SpherePattern<'_> {
    fn values_per_ring(&self) -> usize {
        4 * self.steps_per_right_angle + 1
    }

    /// The direction of the value with this `index`.
    pub fn direction_at(&self, index: usize) -> GridDirection {
        GridDirection { theta: index / self.values_per_ring(), phi: index % self.values_per_ring() }
    }

    /// How far the pattern reaches in a direction, from 0 at the centre to 1 at the rim. An infinite value is left out.
    pub fn radius(&self, direction: GridDirection) -> f64 {
        let value = self.values[direction.theta * self.values_per_ring() + direction.phi];
        if value == f64::INFINITY { 0.0 } else { self.radial_axis.fraction(value).clamp(0.0, 1.0) }
    }

    pub fn radians(&self, steps: usize) -> f64 {
        PI / 2.0 * steps as f64 / self.steps_per_right_angle as f64
    }

    pub fn degrees(&self, steps: usize) -> f64 {
        self.radians(steps).to_degrees()
    }

    pub fn unit_vector(&self, direction: GridDirection) -> Vector {
        let (sin_theta, cos_theta) = libm::sincos(self.radians(direction.theta));
        let (sin_phi, cos_phi) = libm::sincos(self.radians(direction.phi));
        [sin_theta * cos_phi, sin_theta * sin_phi, cos_theta]
    }

    /// The direction of the largest value; the first of those that are equal but for rounding.
    pub fn worst_direction(&self) -> GridDirection {
        let largest = self.values.iter().copied().filter(|value| value.is_finite()).fold(f64::MIN, f64::max);
        let index = self.values.iter().position(|value| (value - largest).abs() <= 1e-9 * largest.abs());
        self.direction_at(index.unwrap_or(0))
    }

    /// A panel with the pattern's title, then what `draw` adds, then the worst direction in words.
    pub fn captioned_panel(&self, size: PanelSize, draw: impl FnOnce(&mut Canvas)) -> Panel {
        let svg = Svg::draw(size.width, size.height, |canvas| {
            let title = shortened_to_fit(&self.key.label(), size.width - 10.0, LABEL_SIZE);
            canvas.text(&title, (size.width / 2.0, 12.0), TextStyle::label(Align::Centre));
            draw(canvas);
            let worst = self.worst_direction();
            let theta = engineering(self.degrees(worst.theta), "deg", 4);
            let phi = engineering(self.degrees(worst.phi), "deg", 4);
            let caption = format!("worst: θ = {theta}, φ = {phi}");
            canvas.text(&caption, (size.width / 2.0, size.height - 16.0), TextStyle::tick(Align::Centre));
        });
        Panel { svg, key: self.key.clone(), data: None, has_ring: false }
    }
}
