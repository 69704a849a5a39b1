//! Draws one panel of curves.

use plotters::coord::CoordTranslate;

use super::frame::Frame;
use super::script_data::{PlotData, SeriesData};
use super::series::{DataPoint, Look, Series};
use crate::report::chart::figure::{Panel, SweepKey};
use crate::report::drawing::palette::{BAND_OPACITY, HALO_OPACITY, INK, MUTED};
use crate::report::drawing::{Align, Canvas, DrawingPoint, Svg, TextStyle, drawing_units};

/// A line of no more points than this shows each of them as a dot.
const MOST_DOTS_ON_LINE: usize = 20;

/// A curve of more points than this gets small dots. The radii are in pixels.
const MOST_LARGE_DOTS: usize = 100;
const LARGE_DOT_RADIUS: f64 = 2.8;
const SMALL_DOT_RADIUS: f64 = 1.6;
const HALO_DOT_RADIUS: f64 = 5.5;

/// What one panel shows.
pub struct PanelContent {
    pub key: SweepKey,
    pub series: Vec<Series>,
    pub mark: Option<DataPoint>,
    /// The x value from which line theory does not hold, and the panel is shaded.
    pub end_of_line_theory: Option<f64>,
}

impl PanelContent {
    /// A panel that belongs to no sweep, and has neither a ring nor a shade.
    pub fn plain(series: Vec<Series>) -> Self {
        Self { key: SweepKey::default(), series, mark: None, end_of_line_theory: None }
    }

    pub fn draw(mut self, frame: Frame) -> Panel {
        self.series.sort_by_key(|series| (depth_order(series.look), !series.is_noisy()));
        let mut has_ring = false;
        let svg = Svg::draw(frame.size.width, frame.size.height, |canvas| {
            frame.draw(canvas);
            if let Some(end) = self.end_of_line_theory {
                shade_beyond_line_theory(canvas, &frame, end);
            }
            let opacity = band_opacity(&self.series);
            canvas.within("svg", &clipping_attributes(&frame), |canvas| {
                for series in &self.series {
                    draw_series(canvas, &frame, series, opacity);
                }
            });
            has_ring = self.mark.is_some_and(|point| frame.mark_point(canvas, point, INK));
        });
        let data = PlotData {
            marked: self.series.iter().position(|series| series.has_mark),
            series: self.series.into_iter().map(SeriesData::from).collect(),
            ..PlotData::of(frame)
        };
        Panel { svg, key: self.key, data: Some(data), has_ring }
    }
}

/// Bands of several colours are paler, so that their edges and the lines show where they overlap.
fn band_opacity(series: &[Series]) -> f64 {
    let mut colours = series.iter().filter(|series| series.look == Look::Band).map(|band| band.stroke.colour);
    let first = colours.next();
    if colours.all(|colour| Some(colour) == first) { BAND_OPACITY } else { 0.55 * BAND_OPACITY }
}

/// Series with a higher number are drawn over those with a lower one.
fn depth_order(look: Look) -> u8 {
    match look {
        Look::Band | Look::Faint | Look::Halo => 0,
        Look::Line => 1,
        Look::Dots => 2,
        Look::Limit => 3,
    }
}

fn shade_beyond_line_theory(canvas: &mut Canvas, frame: &Frame, end: f64) {
    if end < frame.x.high {
        let (left, top) = frame.pixel_at_fractions(frame.x.fraction(end).max(0.0), 1.0);
        canvas.rectangle((left, top), (frame.right, frame.bottom), MUTED, 0.13);
        canvas.text("kh > 1", (frame.right - 4.0, top + 10.0), TextStyle::tick(Align::Right));
    }
}

/// The attributes of an inner `svg` element that cuts off the curves just outside the axes.
fn clipping_attributes(frame: &Frame) -> String {
    let (left, top) = drawing_units((frame.left - 4.0, frame.top - 1.0));
    let (right, bottom) = drawing_units((frame.right + 4.0, frame.bottom + 3.0));
    let width = right - left;
    let height = bottom - top;
    let place = format!("x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"");
    format!("class=\"curves\" {place} viewBox=\"{left} {top} {width} {height}\"")
}

/// Each series is one group, which the page's script can hide.
fn draw_series(canvas: &mut Canvas, frame: &Frame, series: &Series, band_opacity: f64) {
    let attributes = match series.look {
        Look::Faint => "class=\"series faint\" opacity=\"0.35\"",
        Look::Halo => &format!("class=\"series halo\" opacity=\"{HALO_OPACITY}\" stroke-linecap=\"round\""),
        _ => "class=\"series\"",
    };
    canvas.within("g", attributes, |canvas| {
        if let [lower, upper] = &series.curves[..] {
            let upper_pieces = unbroken_pieces(frame, &upper.points);
            for (mut outline, upper_piece) in unbroken_pieces(frame, &lower.points).into_iter().zip(upper_pieces) {
                outline.extend(upper_piece.into_iter().rev());
                canvas.fill(outline, series.stroke.colour, band_opacity);
            }
        }
        for curve in &series.curves {
            draw_curve(canvas, frame, series, &curve.points);
        }
    });
}

fn draw_curve(canvas: &mut Canvas, frame: &Frame, series: &Series, points: &[DataPoint]) {
    // No values lie between two words, so results over words are not joined.
    let is_joined = match series.look {
        Look::Dots => false,
        Look::Limit => true,
        Look::Line | Look::Faint | Look::Band | Look::Halo => frame.x.is_numeric(),
    };
    let is_short_line = series.look == Look::Line && points.len() <= MOST_DOTS_ON_LINE;
    let radius = match series.look {
        Look::Halo => HALO_DOT_RADIUS,
        _ if points.len() > MOST_LARGE_DOTS => SMALL_DOT_RADIUS,
        _ => LARGE_DOT_RADIUS,
    };
    for piece in unbroken_pieces(frame, points) {
        let has_line = is_joined && piece.len() > 1;
        if !has_line || is_short_line {
            canvas.dots(&piece, radius, series.stroke.colour);
        }
        if has_line {
            canvas.path(piece, series.stroke);
        }
    }
}

/// The pieces of a curve between its gaps, in drawing units. An angle that wraps around also leaves a gap.
///
/// Points outside the axes stay outside, since plotters' own series would pull them onto the border.
fn unbroken_pieces(frame: &Frame, points: &[DataPoint]) -> Vec<Vec<DrawingPoint>> {
    let coordinates = frame.coordinates();
    let can_wrap = frame.y.is_in_degrees();
    let mut pieces = Vec::new();
    for between_gaps in points.split(|&(_, y)| y == f64::INFINITY) {
        for unbroken in between_gaps.chunk_by(|a, b| !can_wrap || (a.1 - b.1).abs() <= 180.0) {
            let mut piece: Vec<DrawingPoint> = unbroken.iter().map(|point| coordinates.translate(point)).collect();
            piece.dedup();
            pieces.push(piece);
        }
    }
    pieces
}
