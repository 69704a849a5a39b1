//! One curve before and after a change, for the page that compares two results.

use super::canvas::Stroke;
use super::curves::thinned;
use super::figure::PanelGroup;
use super::frame::Frame;
use super::legend::legend;
use super::palette::{CURVES, DASHED, MUTED};
use super::plot::PanelContent;
use super::scale::{AxisRequest, ChartAxis, scale_for_samples, span_of};
use super::series::{DataPoint, Look, Series};
use super::size::PanelSize;
use super::sweep_key::SweepKey;
use crate::evaluate::Column;

const OLD_STROKE: Stroke = Stroke { colour: MUTED, width: 1.7, dashes: DASHED };
const NEW_STROKE: Stroke = Stroke::solid(CURVES[0], 1.7);
const MOST_BUCKETS: usize = 500;

/// One panel with the old and the new curve of a column.
pub fn old_and_new(
    (x_caption, x_unit): (&str, &str),
    column: &Column,
    title: &str,
    [old, new]: [Vec<DataPoint>; 2],
    half_width: bool,
) -> PanelGroup {
    let x_values: Vec<f64> = old.iter().chain(&new).map(|&(x, _)| x).collect();
    let x_span = span_of(x_values.iter().copied());
    let x_axis = ChartAxis::new(x_caption, x_unit, x_span, scale_for_samples(&x_values, x_span));
    let series = vec![
        Series::single("old".into(), Look::Line, OLD_STROKE, thinned(&old, &x_axis, MOST_BUCKETS)),
        Series::single("new".into(), Look::Line, NEW_STROKE, thinned(&new, &x_axis, MOST_BUCKETS)),
    ];
    let y_axis = ChartAxis::of_values(column, series.iter().flat_map(Series::y_values), AxisRequest::default());
    let legend = legend(series.iter());
    let size = if half_width { PanelSize::HALF_WIDTH } else { PanelSize::FULL_WIDTH };
    let content = PanelContent { key: SweepKey::default(), series, peak: None, end_of_line_theory: None };
    let panel = content.draw(Frame::new(x_axis, y_axis, size, title));
    PanelGroup { legend, panels: vec![panel] }
}
