//! The distribution function of an output over its trials, where a line over their numbers would say nothing.

use std::io;

use super::curves::columns_by_y_axis;
use super::figure::{Figure, PanelGroup, PanelSize, SweepKey, swept_axes};
use super::panel::axis::{AxisRequest, AxisSpan, ChartAxis};
use super::panel::frame::Frame;
use super::panel::legend::legend;
use super::panel::plot::PanelContent;
use super::panel::series::{DataPoint, LIMIT_STROKE, Look, Series, line_stroke, tell_limit_apart};
use crate::evaluate::{AxisScale, OutputResult, OverlayKind, Table};
use crate::scenario::TRIAL;

/// More steps would not be seen.
const MOST_STEPS: usize = 500;
const MOST_COMBINATIONS: usize = 12;

/// The axis of the trials, if the chart is to show their distribution.
pub fn trial_axis(output: &OutputResult) -> Option<usize> {
    let grid = &output.charted.grid;
    let axis = grid.axes.iter().position(|axis| axis.name == TRIAL && axis.len > 1)?;
    let combinations = grid.rows() / grid.axes[axis].len;
    let is_wanted = match output.chart.x {
        // The other members are the draws, which a scenario may ask to plot against.
        Some(x) if x.axis == axis => x.member == 0 && combinations <= MOST_COMBINATIONS,
        _ => combinations == 1,
    };
    is_wanted.then_some(axis)
}

pub fn figure(output: &OutputResult, trial_axis: usize) -> io::Result<Figure> {
    let swept = swept_axes(&output.charted.grid, &[trial_axis]);
    let mut figure = Figure::default();
    for columns in columns_by_y_axis(&output.charted) {
        let mut series = distributions(&output.charted, &swept, &columns)?;
        series.extend(limits(output, &swept, &columns));
        let values = series.iter().flat_map(|series| &series.curves[0].points).map(|&(value, _)| value);
        let x_axis = ChartAxis::of_values(&output.charted.columns[columns[0]], values, AxisRequest::default());
        let y_axis =
            ChartAxis::new("Trials at or below (%)", "", AxisSpan { low: 0.0, high: 100.0 }, AxisScale::Linear);
        let legend = Some(legend(series.iter()));
        let content = PanelContent::plain(series);
        let panel = content.draw(Frame::new(x_axis, y_axis, PanelSize::FULL_WIDTH, ""));
        figure.groups.push(PanelGroup { legend, panels: vec![panel] });
    }
    Ok(figure)
}

/// One for each of the `columns` in each combination of the `swept` axes.
fn distributions(table: &Table, swept: &[usize], columns: &[usize]) -> io::Result<Vec<Series>> {
    let grid = &table.grid;
    let mut series = Vec::new();
    for &column in columns {
        let mut samples = vec![Vec::new(); grid.restricted(swept).rows()];
        table.scan(|_, indices, values| samples[grid.combination(indices, swept)].push(values[column]))?;
        for (combination, sample) in samples.into_iter().enumerate() {
            let mut label = table.columns[column].in_words();
            if !swept.is_empty() {
                label += &format!(", {}", SweepKey::of(grid, swept, combination).label());
            }
            series.push(Series::single(label, Look::Line, line_stroke(series.len(), 0), staircase(sample)));
        }
    }
    Ok(series)
}

/// In percent. Infinite values count, but have no step.
fn staircase(mut sample: Vec<f64>) -> Vec<DataPoint> {
    sample.sort_by(f64::total_cmp);
    let percent = |trials: usize| 100.0 * trials as f64 / sample.len() as f64;
    let mut below = 0;
    let mut points = Vec::new();
    for step in sample.chunks(sample.len().div_ceil(MOST_STEPS)) {
        points.push((step[0], percent(below)));
        below += step.len();
        points.push((step[step.len() - 1], percent(below)));
    }
    points.retain(|(value, _)| value.is_finite());
    points
}

/// An upright line for each limit that is one level.
fn limits(output: &OutputResult, swept: &[usize], columns: &[usize]) -> Vec<Series> {
    let mut series = Vec::new();
    for overlay in &output.chart.overlays {
        if overlay.kind == OverlayKind::Limit
            && columns.contains(&overlay.column)
            && let Some(&(_, level)) = overlay.points.first()
            && overlay.points.iter().all(|point| point.1 == level)
        {
            let points = vec![(level, 0.0), (level, 100.0)];
            let mut limit = Series::single(overlay.label.clone(), Look::Limit, LIMIT_STROKE, points);
            tell_limit_apart(&mut limit, &overlay.conditions, &output.charted.grid, swept);
            series.push(limit);
        }
    }
    series
}
