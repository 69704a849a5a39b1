//! One panel of curves.

use plotters::coord::cartesian::Cartesian2d;
use plotters::prelude::*;
use serde::Serialize;

use super::canvas::{Align, Canvas, Point, Stroke, TextStyle, ZOOM, fitted, text_width, units};
use super::palette::{FINE_GRID, GRID, INK, MUTED, hex};
use super::scale::ChartAxis;
use super::{Key, Panel};
use crate::data::notation::{number, round_to};

/// Curves of no more points than this show each of them.
const MOST_MARKED: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Line,
    /// One of many, behind their envelope.
    Faint,
    Dots,
    /// The area between two edges.
    Band,
}

#[derive(Clone)]
pub struct Series {
    /// Its entry in the legend.
    pub label: String,
    pub key: Key,
    pub look: Look,
    pub stroke: Stroke,
    /// One curve, or a band's two edges, each with its name.
    pub curves: Vec<(String, Vec<(f64, f64)>)>,
    /// A limit, which is no result.
    pub is_guide: bool,
}

impl Series {
    pub fn line(label: String, stroke: Stroke, points: Vec<(f64, f64)>) -> Self {
        Self {
            curves: vec![(label.clone(), points)],
            label,
            key: Key::default(),
            look: Look::Line,
            stroke,
            is_guide: false,
        }
    }

    /// Whether it is noise, which is drawn thin and behind the smooth curves.
    pub fn is_rough(&self) -> bool {
        let points = &self.curves[0].1;
        let turns =
            points.windows(3).filter(|three| (three[1].1 - three[0].1) * (three[2].1 - three[1].1) < 0.0).count();
        self.look == Look::Line && points.len() > 60 && 5 * turns > 2 * points.len()
    }
}

/// The axes of a panel and where they lie in it.
pub struct Frame {
    pub x: ChartAxis,
    pub y: ChartAxis,
    size: (f64, f64),
    top_left: Point,
    bottom_right: Point,
}

impl Frame {
    pub fn new(x: ChartAxis, y: ChartAxis, size: (f64, f64), has_title: bool) -> Self {
        let widest =
            Self::y_ticks(&y, size.1).into_iter().map(|tick| text_width(&y.label(tick), 11.5)).fold(20.0, f64::max);
        let (top_left, bottom_right) =
            ((28.0 + widest.min(120.0), if has_title { 26.0 } else { 10.0 }), (size.0 - 20.0, size.1 - 42.0));
        Self { x, y, size, top_left, bottom_right }
    }

    fn y_ticks(y: &ChartAxis, height: f64) -> Vec<f64> {
        y.ticks(((height - 50.0) / 32.0) as usize)
    }

    /// The pixel at these shares of the axes.
    pub fn at_shares(&self, x: f64, y: f64) -> Point {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        (left + x * (right - left), bottom + y * (top - bottom))
    }

    pub fn pixel(&self, (x, y): (f64, f64)) -> Point {
        self.at_shares(self.x.share(x), self.y.share(y))
    }

    /// A canvas with the grid, the ticks, the captions and a `title`.
    pub fn canvas(&self, title: &str) -> Canvas {
        let (mut canvas, (left, top), (right, bottom)) =
            (Canvas::new(self.size.0, self.size.1), self.top_left, self.bottom_right);
        let (x_ticks, y_ticks) = (self.x.ticks_across(right - left), Self::y_ticks(&self.y, self.size.1));
        for (xs, ys, colour) in [(&self.x.fine_ticks(), &self.y.fine_ticks(), FINE_GRID), (&x_ticks, &y_ticks, GRID)] {
            let upright = xs.iter().map(|&x| {
                format!("M{} {}V{}", units(self.pixel((x, 0.0))).0, units(self.top_left).1, units(self.bottom_right).1)
            });
            let level = ys.iter().map(|&y| {
                format!("M{} {}H{}", units(self.top_left).0, units(self.pixel((0.0, y))).1, units(self.bottom_right).0)
            });
            canvas.raw(&format!(
                "<path stroke=\"{}\" stroke-width=\"{ZOOM}\" d=\"{}\"/>",
                hex(colour),
                upright.chain(level).collect::<String>()
            ));
        }
        canvas.line(&[(left, top), (left, bottom), (right, bottom)], Stroke::solid(MUTED, 1.0));
        for tick in x_ticks {
            let label = fitted(&self.x.label(tick), 150.0, 11.5);
            let x = self.pixel((tick, 0.0)).0.min(self.size.0 - text_width(&label, 11.5) / 2.0);
            canvas.text(&label, (x, bottom + 12.0), TextStyle::tick(Align::Centre));
        }
        for tick in y_ticks {
            canvas.text(
                &fitted(&self.y.label(tick), 120.0, 11.5),
                (left - 5.0, self.pixel((0.0, tick)).1),
                TextStyle::tick(Align::Right),
            );
        }
        let middle = self.at_shares(0.5, 0.5);
        canvas.text(
            &fitted(&self.x.caption(), right - left, 12.5),
            (middle.0, bottom + 30.0),
            TextStyle::label(Align::Centre),
        );
        let size = (12.5 * (self.size.1 - 30.0) / text_width(&self.y.caption(), 12.5)).clamp(9.0, 12.5).floor();
        canvas.text(
            &fitted(&self.y.caption(), self.size.1 - 20.0, size),
            (10.0, middle.1),
            TextStyle { size, ..TextStyle::label(Align::Upward) },
        );
        if !title.is_empty() {
            canvas.text(&fitted(title, self.size.0 - left, 12.5), (left, 14.0), TextStyle::label(Align::Left));
        }
        canvas
    }

    /// Rings the peak if it is on the chart.
    pub fn mark(&self, canvas: &mut Canvas, peak: (f64, f64), colour: RGBColor) {
        if (0.0..=1.0).contains(&self.y.share(peak.1)) {
            canvas
                .within("g", "class=\"peak\"", |canvas| canvas.ring(self.pixel(peak), 5.0, Stroke::solid(colour, 1.4)));
        }
    }

    fn coordinates(&self) -> Cartesian2d<ChartAxis, ChartAxis> {
        let ((left, top), (right, bottom)) = (units(self.top_left), units(self.bottom_right));
        Cartesian2d::new(self.x.clone(), self.y.clone(), (left..right, bottom..top))
    }

    /// The stretches of a curve between its gaps. An angle that wraps around also leaves a gap.
    fn stretches<'a>(&self, points: &'a [(f64, f64)]) -> impl Iterator<Item = &'a [(f64, f64)]> {
        let wraps = self.y.unit == "°";
        let joined = points
            .split(|point| point.1 == f64::INFINITY)
            .flat_map(move |part| part.chunk_by(move |a, b| !wraps || (a.1 - b.1).abs() <= 180.0));
        joined.filter(|part| !part.is_empty())
    }

    fn draw(&self, canvas: &mut Canvas, series: &Series) {
        let (coordinates, colour) = (self.coordinates(), series.stroke.colour);
        // plotters would pull points outside the axes onto the border; they are cut off by the enclosing element instead.
        let mapped = |points: &[(f64, f64)]| -> Vec<(i32, i32)> {
            let mut mapped: Vec<_> = points.iter().map(|point| coordinates.translate(point)).collect();
            mapped.dedup();
            mapped
        };
        if let [(_, lower), (_, upper)] = &series.curves[..] {
            for (lower, upper) in self.stretches(lower).zip(self.stretches(upper)) {
                let outline: Vec<_> = mapped(lower).into_iter().chain(mapped(upper).into_iter().rev()).collect();
                canvas.layer(|area| area.draw(&Polygon::new(outline, colour.mix(0.2).filled())));
            }
        }
        let stroke = series.stroke;
        for (_, points) in &series.curves {
            let is_marked = series.look == Look::Line && points.len() <= MOST_MARKED && !series.is_guide;
            for stretch in self.stretches(points).map(mapped) {
                if series.look == Look::Dots
                    || !self.x.words.is_empty() && !series.is_guide
                    || stretch.len() == 1
                    || is_marked
                {
                    let radius = if points.len() > 100 { 16 } else { 28 };
                    canvas.layer(|area| {
                        stretch.iter().try_for_each(|&point| area.draw(&Circle::new(point, radius, colour.filled())))
                    });
                }
                if series.look != Look::Dots
                    && (self.x.words.is_empty() || series.is_guide)
                    && stretch.len() > 1
                    && stroke.width > 0.0
                {
                    canvas.stroked(stroke, |canvas, style| {
                        canvas.layer(|area| area.draw(&PathElement::new(stretch, style)))
                    });
                }
            }
        }
    }

    /// The panel of `series`. From the x value `doubtful` on it is shaded.
    pub fn panel(
        self,
        key: Key,
        title: &str,
        mut series: Vec<Series>,
        peak: Option<(f64, f64)>,
        doubtful: Option<f64>,
    ) -> Panel {
        let mut canvas = self.canvas(title);
        if let Some(from) = doubtful.filter(|&from| from < self.x.high) {
            let corner = self.at_shares(self.x.share(from).max(0.0), 1.0);
            canvas.rectangle(corner, self.bottom_right, MUTED, 0.13);
            canvas.text("kh > 1", (self.bottom_right.0 - 4.0, corner.1 + 10.0), TextStyle::tick(Align::Right));
        }
        series.sort_by_key(|series| {
            (series.is_guide, series.look == Look::Dots, series.look == Look::Line, !series.is_rough())
        });
        let ((left, top), (right, bottom)) = (
            units((self.top_left.0 - 4.0, self.top_left.1 - 1.0)),
            units((self.bottom_right.0 + 4.0, self.bottom_right.1 + 3.0)),
        );
        let (width, height) = (right - left, bottom - top);
        let window = format!(
            "class=\"curves\" x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" viewBox=\"{left} {top} {width} {height}\""
        );
        canvas.within("svg", &window, |canvas| {
            for series in &series {
                let attributes = if series.look == Look::Faint {
                    "class=\"series faint\" opacity=\"0.35\""
                } else {
                    "class=\"series\""
                };
                canvas.within("g", attributes, |canvas| self.draw(canvas, series));
            }
        });
        peak.into_iter().for_each(|peak| self.mark(&mut canvas, peak, INK));
        let area = [units(self.top_left), units(self.bottom_right)];
        let series = series.into_iter().map(SeriesData::from).collect();
        Panel { svg: canvas.finish(), key, data: Some(Data { area, x: self.x, y: self.y, series }) }
    }
}

/// The panel for the page's script; `series` are in the order of their elements.
#[derive(Serialize)]
pub struct Data {
    area: [(i32, i32); 2],
    x: ChartAxis,
    y: ChartAxis,
    pub series: Vec<SeriesData>,
}

#[derive(Serialize)]
pub struct SeriesData {
    label: String,
    pub key: Key,
    colour: String,
    guide: bool,
    /// Each name with its x and y values in turn, set apart by spaces.
    curves: Vec<(String, String)>,
}

impl From<Series> for SeriesData {
    fn from(series: Series) -> Self {
        let listed = |(name, points): (String, Vec<(f64, f64)>)| {
            let numbers: Vec<String> = points.iter().flat_map(|&(x, y)| [compact(x, 7), compact(y, 4)]).collect();
            (name, numbers.join(" "))
        };
        let curves = series.curves.into_iter().map(listed).collect();
        Self { label: series.label, key: series.key, colour: hex(series.stroke.colour), guide: series.is_guide, curves }
    }
}

/// So many `digits`, with trailing zeros as an exponent.
fn compact(value: f64, digits: usize) -> String {
    let text = number(round_to(value, digits));
    let zeros = text.len() - text.trim_end_matches('0').len();
    if zeros > 2 && !text.contains(['.', 'e']) { format!("{}e{zeros}", text.trim_end_matches('0')) } else { text }
}
