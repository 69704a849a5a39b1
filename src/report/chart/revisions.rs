//! One curve before and after a change, for the page that compares two results.

use super::figure::{PanelGroup, PanelSize};
use super::panel::axis::{AxisRequest, ChartAxis, parameter_caption, scale_for_samples, span_of};
use super::panel::frame::Frame;
use super::panel::legend::legend;
use super::panel::plot::PanelContent;
use super::panel::series::{DataPoint, LIMIT_STROKE, Look, Series, clipped};
use super::panel::thinning::thinned;
use crate::evaluate::{AxisScale, Column};
use crate::report::drawing::Stroke;
use crate::report::drawing::palette::{CURVES, DASHED, DOTTED, MUTED};

const OLD_STROKE: Stroke = Stroke { colour: MUTED, width: 1.7, dashes: DASHED };
const NEW_STROKE: Stroke = Stroke::solid(CURVES[0], 1.7);
const OLD_LIMIT_STROKE: Stroke = Stroke { colour: MUTED, width: 1.2, dashes: DOTTED };

const MOST_BUCKETS: usize = 500;

/// One curve in two revisions.
pub struct Revisions {
    pub x_name: String,
    pub x_unit: String,
    pub column: Column,
    /// The values that the other axes have along the curve, in words.
    pub title: String,
    /// Those of the x axis and of the values in the new report. A result folder need not tell them.
    pub scales: [Option<AxisScale>; 2],
    pub old: Vec<DataPoint>,
    pub new: Vec<DataPoint>,
    pub limits: Vec<Vec<DataPoint>>,
    /// Those that the new revision no longer has.
    pub old_limits: Vec<Vec<DataPoint>>,
}

impl Revisions {
    /// A panel for each curve, and one legend for all.
    pub fn draw_all(all: &[Self]) -> PanelGroup {
        let size = if all.len() > 1 { PanelSize::HALF_WIDTH } else { PanelSize::FULL_WIDTH };
        let contents: Vec<_> = all.iter().map(|revisions| revisions.content(size)).collect();
        let legend = Some(legend(contents.iter().flat_map(|(content, _)| &content.series)));
        PanelGroup { legend, panels: contents.into_iter().map(|(content, frame)| content.draw(frame)).collect() }
    }

    fn content(&self, size: PanelSize) -> (PanelContent, Frame) {
        let x_values: Vec<f64> = self.old.iter().chain(&self.new).map(|&(x, _)| x).collect();
        let x_span = span_of(x_values.iter().copied());
        let x_scale = self.scales[0].unwrap_or(scale_for_samples(&x_values, x_span));
        let x_axis = ChartAxis::new(&parameter_caption(&self.x_name), &self.x_unit, x_span, x_scale);
        let mut series = vec![
            Series::single("old".into(), Look::Line, OLD_STROKE, thinned(&self.old, &x_axis, MOST_BUCKETS)),
            Series::single("new".into(), Look::Line, NEW_STROKE, thinned(&self.new, &x_axis, MOST_BUCKETS)),
        ];
        for (label, stroke, lines) in
            [("old limit", OLD_LIMIT_STROKE, &self.old_limits), ("limit", LIMIT_STROKE, &self.limits)]
        {
            series.extend(
                lines.iter().map(|line| Series::single(label.into(), Look::Limit, stroke, clipped(line, &x_axis))),
            );
        }
        let request = AxisRequest { scale: self.scales[1], ..AxisRequest::default() };
        let y_axis = ChartAxis::of_values(&self.column, series.iter().flat_map(Series::y_values), request);
        let content = PanelContent::plain(series);
        (content, Frame::new(x_axis, y_axis, size, &self.title))
    }
}
