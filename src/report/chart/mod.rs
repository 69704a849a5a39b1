//! Tables as pictures: curves (`curves`), heat maps (`heat_map`), patterns over all directions (`pattern`) and
//! the distribution of the trials (`distribution`). All are made of the parts in `panel`.

mod card_charts;
mod curves;
mod distribution;
mod figure;
mod heat_map;
mod panel;
mod pattern;
mod revisions;

use std::io;

use crate::evaluate::OutputResult;

pub use card_charts::{chart_along_route, log_log_chart};
pub use figure::{CHART_WIDTH, Figure, Panel, PanelGroup};
pub use panel::axis::{AxisSpan, parameter_caption, span_of};
pub use panel::series::{DataPoint, NamedCurve};
pub use revisions::Revisions;

/// Points that one report's charts may have together. Each takes about 27 bytes, which keeps a report under 5 MB.
const MOST_POINTS_IN_REPORT: usize = 120_000;
const MOST_POINTS_IN_FIGURE: usize = 40_000;

impl Figure {
    /// The figure of one output. The outputs of a report share its points evenly.
    pub fn of(output: &OutputResult, outputs_in_report: usize) -> io::Result<Self> {
        let most_points = (MOST_POINTS_IN_REPORT / outputs_in_report).min(MOST_POINTS_IN_FIGURE);
        if !output.chart.views.is_empty() {
            pattern::figure(output, outputs_in_report)
        } else if output.chart.y.is_some() {
            heat_map::figure(output, most_points)
        } else if let Some(trial_axis) = distribution::trial_axis(output) {
            distribution::figure(output, trial_axis)
        } else {
            curves::figure(output, most_points)
        }
    }
}
