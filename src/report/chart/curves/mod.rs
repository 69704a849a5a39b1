//! Lays out a table as panels of curves: one group of panels for each y axis.

mod arrangement;
mod highlights;
mod rearranged;
mod source;
mod styling;

use std::io;

use rayon::prelude::*;

use super::figure::{CHART_WIDTH, Figure, PanelGroup, PanelSize, SweepKey, swept_axes};
use super::panel::axis::{AxisRequest, ChartAxis};
use super::panel::frame::Frame;
use super::panel::legend::legend_within;
use super::panel::plot::PanelContent;
use super::panel::series::{DataPoint, Look, Series, line_stroke, overlay_series, tell_limit_apart};
use super::panel::thinning::{Bucket, curve_through};
use crate::data::notation::count;
use crate::evaluate::{ChartPlan, Column, Content, OutputResult, OverlayKind, Role, Table};
use crate::grid::Grid;
use crate::report::drawing::Stroke;
use crate::report::drawing::palette::CURVES;
use arrangement::{Arrangement, combination_count};
use rearranged::{NetworkChart, without_bands};
use source::{CurveSource, RowFilter};
use styling::{ColouredCombination, ColumnShape, CombinationCurves};

/// The curves inside an envelope are drawn faintly if they are few, and if each can have enough points.
const MOST_FAINT_CURVES: usize = 64;
const FEWEST_POINTS_OF_FAINT_CURVE: usize = 200;
const FAINT_STROKE: Stroke = Stroke::solid(CURVES[0], 0.8);

const FEWEST_POINTS_OF_CURVE: usize = 40;

/// The height of a lone panel below the first group, which is of less interest.
const SECONDARY_PANEL_HEIGHT: f64 = 250.0;

/// The figure of an output, with about `most_points` points at most.
pub fn figure(output: &OutputResult, most_points: usize) -> io::Result<Figure> {
    let mut figure = Figure::default();
    if let Some(network) = NetworkChart::of(output) {
        add_groups(&mut figure, output, &network.table, &network.plan, most_points)?;
        figure.notes.extend(network.note.map(String::from));
    } else if matches!(output.content, Content::Spread { trials: 1 }) {
        add_groups(&mut figure, output, &without_bands(&output.charted), &output.chart, most_points)?;
    } else {
        add_groups(&mut figure, output, &output.charted, &output.chart, most_points)?;
    }
    if let Some(waveform) = &output.waveform {
        add_groups(&mut figure, waveform, &waveform.table, &waveform.chart, most_points / 4)?;
    }
    figure.notes.dedup();
    Ok(figure)
}

/// Adds a group of panels for each y axis of the `table`, which has the rows of the `output`.
fn add_groups(
    figure: &mut Figure,
    output: &OutputResult,
    table: &Table,
    chart: &ChartPlan,
    most_points: usize,
) -> io::Result<()> {
    let source = CurveSource::new(table, chart)?;
    let groups = columns_by_y_axis(source.table);
    for columns in &groups {
        let layout = GroupLayout::new(output, chart, &source, columns, most_points / groups.len());
        let contents = layout.panel_contents()?;
        let mut size = layout.panel_size();
        let mut request = AxisRequest::default();
        if figure.groups.is_empty() {
            request = AxisRequest::for_first_value(output);
            figure.columns_on_first_axis.clone_from(columns);
        } else if contents.len() == 1 {
            size.height = SECONDARY_PANEL_HEIGHT;
        }
        let group = layout.draw(contents, size, request);
        figure.note_scales(&group, columns.iter().map(|&column| &table.columns[column]));
        figure.groups.push(group);
        figure.notes.extend(layout.envelope_note());
    }
    Ok(())
}

/// Columns with the same caption and unit share a y axis.
pub fn columns_by_y_axis(table: &Table) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for number in table.columns_in(&Role::Curve) {
        let column = &table.columns[number];
        let matching = groups.iter_mut().find(|group| {
            let first = &table.columns[group[0]];
            first.caption == column.caption && first.unit == column.unit
        });
        match matching {
            Some(group) => group.push(number),
            None => groups.push(vec![number]),
        }
    }
    groups
}

/// How many combinations can be told apart in a panel in which each of them has these shapes.
fn most_colours(shapes: &[ColumnShape]) -> usize {
    let has_band = shapes.iter().any(|shape| shape.is_band());
    if has_band && shapes.len() <= 2 {
        2
    } else if !has_band && shapes.len() <= 3 {
        CURVES.len() / shapes.len()
    } else {
        1
    }
}

/// Each nominal curve with its bands, which have its colour group.
fn shapes_by_value(columns: &[&Column]) -> Vec<Vec<ColumnShape>> {
    let shapes = ColumnShape::all_of(columns);
    let group_of = |shape: &ColumnShape| &columns[shape.lower_column()].colour_group;
    let mut panels = Vec::new();
    for line in shapes.iter().filter(|shape| !shape.is_band()) {
        panels.push(shapes.iter().copied().filter(|shape| group_of(shape) == group_of(line)).collect());
    }
    panels
}

/// The layout of the columns that share a y axis.
struct GroupLayout<'a> {
    output: &'a OutputResult,
    chart: &'a ChartPlan,
    source: &'a CurveSource<'a>,
    grid: &'a Grid,
    /// The places of the columns in the table.
    column_numbers: &'a [usize],
    columns: Vec<&'a Column>,
    /// Each combination of the panel axes gets one panel for each of these lists.
    shapes_by_panel: Vec<Vec<ColumnShape>>,
    arrangement: Arrangement,
    panel_combinations: usize,
    colour_combinations: usize,
    envelope_combinations: usize,
    most_points: usize,
}

impl<'a> GroupLayout<'a> {
    fn new(
        output: &'a OutputResult,
        chart: &'a ChartPlan,
        source: &'a CurveSource<'a>,
        column_numbers: &'a [usize],
        most_points: usize,
    ) -> Self {
        let grid = &source.table.grid;
        let columns: Vec<&Column> = column_numbers.iter().map(|&number| &source.table.columns[number]).collect();
        let shapes_by_panel = if chart.panel_per_value && chart.shows_trials_as_band {
            shapes_by_value(&columns)
        } else if chart.panel_per_value {
            (0..columns.len()).map(|column| vec![ColumnShape::Line(column)]).collect()
        } else {
            vec![ColumnShape::all_of(&columns)]
        };
        let x_axis = chart.x.map(|x| x.axis);
        let swept = swept_axes(grid, x_axis.as_slice());
        let arrangement = Arrangement::choose(grid, &swept, chart.panels.as_deref(), most_colours(&shapes_by_panel[0]));
        Self {
            output,
            chart,
            source,
            grid,
            column_numbers,
            columns,
            shapes_by_panel,
            panel_combinations: combination_count(grid, &arrangement.panel_axes),
            colour_combinations: combination_count(grid, &arrangement.colour_axes),
            envelope_combinations: combination_count(grid, &arrangement.envelope_axes),
            arrangement,
            most_points,
        }
    }

    fn panel_size(&self) -> PanelSize {
        PanelSize::for_count(self.panel_combinations * self.shapes_by_panel.len())
    }

    fn is_envelope(&self) -> bool {
        self.envelope_combinations > 1
    }

    fn envelope_note(&self) -> Option<String> {
        if !self.is_envelope() {
            return None;
        }
        let names: Vec<String> =
            self.arrangement.envelope_axes.iter().map(|&axis| format!("`{}`", self.grid.axes[axis].name)).collect();
        let curves = count(self.envelope_combinations as u64);
        Some(format!("Each band covers the {curves} curves over {}.", names.join(" and ")))
    }

    /// The points of one curve, if each column has so many curves. More than two for a pixel would not be seen.
    fn points_per_curve(&self, curves_per_column: usize) -> usize {
        let even_share = self.most_points / (curves_per_column * self.columns.len());
        even_share.clamp(FEWEST_POINTS_OF_CURVE, 2 * self.panel_size().width as usize)
    }

    /// The buckets by panel combination, then by colour, then by column. They get three quarters of the points.
    /// A row whose indices are not wanted leaves a gap.
    fn gather_main_curves(&self, is_wanted: &RowFilter) -> io::Result<Vec<Vec<Bucket>>> {
        let axes = [&self.arrangement.panel_axes[..], &self.arrangement.colour_axes].concat();
        let points = self.points_per_curve(4 * self.panel_combinations * self.colour_combinations / 3);
        self.source.gather(&axes, self.column_numbers, points, is_wanted)
    }

    /// Of all the main `curves`, those of one colour in one panel. There is one for each column.
    fn curves_of<'c>(
        &self,
        curves: &'c [Vec<Bucket>],
        panel_combination: usize,
        colour_number: usize,
    ) -> &'c [Vec<Bucket>] {
        let first = (panel_combination * self.colour_combinations + colour_number) * self.columns.len();
        &curves[first..first + self.columns.len()]
    }

    /// The buckets by panel combination, then by combination within the envelope; none if those are not drawn.
    fn gather_faint_curves(&self) -> io::Result<Vec<Vec<Bucket>>> {
        if !self.is_envelope() || self.envelope_combinations > MOST_FAINT_CURVES || self.columns.len() > 1 {
            return Ok(Vec::new());
        }
        let points = self.points_per_curve(2 * self.panel_combinations * self.envelope_combinations);
        if points < FEWEST_POINTS_OF_FAINT_CURVE {
            return Ok(Vec::new());
        }
        let axes = [&self.arrangement.panel_axes[..], &self.arrangement.envelope_axes].concat();
        self.source.gather(&axes, self.column_numbers, points, &|_| true)
    }

    fn panel_contents(&self) -> io::Result<Vec<PanelContent>> {
        let main_curves = self.gather_main_curves(&|_| true)?;
        let faint_curves = self.gather_faint_curves()?;
        let worst_wires = self.gather_worst_wires()?;
        let at_boost = self.gather_at_boost()?;
        let mut contents = Vec::new();
        for combination in 0..self.panel_combinations {
            for shapes in &self.shapes_by_panel {
                let mut series = self.main_series(combination, shapes, &main_curves);
                if let Some(worst) = &worst_wires {
                    self.add_worst_wires(&mut series, combination, shapes, worst);
                }
                for curves in &at_boost {
                    series.extend(self.halos(combination, shapes, curves));
                }
                series.extend(self.faint_series(combination, &faint_curves));
                series.extend(self.overlays(combination, shapes));
                contents.push(PanelContent {
                    key: self.panel_key(combination, shapes),
                    series,
                    mark: self.mark(combination, shapes)?,
                    end_of_line_theory: self.end_of_line_theory(),
                });
            }
        }
        Ok(contents)
    }

    fn main_series(&self, panel_combination: usize, shapes: &[ColumnShape], curves: &[Vec<Bucket>]) -> Vec<Series> {
        let mut series = Vec::new();
        for colour_number in 0..self.colour_combinations {
            let among_others = (self.colour_combinations > 1).then(|| ColouredCombination {
                colour_number: self.place_in_palette(colour_number),
                key: SweepKey::of(self.grid, &self.arrangement.colour_axes, colour_number),
            });
            let combination = CombinationCurves {
                columns: &self.columns,
                buckets: self.curves_of(curves, panel_combination, colour_number),
                shapes,
                among_others,
                is_envelope: self.is_envelope(),
                marked_column: self.marked_column(colour_number),
            };
            series.extend(combination.series());
        }
        series
    }

    /// The curves of a difference keep the colours that they have in its source, which has one value more.
    fn place_in_palette(&self, colour_number: usize) -> usize {
        let Some((shortened_axis, left_out_index)) = self.chart.left_out_value else { return colour_number };
        let colour_axes = &self.arrangement.colour_axes;
        let mut place = 0;
        for (&axis, index) in colour_axes.iter().zip(self.grid.restricted(colour_axes).indices(colour_number)) {
            let is_shortened = axis == shortened_axis;
            let len_in_source = self.grid.axes[axis].len + usize::from(is_shortened);
            let index_in_source = index + usize::from(is_shortened && index >= left_out_index);
            place = place * len_in_source + index_in_source;
        }
        place
    }

    fn faint_series(&self, panel_combination: usize, curves: &[Vec<Bucket>]) -> Vec<Series> {
        let own_curves = curves.chunks(self.envelope_combinations).nth(panel_combination).unwrap_or_default();
        let mut series = Vec::new();
        for (combination, buckets) in own_curves.iter().enumerate() {
            let key = SweepKey::of(self.grid, &self.arrangement.envelope_axes, combination);
            let line = Series::single(key.label(), Look::Faint, FAINT_STROKE, curve_through(buckets));
            series.push(Series { key, ..line });
        }
        series
    }

    /// The limits and measured data that belong in a panel.
    fn overlays(&self, panel_combination: usize, shapes: &[ColumnShape]) -> Vec<Series> {
        let most_buckets = self.points_per_curve(self.panel_combinations * self.colour_combinations) / 2;
        let mut series = Vec::new();
        for (number, overlay) in self.chart.overlays.iter().enumerate() {
            if self.shows_column(shapes, overlay.column) && self.meets(panel_combination, &overlay.conditions) {
                let mut drawn = overlay_series(overlay, number, &self.source.x_axis, most_buckets);
                if overlay.kind == OverlayKind::Limit {
                    self.tie_to_its_curves(&mut drawn, &overlay.conditions);
                }
                series.push(drawn);
            }
        }
        series
    }

    /// A `limit` that judges only some curves of its panel names them, and is selected with them. If it judges those of
    /// one colour, it takes that colour.
    fn tie_to_its_curves(&self, limit: &mut Series, conditions: &[(usize, usize)]) {
        if self.is_envelope() {
            tell_limit_apart(limit, conditions, self.grid, &self.arrangement.envelope_axes);
        } else if let Some(colour_number) =
            tell_limit_apart(limit, conditions, self.grid, &self.arrangement.colour_axes)
        {
            limit.stroke = Stroke { width: limit.stroke.width, ..line_stroke(self.place_in_palette(colour_number), 1) };
        }
    }

    /// The place of the column that has the output's marked point, if the curves of this colour have it.
    fn marked_column(&self, colour_number: usize) -> Option<usize> {
        let point = self.output.charted_point()?;
        let own_colour = self.grid.combination(&self.grid.indices(point.row), &self.arrangement.colour_axes);
        self.column_numbers.iter().position(|&number| number == point.column).filter(|_| own_colour == colour_number)
    }

    /// The output's marked point, if it lies in this panel.
    fn mark(&self, panel_combination: usize, shapes: &[ColumnShape]) -> io::Result<Option<DataPoint>> {
        let Some(point) = self.output.charted_point() else { return Ok(None) };
        let indices = self.grid.indices(point.row);
        let own_panel = self.grid.combination(&indices, &self.arrangement.panel_axes);
        if !self.shows_column(shapes, point.column) || own_panel != panel_combination {
            return Ok(None);
        }
        let values = self.source.table.read(point.row..point.row + 1)?;
        Ok(Some((self.source.x_of_row(&indices, &values), point.value)))
    }

    /// Whether one of the shapes draws the column with this place in the table.
    fn shows_column(&self, shapes: &[ColumnShape], column_number: usize) -> bool {
        let place = self.column_numbers.iter().position(|&number| number == column_number);
        place.is_some_and(|place| shapes.iter().any(|shape| shape.shows(place)))
    }

    /// Whether a panel agrees with all `conditions`, each of which is an axis and the index that it must have.
    fn meets(&self, panel_combination: usize, conditions: &[(usize, usize)]) -> bool {
        let panel_axes = &self.arrangement.panel_axes;
        let panel_indices = self.grid.restricted(panel_axes).indices(panel_combination);
        for (&panel_axis, panel_index) in panel_axes.iter().zip(panel_indices) {
            if conditions.iter().any(|&(axis, index)| axis == panel_axis && index != panel_index) {
                return false;
            }
        }
        true
    }

    fn panel_key(&self, panel_combination: usize, shapes: &[ColumnShape]) -> SweepKey {
        let mut key = SweepKey::of(self.grid, &self.arrangement.panel_axes, panel_combination);
        if self.chart.panel_per_value {
            key.push("values", self.columns[shapes[0].lower_column()].in_words());
        }
        key
    }

    /// This is a frequency, so only a chart over the frequency can show it.
    fn end_of_line_theory(&self) -> Option<f64> {
        let x = self.chart.x?;
        if self.grid.axes[x.axis].name == "frequency" { self.chart.end_of_line_theory } else { None }
    }

    /// Where the entries name only the combinations, this names the one value that they show.
    fn legend_heading(&self) -> String {
        match self.columns[..] {
            [only] if self.colour_combinations > 1 && !only.label.is_empty() => format!("{}:", only.label),
            _ => String::new(),
        }
    }

    /// Draws the panels with one y axis and one legend for all.
    fn draw(&self, contents: Vec<PanelContent>, size: PanelSize, request: AxisRequest) -> PanelGroup {
        let all_series = contents.iter().flat_map(|content| &content.series);
        let values = all_series.clone().filter(|series| series.look != Look::Halo).flat_map(Series::y_values);
        let y_axis = ChartAxis::of_values(self.columns[0], values, request);
        let repeats_axis = all_series.clone().all(|series| series.label == self.columns[0].quantity_in_words());
        let legend = (!repeats_axis).then(|| legend_within(CHART_WIDTH, &self.legend_heading(), all_series));
        let draw_panel = |content: PanelContent| {
            let frame = Frame::new(self.source.x_axis.clone(), y_axis.clone(), size, &content.key.label());
            content.draw(frame)
        };
        PanelGroup { legend, panels: contents.into_par_iter().map(draw_panel).collect() }
    }
}
