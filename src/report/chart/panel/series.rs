//! A series is what one entry of a legend stands for: a line, a set of dots, a band, a limit or measured data.

use plotters::style::RGBColor;

use super::axis::ChartAxis;
use super::thinning::thinned;
use crate::evaluate::{Overlay, OverlayKind};
use crate::grid::Grid;
use crate::report::chart::figure::SweepKey;
use crate::report::drawing::Stroke;
use crate::report::drawing::palette::{CURVES, DASHED, DASHES, INK, LIMIT};

const LINE_WIDTH: f64 = 1.7;

pub const LIMIT_STROKE: Stroke = Stroke { colour: LIMIT, width: 2.0, dashes: DASHED };
const MEASURED_COLOURS: [RGBColor; 4] = [INK, CURVES[3], CURVES[4], CURVES[5]];
/// With the dash patterns, these tell the lines of a swept limit apart.
const LIMIT_COLOURS: [RGBColor; 4] = [LIMIT, INK, CURVES[3], CURVES[4]];
const LIMIT_DASHES: &[&[f64]] = DASHES.split_at(1).1;
const MOST_MEASURED_BUCKETS: usize = 400;

/// An x and a y value, in the units of the chart's axes.
pub type DataPoint = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Line,
    /// One of many lines, behind their envelope.
    Faint,
    Dots,
    /// The area between two edges.
    Band,
    /// A line that shows a limit instead of a result.
    Limit,
    /// A wide, pale stroke behind those parts of a line that are remarkable.
    Halo,
}

pub struct NamedCurve {
    pub name: String,
    /// By rising x. A y of plus infinity is a gap.
    pub points: Vec<DataPoint>,
}

pub struct Series {
    /// Its entry in the legend.
    pub label: String,
    pub key: SweepKey,
    pub look: Look,
    pub stroke: Stroke,
    /// One curve, or a band's lower and upper edge.
    pub curves: Vec<NamedCurve>,
    /// Whether the marked point of its panel lies on it.
    pub has_mark: bool,
}

impl Series {
    /// A series of one curve.
    pub fn single(label: String, look: Look, stroke: Stroke, points: Vec<DataPoint>) -> Self {
        let curves = vec![NamedCurve { name: label.clone(), points }];
        Self { label, key: SweepKey::default(), look, stroke, curves, has_mark: false }
    }

    pub fn y_values(&self) -> impl Iterator<Item = f64> {
        self.curves.iter().flat_map(|curve| &curve.points).map(|&(_, y)| y)
    }

    /// Whether it is a long line that turns at more than two in five points. Such a line is drawn thin, and behind
    /// the smooth ones.
    pub fn is_noisy(&self) -> bool {
        let points = &self.curves[0].points;
        matches!(self.look, Look::Line | Look::Limit) && points.len() > 60 && 5 * count_turns(points) > 2 * points.len()
    }
}

/// How often a curve changes between rising and falling.
fn count_turns(points: &[DataPoint]) -> usize {
    let mut turns = 0;
    for neighbours in points.windows(3) {
        let rise_before = neighbours[1].1 - neighbours[0].1;
        let rise_after = neighbours[2].1 - neighbours[1].1;
        if rise_before * rise_after < 0.0 {
            turns += 1;
        }
    }
    turns
}

/// Numbers things as they first appear, which is how they get their colours. `seen` holds the earlier ones.
pub fn number_by_first_appearance<T: PartialEq>(seen: &mut Vec<T>, thing: T) -> usize {
    seen.iter().position(|earlier| *earlier == thing).unwrap_or_else(|| {
        seen.push(thing);
        seen.len() - 1
    })
}

/// When the colours run out, they are used again with the next dash pattern.
pub fn line_stroke(colour_number: usize, dash_number: usize) -> Stroke {
    let round = colour_number / CURVES.len();
    Stroke {
        colour: CURVES[colour_number % CURVES.len()],
        width: LINE_WIDTH,
        dashes: DASHES[(dash_number + round) % DASHES.len()],
    }
}

/// The series of the overlay that has this `number` in its chart. Measured data are thinned to `most_buckets`.
pub fn overlay_series(overlay: &Overlay, number: usize, x_axis: &ChartAxis, most_buckets: usize) -> Series {
    let label = overlay.label.clone();
    match overlay.kind {
        OverlayKind::Measured => {
            let colour = MEASURED_COLOURS[number % MEASURED_COLOURS.len()];
            let points = thinned(&overlay.points, x_axis, most_buckets.min(MOST_MEASURED_BUCKETS));
            Series::single(label, Look::Dots, Stroke::solid(colour, 1.0), points)
        }
        OverlayKind::Limit => Series::single(label, Look::Limit, LIMIT_STROKE, clipped(&overlay.points, x_axis)),
    }
}

/// Gives one line of a swept `limit` a label and a look of its own, by its values on the `axes` that share its panel.
/// It has the `conditions` of its overlay. Returns the combination of the `axes` that it judges, if that is only one.
pub fn tell_limit_apart(
    limit: &mut Series,
    conditions: &[(usize, usize)],
    grid: &Grid,
    axes: &[usize],
) -> Option<usize> {
    let mut own_axes = Vec::new();
    let mut indices = vec![0; grid.axes.len()];
    for &axis in axes {
        if let Some(&(_, index)) = conditions.iter().find(|(conditioned, _)| *conditioned == axis) {
            own_axes.push(axis);
            indices[axis] = index;
        }
    }
    if own_axes.is_empty() || grid.restricted(&own_axes).rows() > LIMIT_COLOURS.len() * LIMIT_DASHES.len() {
        return None;
    }
    let number = grid.combination(&indices, &own_axes);
    limit.key = SweepKey::of(grid, &own_axes, number);
    limit.label += &format!(", {}", limit.key.label());
    limit.stroke.colour = LIMIT_COLOURS[number / LIMIT_DASHES.len()];
    limit.stroke.dashes = LIMIT_DASHES[number % LIMIT_DASHES.len()];
    (own_axes.len() == axes.len()).then_some(number)
}

/// The part of a limit line that lies within the x axis.
pub fn clipped(corners: &[DataPoint], x_axis: &ChartAxis) -> Vec<DataPoint> {
    let mut points = Vec::new();
    for pair in corners.windows(2) {
        let segment = [pair[0], pair[1]];
        let [start, end] = segment;
        if end.0 >= x_axis.low && start.0 <= x_axis.high {
            points.push(moved_onto_axis(start, segment, x_axis));
            points.push(moved_onto_axis(end, segment, x_axis));
        }
    }
    points.dedup();
    points
}

/// A corner beyond the axis moves along its segment to where that leaves the chart.
fn moved_onto_axis((x, y): DataPoint, segment: [DataPoint; 2], x_axis: &ChartAxis) -> DataPoint {
    let [(x0, y0), (x1, y1)] = segment;
    let inside = x.clamp(x_axis.low, x_axis.high);
    if inside == x || y0 == y1 {
        return (inside, y);
    }
    (inside, y0 + (y1 - y0) * (inside - x0) / (x1 - x0))
}
