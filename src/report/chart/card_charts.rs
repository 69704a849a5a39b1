//! The small charts on the cards of the set-up, which show curves that are in no table.

use super::figure::{CHART_WIDTH, PanelSize};
use super::panel::axis::{AxisSpan, ChartAxis, span_of};
use super::panel::frame::Frame;
use super::panel::legend::{legend, legend_within};
use super::panel::plot::PanelContent;
use super::panel::series::{Look, NamedCurve, Series, line_stroke, number_by_first_appearance};
use crate::evaluate::AxisScale;
use crate::report::drawing::Svg;

/// Lengths over the distance along a route. Both coordinates are in metres, and several curves get a legend.
pub fn chart_along_route(title: &str, caption: &str, curves: &[NamedCurve]) -> Svg {
    const SIZE: PanelSize = PanelSize { width: CHART_WIDTH, height: 190.0 };
    /// In metres. It gives a level curve an axis.
    const SMALLEST_MARGIN: f64 = 1e-4;

    let [distances, values] = spans(curves);
    let margin = (0.08 * values.length()).max(SMALLEST_MARGIN);
    let span = AxisSpan { low: values.low - margin, high: values.high + margin };
    let x_axis = ChartAxis::new("Along the route", "m", distances, AxisScale::Linear);
    let y_axis = ChartAxis::new(caption, "m", span, AxisScale::Linear);
    let series = lines(curves);
    let legend = legend(series.iter()).svg;
    let panel = PanelContent::plain(series).draw(Frame::new(x_axis, y_axis, SIZE, title)).svg;
    if curves.len() > 1 { panel.above(&legend) } else { panel }
}

/// Values over frequency on logarithmic axes. All values must lie above 0.
pub fn log_log_chart(caption: &str, unit: &str, curves: &[NamedCurve], width: f64) -> Svg {
    const HEIGHT: f64 = 250.0;
    /// The axis ends this factor beyond the values.
    const MARGIN_FACTOR: f64 = 1.5;
    /// It shows no values further below the largest, as a share of that.
    const DEEPEST: f64 = 1e-7;

    let [frequencies, values] = spans(curves);
    let span =
        AxisSpan { low: values.low.max(DEEPEST * values.high) / MARGIN_FACTOR, high: values.high * MARGIN_FACTOR };
    let x_axis = ChartAxis::new("Frequency", "Hz", frequencies, AxisScale::Log);
    let y_axis = ChartAxis::new(caption, unit, span, AxisScale::Log);
    let series = lines(curves);
    let legend = legend_within(width, "", series.iter()).svg;
    let frame = Frame::new(x_axis, y_axis, PanelSize { width, height: HEIGHT }, "");
    legend.above(&PanelContent::plain(series).draw(frame).svg)
}

/// The spans of the x values and of the y values.
fn spans(curves: &[NamedCurve]) -> [AxisSpan; 2] {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    [span_of(points().map(|&(x, _)| x)), span_of(points().map(|&(_, y)| y))]
}

/// Curves of one name share their colour and their entry in the legend.
fn lines(curves: &[NamedCurve]) -> Vec<Series> {
    let mut names = Vec::new();
    let mut series = Vec::new();
    for NamedCurve { name, points } in curves {
        let stroke = line_stroke(number_by_first_appearance(&mut names, name), 0);
        series.push(Series::single(name.clone(), Look::Line, stroke, points.clone()));
    }
    series
}
