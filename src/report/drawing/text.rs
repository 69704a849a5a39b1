//! Fits text into a picture: how wide it is, where it is cut, and how the entries of a legend wrap.

use super::canvas::Point;
use crate::data::text::printable;

/// Text that is safe between tags and in quotes.
pub fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// About how wide a character is, as a part of the font size. No font is at hand, so this errs on the wide side.
fn relative_width(character: char) -> f64 {
    match character {
        ' ' | '.' | ',' | 'i' | 'l' | '|' | 't' | 'f' | 'r' | '(' | ')' | '/' => 0.36,
        // The wide East Asian scripts start at U+2E80.
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2E80}'.. => 0.95,
        _ => 0.62,
    }
}

/// About how wide a text is in a font of this `size`.
pub fn text_width(text: &str, size: f64) -> f64 {
    size * text.chars().map(relative_width).sum::<f64>()
}

/// The text, cut short with an ellipsis if it is wider than `room`.
pub fn shortened_to_fit(text: &str, room: f64, size: f64) -> String {
    if text_width(text, size) <= room {
        return text.into();
    }
    let mut shortened = String::new();
    // The ellipsis is about as wide as the font's size.
    let mut width = size;
    for character in text.chars() {
        width += size * relative_width(character);
        if width > room {
            break;
        }
        shortened.push(character);
    }
    shortened.push('…');
    shortened
}

/// Gives the entries of a legend their places, from left to right and in as many rows as they need.
pub struct LegendRows {
    /// Where the next entry starts, if it fits there.
    next: Point,
    left: f64,
    right: f64,
    row_height: f64,
}

impl LegendRows {
    /// The rows reach from `left` to `right`, and the middle of the first lies at `y`.
    pub fn new(left: f64, right: f64, y: f64, row_height: f64) -> Self {
        Self { next: (left, y), left, right, row_height }
    }

    /// The middle of the left edge of the next entry. Its `width` includes the gap behind it.
    pub fn place(&mut self, width: f64) -> Point {
        let (x, y) = self.next;
        let starts_row = x + width > self.right && x > self.left;
        let place = if starts_row { (self.left, y + self.row_height) } else { (x, y) };
        self.next = (place.0 + width, place.1);
        place
    }

    /// The middle of the last row.
    pub fn last_y(&self) -> f64 {
        self.next.1
    }
}
