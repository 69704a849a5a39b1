//! The frame of a panel: its two axes with their grid, ticks and captions.

use std::ops::Range;

use plotters::coord::cartesian::Cartesian2d;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged};
use plotters::style::RGBColor;

use super::axis::ChartAxis;
use super::series::DataPoint;
use super::ticks::WIDEST_X_LABEL;
use crate::data::notation::round_to;
use crate::report::chart::figure::{CHART_WIDTH, PanelSize};
use crate::report::drawing::palette::{FINE_GRID, GRID, MUTED, hex};
use crate::report::drawing::{
    Align, Canvas, LABEL_SIZE, Point, Stroke, TICK_SIZE, TextStyle, UNITS_PER_PIXEL, drawing_units, shortened_to_fit,
    text_width,
};

/// Longer labels beside an axis are cut short.
const WIDEST_Y_LABEL: f64 = 120.0;

/// A long caption of the y axis shrinks to this size before it is cut short.
const SMALLEST_CAPTION_SIZE: f64 = 9.0;

pub const PEAK_RING_RADIUS: f64 = 5.0;

/// The axes of a panel, and the pixels at which they lie.
pub struct Frame {
    pub x: ChartAxis,
    pub y: ChartAxis,
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub size: PanelSize,
    title: String,
    y_ticks: Vec<f64>,
}

impl Frame {
    /// An empty `title` takes no room.
    pub fn new(x: ChartAxis, y: ChartAxis, size: PanelSize, title: &str) -> Self {
        let y_ticks = y.ticks_upwards(size.height - 50.0);
        // Wide panels leave the same room for most labels, so that their x axes line up below each other.
        let least_room = if size.width < CHART_WIDTH { 20.0 } else { 50.0 };
        let widest_label = y_ticks.iter().map(|&tick| text_width(&y.label(tick), TICK_SIZE)).fold(least_room, f64::max);
        Self {
            x,
            y,
            left: 28.0 + widest_label.min(WIDEST_Y_LABEL),
            top: if title.is_empty() { 10.0 } else { 26.0 },
            right: size.width - 20.0,
            bottom: size.height - 42.0,
            size,
            title: title.to_owned(),
            y_ticks,
        }
    }

    /// The pixel at these fractions of the axes.
    pub fn pixel_at_fractions(&self, x: f64, y: f64) -> Point {
        (self.left + x * (self.right - self.left), self.bottom + y * (self.top - self.bottom))
    }

    pub fn pixel(&self, (x, y): DataPoint) -> Point {
        self.pixel_at_fractions(self.x.fraction(x), self.y.fraction(y))
    }

    /// The map from data to drawing units.
    pub fn coordinates(&self) -> Cartesian2d<ChartAxis, ChartAxis> {
        let (left, top) = drawing_units((self.left, self.top));
        let (right, bottom) = drawing_units((self.right, self.bottom));
        Cartesian2d::new(self.x.clone(), self.y.clone(), (left..right, bottom..top))
    }

    /// The ticks of x and of y for when a page enlarges this panel, each as a fraction of its axis and a label.
    /// Those of y stay as they are if more of them would not fit beside the axis.
    pub fn ticks_when_enlarged(&self) -> Option<[Vec<(f64, String)>; 2]> {
        if self.size.width >= CHART_WIDTH {
            return None;
        }
        let large = Self::new(self.x.clone(), self.y.clone(), PanelSize::FULL_WIDTH, "");
        let fits = large.y_ticks.iter().all(|&tick| text_width(&self.y.label(tick), TICK_SIZE) < self.left - 22.0);
        let labelled = |axis: &ChartAxis, ticks: &[f64]| {
            ticks.iter().map(|&tick| (round_to(axis.fraction(tick), 4), axis.label(tick))).collect()
        };
        let x_ticks = self.x.ticks_across(large.right - large.left);
        Some([labelled(&self.x, &x_ticks), labelled(&self.y, if fits { &large.y_ticks } else { &self.y_ticks })])
    }

    /// Draws the grid, the ticks, the captions and the title.
    pub fn draw(&self, canvas: &mut Canvas) {
        let x_ticks = self.x.ticks_across(self.right - self.left);
        self.draw_grid(canvas, &self.x.fine_ticks(), &self.y.fine_ticks(), FINE_GRID);
        self.draw_grid(canvas, &x_ticks, &self.y_ticks, GRID);
        let axis_lines = [(self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)];
        canvas.line(&axis_lines, Stroke::solid(MUTED, 1.0));
        self.draw_tick_labels(canvas, &x_ticks);
        self.draw_captions(canvas);
        if !self.title.is_empty() {
            let title = shortened_to_fit(&self.title, self.size.width - self.left, LABEL_SIZE);
            canvas.text(&title, (self.left, 14.0), TextStyle::label(Align::Left));
        }
    }

    /// All lines go into one path, which keeps the file small.
    fn draw_grid(&self, canvas: &mut Canvas, x_ticks: &[f64], y_ticks: &[f64], colour: RGBColor) {
        let (left, top) = drawing_units((self.left, self.top));
        let (right, bottom) = drawing_units((self.right, self.bottom));
        let mut path = String::new();
        for &tick in x_ticks {
            let (x, _) = drawing_units(self.pixel((tick, 0.0)));
            path += &format!("M{x} {top}V{bottom}");
        }
        for &tick in y_ticks {
            let (_, y) = drawing_units(self.pixel((0.0, tick)));
            path += &format!("M{left} {y}H{right}");
        }
        canvas.insert(format!(
            "<path class=\"grid\" stroke=\"{}\" stroke-width=\"{UNITS_PER_PIXEL}\" d=\"{path}\"/>",
            hex(colour)
        ));
    }

    fn draw_tick_labels(&self, canvas: &mut Canvas, x_ticks: &[f64]) {
        canvas.within("g", "class=\"x-labels\"", |canvas| {
            for &tick in x_ticks {
                let label = shortened_to_fit(&self.x.label(tick), WIDEST_X_LABEL, TICK_SIZE);
                let (x, _) = self.pixel((tick, 0.0));
                let rightmost_centre = self.size.width - text_width(&label, TICK_SIZE) / 2.0;
                canvas.text(&label, (x.min(rightmost_centre), self.bottom + 12.0), TextStyle::tick(Align::Centre));
            }
        });
        canvas.within("g", "class=\"y-labels\"", |canvas| {
            for &tick in &self.y_ticks {
                let label = shortened_to_fit(&self.y.label(tick), WIDEST_Y_LABEL, TICK_SIZE);
                let (_, y) = self.pixel((0.0, tick));
                canvas.text(&label, (self.left - 5.0, y), TextStyle::tick(Align::Right));
            }
        });
    }

    fn draw_captions(&self, canvas: &mut Canvas) {
        let (middle_x, middle_y) = self.pixel_at_fractions(0.5, 0.5);
        let x_caption = shortened_to_fit(&self.x.caption(), self.right - self.left, LABEL_SIZE);
        canvas.text(&x_caption, (middle_x, self.bottom + 30.0), TextStyle::label(Align::Centre));

        let y_caption = self.y.caption();
        let fitting_size = LABEL_SIZE * (self.size.height - 30.0) / text_width(&y_caption, LABEL_SIZE);
        let size = fitting_size.clamp(SMALLEST_CAPTION_SIZE, LABEL_SIZE).floor();
        let style = TextStyle { size, ..TextStyle::label(Align::Upward) };
        canvas.text(&shortened_to_fit(&y_caption, self.size.height - 20.0, size), (10.0, middle_y), style);
    }

    /// Draws a ring around a point, unless the y axis leaves it out, and gives whether it has.
    pub fn mark_point(&self, canvas: &mut Canvas, point: DataPoint, colour: RGBColor) -> bool {
        let is_on_axis = (0.0..=1.0).contains(&self.y.fraction(point.1));
        if is_on_axis {
            canvas.within("g", "class=\"peak\"", |canvas| {
                canvas.ring(self.pixel(point), PEAK_RING_RADIUS, Stroke::solid(colour, 1.4));
            });
        }
        is_on_axis
    }
}

impl Ranged for ChartAxis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.fraction(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks(hint.max_num_points())
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}
