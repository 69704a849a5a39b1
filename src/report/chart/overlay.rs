//! Limits and measured data, which are drawn over a table's own curves.

use plotters::style::RGBColor;

use super::canvas::Stroke;
use super::curves::thinned;
use super::palette::{CURVES, DASHED, DASHES, INK, LIMIT};
use super::scale::ChartAxis;
use super::series::{DataPoint, Look, Series};
use super::sweep_key::SweepKey;
use crate::evaluate::{Overlay, OverlayKind};
use crate::grid::Grid;

pub const LIMIT_STROKE: Stroke = Stroke { colour: LIMIT, width: 2.0, dashes: DASHED };
const MEASURED_COLOURS: [RGBColor; 4] = [INK, CURVES[3], CURVES[4], CURVES[5]];
/// With the dash patterns, these tell the lines of a swept limit apart.
const LIMIT_COLOURS: [RGBColor; 4] = [LIMIT, INK, CURVES[3], CURVES[4]];
const LIMIT_DASHES: &[&[f64]] = DASHES.split_at(1).1;
const MOST_MEASURED_BUCKETS: usize = 400;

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
