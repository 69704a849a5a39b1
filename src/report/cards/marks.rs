//! The symbols of sources, clamps and monitors on the drawing of a line, and their key.

use std::f64::consts::PI;

use plotters::style::RGBColor;

use crate::numerics::vector::Vector;
use crate::report::drawing::palette::{CURVES, INK, PAPER};
use crate::report::drawing::{
    Align, Canvas, LegendRows, Point, Stroke, Svg, TICK_SIZE, TextStyle, shortened_to_fit, text_width,
};

/// All these sizes are in pixels.
pub const MARK_RADIUS: f64 = 6.0;
const GROWTH_BEHIND: f64 = 2.5;
const KEY_ROW_HEIGHT: f64 = 19.0;
const WIDEST_KEY_LABEL: f64 = 220.0;

/// No more marks at one place are told apart by their size.
const MOST_LAYERS: usize = 3;

/// One for each environment. The colour of a wire is not among them.
const COLOURS: [RGBColor; 6] = [CURVES[0], CURVES[2], CURVES[3], CURVES[6], CURVES[5], CURVES[7]];

#[derive(Clone, PartialEq)]
pub struct Mark {
    pub kind: MarkKind,
    pub environment: String,
    /// As (along, left, up). On a straight line these are shares of its length and its height.
    pub position: Vector,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MarkKind {
    Source,
    Clamp,
    Monitor,
}

impl Mark {
    /// Whether one entry of the key stands for both.
    fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.environment == other.environment
    }
}

/// Where marks of several environments meet, each is drawn larger behind the earlier ones.
pub fn draw_marks(canvas: &mut Canvas, marks: &[Mark], pixel_of: impl Fn(Vector) -> Point) {
    for (index, mark) in marks.iter().enumerate().rev() {
        let pixel = pixel_of(mark.position);
        let covers = |other: &&Mark| {
            let (x, y) = pixel_of(other.position);
            !other.is_like(mark) && libm::hypot(x - pixel.0, y - pixel.1) < MARK_RADIUS / 2.0
        };
        let layer = marks[..index].iter().filter(covers).count().min(MOST_LAYERS);
        draw_symbol(canvas, mark.kind, pixel, MARK_RADIUS + GROWTH_BEHIND * layer as f64, colour_of(mark, marks));
    }
}

/// The drawing with a key to its marks below it.
pub fn with_key(drawing: Svg, marks: &[Mark]) -> Svg {
    if marks.is_empty() {
        return drawing;
    }
    let mut rows = LegendRows::new(0.0, drawing.width, drawing.height + KEY_ROW_HEIGHT / 2.0 + 2.0, KEY_ROW_HEIGHT);
    let mut entries: Vec<(&Mark, String, Point)> = Vec::new();
    for mark in marks {
        if !entries.iter().any(|(listed, ..)| listed.is_like(mark)) {
            let label = shortened_to_fit(&label(mark), WIDEST_KEY_LABEL, TICK_SIZE);
            let place = rows.place(text_width(&label, TICK_SIZE) + 32.0);
            entries.push((mark, label, place));
        }
    }
    Svg::draw(drawing.width, rows.last_y() + KEY_ROW_HEIGHT / 2.0, |canvas| {
        canvas.place(&drawing, (0.0, 0.0));
        for (mark, label, (x, y)) in entries {
            draw_symbol(canvas, mark.kind, (x + 8.0, y), MARK_RADIUS, colour_of(mark, marks));
            canvas.text(&label, (x + 19.0, y), TextStyle { colour: INK, ..TextStyle::tick(Align::Left) });
        }
    })
}

fn label(mark: &Mark) -> String {
    let kind = match mark.kind {
        MarkKind::Source => "source",
        MarkKind::Clamp => "clamp",
        MarkKind::Monitor => "monitor",
    };
    if mark.environment == kind { kind.into() } else { format!("{kind}: {}", mark.environment) }
}

/// Environments get their colours as they first appear.
fn colour_of(mark: &Mark, marks: &[Mark]) -> RGBColor {
    let mut earlier: Vec<&String> =
        marks.iter().map(|other| &other.environment).take_while(|name| **name != mark.environment).collect();
    earlier.sort();
    earlier.dedup();
    COLOURS[earlier.len() % COLOURS.len()]
}

pub fn draw_symbol(canvas: &mut Canvas, kind: MarkKind, (x, y): Point, radius: f64, colour: RGBColor) {
    let stroke = Stroke::solid(colour, 1.6);
    match kind {
        MarkKind::Source => {
            canvas.dot((x, y), radius, PAPER);
            canvas.ring((x, y), radius, stroke);
            let on_sine = |step: i32| {
                let share = f64::from(step) / 6.0;
                (x + 0.6 * radius * share, y + 0.3 * radius * libm::sin(PI * share))
            };
            canvas.line(&(-6..=6).map(on_sine).collect::<Vec<_>>(), Stroke { width: 1.2, ..stroke });
        }
        MarkKind::Clamp => {
            let half_width = radius - 1.5;
            canvas.rectangle((x - half_width, y - radius - 1.0), (x + half_width, y + radius + 1.0), colour, 1.0);
        }
        MarkKind::Monitor => {
            let diamond = [(x, y - radius), (x + radius, y), (x, y + radius), (x - radius, y), (x, y - radius)];
            canvas.polygon(&diamond, PAPER, 1.0);
            canvas.line(&diamond, stroke);
        }
    }
}
