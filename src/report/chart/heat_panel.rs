//! Draws one panel of a heat map.

use std::fmt::Write;

use super::canvas::{Canvas, Stroke, Svg, drawing_units, escaped};
use super::figure::Panel;
use super::frame::{Frame, PEAK_RING_RADIUS};
use super::palette::{HEAT_LEVELS, LIMIT, PAPER, heat_colour, hex};
use super::scale::ChartAxis;
use super::script_data::{MapData, PlotData};
use super::series::DataPoint;
use super::size::PanelSize;
use super::strips::HeatGrid;
use super::sweep_key::SweepKey;
use crate::data::notation::round_to;

/// What the heat maps of one group have in common.
pub struct HeatMapLayout<'a> {
    pub grid: &'a HeatGrid,
    pub colour_axis: &'a ChartAxis,
    pub size: PanelSize,
}

impl HeatMapLayout<'_> {
    /// `cells` holds a value for each cell of the grid.
    pub fn panel(&self, cells: &[f64], key: SweepKey, peak: Option<DataPoint>) -> Panel {
        let frame = Frame::new(self.grid.x.axis.clone(), self.grid.y.axis.clone(), self.size, &key.label());
        let mut has_ring = false;
        let svg = Svg::draw(self.size.width, self.size.height, |canvas| {
            frame.draw(canvas);
            for (level, path) in self.paths_by_level(&frame, cells).iter().enumerate() {
                if !path.is_empty() {
                    self.fill(canvas, level, path);
                }
            }
            has_ring = peak.is_some_and(|peak| {
                // A white ring beneath the mark sets it off from any colour.
                canvas.ring(frame.pixel(peak), PEAK_RING_RADIUS, Stroke::solid(PAPER, 3.4));
                frame.mark_point(canvas, peak, LIMIT)
            });
        });
        let map = Some(MapData::new(self.grid, self.colour_axis, cells));
        Panel { svg, key, data: Some(PlotData { map, ..PlotData::of(frame) }), has_ring }
    }

    /// An infinite value and an empty cell have no level, and stay white.
    fn level(&self, value: f64) -> Option<usize> {
        (value < f64::INFINITY).then(|| self.colour_axis.slice_of(value, HEAT_LEVELS))
    }

    /// One SVG path for each level. Neighbours of one level in a row become one rectangle, which keeps the file small.
    fn paths_by_level(&self, frame: &Frame, cells: &[f64]) -> Vec<String> {
        let x_edges = &self.grid.x.edges;
        let y_edges = &self.grid.y.edges;
        let mut paths = vec![String::new(); HEAT_LEVELS];
        for (row, row_cells) in cells.chunks(self.grid.x.count()).enumerate() {
            let mut start = 0;
            for run in row_cells.chunk_by(|&a, &b| self.level(a) == self.level(b)) {
                let end = start + run.len();
                if let Some(level) = self.level(run[0]) {
                    let (left, top) = drawing_units(frame.pixel_at_fractions(x_edges[start], y_edges[row + 1]));
                    let (right, bottom) = drawing_units(frame.pixel_at_fractions(x_edges[end], y_edges[row]));
                    let _ = write!(paths[level], "M{left} {top}H{right}V{bottom}H{left}");
                }
                start = end;
            }
        }
        paths
    }

    /// Fills the path of a level, and gives it a tooltip with its range of values.
    fn fill(&self, canvas: &mut Canvas, level: usize, path: &str) {
        let colour = hex(heat_colour(level));
        let caption = self.colour_axis.caption();
        let tooltip = escaped(&format!("{caption}: {} to {}", self.lower_bound(level), self.lower_bound(level + 1)));
        // The thin stroke closes the seams that a PDF would show between the colours.
        canvas.insert(format!(
            "<path fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"5\" shape-rendering=\"crispEdges\" d=\"{path}\"><title>{tooltip}</title></path>\n"
        ));
    }

    fn lower_bound(&self, level: usize) -> String {
        let value = self.colour_axis.value_at(level as f64 / HEAT_LEVELS as f64);
        self.colour_axis.label(round_to(value, 3))
    }
}
