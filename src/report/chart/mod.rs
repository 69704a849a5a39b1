//! Tables as pictures: curves (`layout`), heat maps (`heat`), patterns over all directions (`sphere`) and the
//! distribution of the trials (`distribution`).

mod arrangement;
pub mod canvas;
mod card_charts;
mod column_shape;
mod curves;
mod distribution;
mod figure;
mod frame;
mod heat;
mod heat_panel;
mod layout;
mod legend;
mod lobes;
mod network;
mod one_trial;
mod overlay;
pub mod palette;
mod plot;
mod polar_cuts;
mod revisions;
mod scale;
mod script_data;
mod series;
mod size;
mod sphere;
mod sphere_pattern;
mod strips;
mod styling;
mod sweep_key;
mod ticks;

use std::io;

use crate::evaluate::{Content, OutputResult};
pub use card_charts::{chart_along_route, log_log_chart};
pub use figure::{Figure, Panel, PanelGroup};
pub use revisions::Revisions;
pub use scale::{AxisSpan, parameter_caption, span_of};
pub use series::{DataPoint, NamedCurve};
pub use size::CHART_WIDTH;

/// Points that one report's charts may have together. Each takes about 27 bytes, which keeps a report under 5 MB.
const MOST_POINTS_IN_REPORT: usize = 120_000;
const MOST_POINTS_IN_FIGURE: usize = 40_000;

impl Figure {
    /// The figure of one output. The outputs of a report share its points evenly.
    pub fn of(output: &OutputResult, outputs_in_report: usize) -> io::Result<Self> {
        let most_points = (MOST_POINTS_IN_REPORT / outputs_in_report).min(MOST_POINTS_IN_FIGURE);
        if !output.chart.views.is_empty() {
            sphere::figure(output, outputs_in_report)
        } else if output.chart.y.is_some() {
            heat::figure(output, most_points)
        } else if let Some(trial_axis) = distribution::trial_axis(output) {
            distribution::figure(output, trial_axis)
        } else if let Some(network) = network::NetworkChart::of(output) {
            let mut figure = layout::figure(output, &network.table, &network.plan, most_points)?;
            figure.notes.extend(network.note.map(String::from));
            Ok(figure)
        } else if matches!(output.content, Content::Spread { trials: 1 }) {
            layout::figure(output, &one_trial::without_bands(&output.charted), &output.chart, most_points)
        } else {
            layout::figure(output, &output.charted, &output.chart, most_points)
        }
    }
}
