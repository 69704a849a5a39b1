//! A flat chart of lengths over the distance along a route, for a card.

use super::canvas::Svg;
use super::frame::Frame;
use super::legend::legend;
use super::plot::PanelContent;
use super::scale::{AxisSpan, ChartAxis, span_of};
use super::series::{Look, NamedCurve, Series};
use super::size::{CHART_WIDTH, PanelSize};
use super::styling::line_stroke;
use crate::evaluate::AxisScale;

const SIZE: PanelSize = PanelSize { width: CHART_WIDTH, height: 190.0 };
/// In metres. It gives a level curve an axis.
const SMALLEST_MARGIN: f64 = 1e-4;

/// Both coordinates are in metres. Several curves get a legend.
pub fn chart_along_route(title: &str, caption: &str, curves: Vec<NamedCurve>) -> Svg {
    let distances = span_of(curves.iter().flat_map(|curve| &curve.points).map(|&(x, _)| x));
    let mut series = Vec::new();
    for (number, curve) in curves.into_iter().enumerate() {
        series.push(Series::single(curve.name, Look::Line, line_stroke(number, 0), curve.points));
    }
    let values = span_of(series.iter().flat_map(Series::y_values));
    let margin = (0.08 * values.length()).max(SMALLEST_MARGIN);
    let span = AxisSpan { low: values.low - margin, high: values.high + margin };
    let x_axis = ChartAxis::new("Along the route", "m", distances, AxisScale::Linear);
    let y_axis = ChartAxis::new(caption, "m", span, AxisScale::Linear);

    let legend = (series.len() > 1).then(|| legend(series.iter()).svg);
    let content = PanelContent::plain(series);
    let panel = content.draw(Frame::new(x_axis, y_axis, SIZE, title)).svg;
    match legend {
        Some(legend) => panel.above(&legend),
        None => panel,
    }
}
