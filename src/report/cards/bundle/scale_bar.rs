//! A bar of a round length, which gives a drawing its scale.

use crate::data::notation::metres;
use crate::report::drawing::palette::MUTED;
use crate::report::drawing::{Align, Canvas, Point, Stroke, TextStyle};

const LONGEST_BAR_PIXELS: f64 = 90.0;

/// The bar starts at the point given, and its length is written to its right.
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
