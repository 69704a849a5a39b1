//! A small chart over frequency with logarithmic axes, for a card.

use super::canvas::Svg;
use super::frame::Frame;
use super::legend::legend_within;
use super::plot::PanelContent;
use super::scale::{AxisSpan, ChartAxis, span_of};
use super::series::{Look, NamedCurve, Series};
use super::size::PanelSize;
use super::styling::line_stroke;
use crate::evaluate::AxisScale;

/// In pixels.
const HEIGHT: f64 = 250.0;
/// The axis ends this factor beyond the values.
const MARGIN_FACTOR: f64 = 1.5;
/// It shows no values further below the largest, as a share of that.
const DEEPEST: f64 = 1e-7;

/// All values must lie above 0. Curves of one name share their colour and their entry in the legend.
pub fn log_log_chart(caption: &str, unit: &str, curves: &[NamedCurve], width: f64) -> Svg {
    let frequencies = span_of(curves.iter().flat_map(|curve| &curve.points).map(|&(x, _)| x));
    let mut names: Vec<String> = Vec::new();
    let mut series = Vec::new();
    for NamedCurve { name, points } in curves {
        let colour_number = names.iter().position(|known| known == name).unwrap_or(names.len());
        if colour_number == names.len() {
            names.push(name.clone());
        }
        series.push(Series::single(name.clone(), Look::Line, line_stroke(colour_number, 0), points.clone()));
    }
    let values = span_of(series.iter().flat_map(Series::y_values));
    let span =
        AxisSpan { low: values.low.max(DEEPEST * values.high) / MARGIN_FACTOR, high: values.high * MARGIN_FACTOR };
    let x_axis = ChartAxis::new("Frequency", "Hz", frequencies, AxisScale::Log);
    let y_axis = ChartAxis::new(caption, unit, span, AxisScale::Log);

    let legend = legend_within(width, "", series.iter()).svg;
    let content = PanelContent::plain(series);
    let panel = content.draw(Frame::new(x_axis, y_axis, PanelSize { width, height: HEIGHT }, "")).svg;
    legend.above(&panel)
}
