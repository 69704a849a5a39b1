//! One panel of a heat map. Its two axes are cut into strips, whose crossings are its cells.

use std::fmt::Write;

use super::axis::ChartAxis;
use super::frame::{Frame, PEAK_RING_RADIUS};
use super::script_data::{MapData, PlotData};
use super::series::DataPoint;
use crate::data::notation::round_to;
use crate::evaluate::{Abscissa, AxisScale, Table};
use crate::report::chart::figure::{Panel, PanelSize, SweepKey};
use crate::report::drawing::palette::{HEAT_LEVELS, LIMIT, PAPER, heat_colour, hex};
use crate::report::drawing::{Canvas, Stroke, Svg, drawing_units, escaped};

/// An axis with more values than this is cut into equal strips, which spares sorting them.
const MOST_SORTED_VALUES: usize = 100_000;

/// One axis, cut into strips.
pub struct Strips {
    pub axis: ChartAxis,
    /// As fractions of the axis; one more than there are strips.
    pub edges: Vec<f64>,
    /// The lowest and the highest value that each strip holds.
    pub spans: Vec<[f64; 2]>,
    /// The strip of each of the axis's values; `None` if the strips are equal and the value itself tells.
    strip_by_index: Option<Vec<usize>>,
}

impl Strips {
    /// At most `most_strips`. Each holds equally many values, and ends half-way to the next value.
    pub fn new(table: &Table, swept: Abscissa, scale: Option<AxisScale>, most_strips: usize) -> Self {
        let len = table.grid.axes[swept.axis].len;
        let member = &table.grid.axes[swept.axis].members[swept.member];
        let axis = ChartAxis::of_member(member, len, scale);
        if len > MOST_SORTED_VALUES {
            let edges: Vec<f64> = (0..=most_strips).map(|edge| edge as f64 / most_strips as f64).collect();
            let spans = edges.windows(2).map(|ends| [axis.value_at(ends[0]), axis.value_at(ends[1])]).collect();
            return Self { axis, edges, spans, strip_by_index: None };
        }

        let mut rising: Vec<usize> = (0..len).collect();
        rising.sort_by(|&a, &b| member.number(a).total_cmp(&member.number(b)));
        let values_per_strip = len.div_ceil(most_strips);
        let mut strip_by_index = vec![0; len];
        for (rank, &index) in rising.iter().enumerate() {
            strip_by_index[index] = rank / values_per_strip;
        }

        let mut edges = vec![0.0];
        for rank in (values_per_strip..len).step_by(values_per_strip) {
            let below = axis.fraction(member.number(rising[rank - 1]));
            let above = axis.fraction(member.number(rising[rank]));
            edges.push((below + above) / 2.0);
        }
        edges.push(1.0);
        let span = |strip: &[usize]| [member.number(strip[0]), member.number(strip[strip.len() - 1])];
        let spans = rising.chunks(values_per_strip).map(span).collect();
        Self { axis, edges, spans, strip_by_index: Some(strip_by_index) }
    }

    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }

    /// The strip of the axis's `value`, which has this `index` in the grid.
    pub fn strip_of(&self, index: usize, value: f64) -> usize {
        match &self.strip_by_index {
            Some(strips) => strips[index],
            None => self.axis.slice_of(value, self.count()),
        }
    }
}

/// The cells of a heat map. They are numbered row by row, from the lowest y on.
pub struct HeatGrid {
    pub x: Strips,
    pub y: Strips,
}

impl HeatGrid {
    pub fn cell_count(&self) -> usize {
        self.x.count() * self.y.count()
    }

    pub fn cell(&self, x_strip: usize, y_strip: usize) -> usize {
        y_strip * self.x.count() + x_strip
    }
}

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
