//! Labels a drawing that is to scale: each label gets a place that nothing else takes, and a bar gives the scale.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use crate::data::notation::metres;
use crate::report::drawing::palette::MUTED;
use crate::report::drawing::{Align, Canvas, Point, Stroke, TextStyle, text_width};

/// The sides on which a label is tried, the best first. y grows downwards.
const SIDES: [Point; 8] = [
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (FRAC_1_SQRT_2, -FRAC_1_SQRT_2),
    (-FRAC_1_SQRT_2, -FRAC_1_SQRT_2),
    (FRAC_1_SQRT_2, FRAC_1_SQRT_2),
    (-FRAC_1_SQRT_2, FRAC_1_SQRT_2),
];

/// A line is kept free as a row of squares so many pixels apart.
const LINE_STEP: f64 = 3.0;

const LONGEST_BAR_PIXELS: f64 = 90.0;

/// A rectangle in pixels.
#[derive(Clone, Copy)]
struct Patch {
    centre: Point,
    half_width: f64,
    half_height: f64,
}

impl Patch {
    fn overlaps(self, other: Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half_width + other.half_width
            && (self.centre.1 - other.centre.1).abs() < self.half_height + other.half_height
    }
}

pub struct LabelPlacer {
    width: f64,
    height: f64,
    taken: Vec<Patch>,
}

impl LabelPlacer {
    /// Labels stay within this size, from the top left of the canvas.
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, taken: Vec::new() }
    }

    pub fn keep_off_dot(&mut self, centre: Point, radius: f64) {
        self.taken.push(Patch { centre, half_width: radius, half_height: radius });
    }

    pub fn keep_off_line(&mut self, from: Point, to: Point, width: f64) {
        let steps = (libm::hypot(to.0 - from.0, to.1 - from.1) / LINE_STEP).ceil().max(1.0);
        for step in 0..=steps as usize {
            self.keep_off_dot(between(from, to, step as f64 / steps), width / 2.0);
        }
    }

    pub fn keep_off_ring(&mut self, centre: Point, inner_radius: f64, outer_radius: f64) {
        let radius = (inner_radius + outer_radius) / 2.0;
        let steps = (TAU * radius / LINE_STEP).ceil();
        for step in 0..steps as usize {
            let angle = TAU * step as f64 / steps;
            let on_ring = (centre.0 + radius * libm::cos(angle), centre.1 + radius * libm::sin(angle));
            self.keep_off_dot(on_ring, outer_radius - radius);
        }
    }

    /// Writes the text on a free side of `anchor`, at least `gap` away. It gives false if no side is free.
    pub fn write(&mut self, canvas: &mut Canvas, text: &str, anchor: Point, gap: f64, style: TextStyle) -> bool {
        let half_width = text_width(text, style.size) / 2.0 + 1.0;
        let half_height = style.size / 2.0 + 1.0;
        for (right, down) in SIDES {
            let x = anchor.0 + gap * right + half_width * sign(right);
            let y = anchor.1 + gap * down + half_height * sign(down);
            let patch = Patch { centre: (x, y), half_width, half_height };
            if !self.is_free(patch) {
                continue;
            }
            // The width is a generous guess, so the text is held by the end that is nearest to its anchor.
            let align = match right {
                0.0 => Align::Centre,
                ..0.0 => Align::Right,
                _ => Align::Left,
            };
            canvas.text(text, (x - half_width * sign(right), y), TextStyle { align, ..style });
            self.taken.push(patch);
            return true;
        }
        false
    }

    fn is_free(&self, patch: Patch) -> bool {
        let (x, y) = patch.centre;
        let is_inside = (patch.half_width..=self.width - patch.half_width).contains(&x)
            && (patch.half_height..=self.height - patch.half_height).contains(&y);
        is_inside && !self.taken.iter().any(|taken| taken.overlaps(patch))
    }
}

/// The point that lies this `share` of the way.
pub fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

/// Unlike `signum`, this is 0 for 0.
fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

/// Draws a bar of a round length from the point given, and writes that length to its right.
pub fn draw_scale_bar(canvas: &mut Canvas, (left, y): Point, pixels_per_metre: f64) {
    let length = round_length_up_to(LONGEST_BAR_PIXELS / pixels_per_metre);
    let right = left + length * pixels_per_metre;
    canvas.line(&[(left, y - 3.0), (left, y + 2.0), (right, y + 2.0), (right, y - 3.0)], Stroke::solid(MUTED, 1.2));
    canvas.text(&metres(length), (right + 6.0, y), TextStyle::tick(Align::Left));
}

/// The largest of 1, 2 and 5 times a power of ten that is not above `most`.
fn round_length_up_to(most: f64) -> f64 {
    let decade = libm::exp10(libm::log10(most).floor());
    [5.0 * decade, 2.0 * decade].into_iter().find(|&length| length <= most).unwrap_or(decade)
}
