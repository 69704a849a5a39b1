//! Draws SVG with plotters.
//!
//! plotters rounds to whole units, so everything is drawn at ten times the size and scaled down by a viewBox. It also
//! has no groups, so each shape is drawn by itself and its markup is placed here.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::palette::{INK, MUTED};
use crate::data::text::printable;

/// Drawing units in one CSS pixel.
pub const UNITS_PER_PIXEL: f64 = 10.0;

/// Font sizes in CSS pixels.
pub const LABEL_SIZE: f64 = 12.5;
pub const TICK_SIZE: f64 = 11.5;

const FONT: &str = "system-ui, Segoe UI, Helvetica, Arial, sans-serif";

/// In CSS pixels from the top left.
pub type Point = (f64, f64);

/// In drawing units from the top left.
pub type DrawingPoint = (i32, i32);

pub fn drawing_units((x, y): Point) -> DrawingPoint {
    ((x * UNITS_PER_PIXEL).round() as i32, (y * UNITS_PER_PIXEL).round() as i32)
}

pub struct Svg {
    pub width: f64,
    pub height: f64,
    body: String,
}

/// Text that is safe between tags and in quotes.
pub fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Svg {
    fn element(&self, attributes: &str, title: &str) -> String {
        let (width, height) = drawing_units((self.width, self.height));
        format!(
            "<svg {attributes} viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" stroke-linejoin=\"round\">{title}{}</svg>\n",
            self.body
        )
    }

    /// The markup for a page, with a `label` for those who cannot see it.
    pub fn inline(&self, label: &str) -> String {
        self.element(&format!("role=\"group\" aria-label=\"{}\"", escaped(label)), "")
    }

    /// The markup for a place on another canvas.
    pub fn placed(&self, left: f64, top: f64) -> String {
        let (x, y) = drawing_units((left, top));
        let (width, height) = drawing_units((self.width, self.height));
        self.element(&format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\""), "")
    }

    /// The text of an SVG file.
    pub fn document(&self, title: &str) -> String {
        let attributes =
            format!("xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\"", self.width, self.height);
        self.element(&attributes, &format!("<title>{}</title>", escaped(title)))
    }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from the bottom up.
    Upward,
}

#[derive(Clone, Copy)]
pub struct TextStyle {
    pub size: f64,
    pub colour: RGBColor,
    pub align: Align,
}

impl TextStyle {
    pub fn label(align: Align) -> Self {
        Self { size: LABEL_SIZE, colour: INK, align }
    }

    pub fn tick(align: Align) -> Self {
        Self { size: TICK_SIZE, colour: MUTED, align }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Stroke {
    pub colour: RGBColor,
    pub width: f64,
    pub dashes: &'static [f64],
}

impl Stroke {
    pub const fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }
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

/// The elements of a document that plotters wrote, without the attributes and line ends that change nothing.
fn bare_elements(document: &str) -> String {
    let after_opening_tag = document.split_once('\n').map_or("", |(_, rest)| rest);
    let elements = after_opening_tag.trim_end().trim_end_matches("</svg>");
    elements
        .replace(" opacity=\"1\"", "")
        .replace(" font-family=\"sans-serif\"", "")
        .replace(">\n", ">")
        .replace("\n<", "<")
}

pub struct Canvas(Svg);

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self(Svg { width, height, body: String::new() })
    }

    pub fn finish(self) -> Svg {
        self.0
    }

    /// Adds markup as it is. Any text of a user in it must be escaped.
    pub fn raw(&mut self, markup: &str) {
        self.0.body += markup;
    }

    /// Puts what `draw` adds inside an element that starts with `<{tag} {attributes}>`.
    pub fn within(&mut self, tag: &str, attributes: &str, draw: impl FnOnce(&mut Self)) {
        self.raw(&format!("<{tag} {attributes}>"));
        draw(self);
        self.raw(&format!("</{tag}>\n"));
    }

    /// Draws with plotters. Writing to a string cannot fail, so its results are dropped.
    pub fn layer<T>(&mut self, draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> T) {
        let (width, height) = drawing_units((self.0.width, self.0.height));
        let mut document = String::new();
        draw(&SVGBackend::with_string(&mut document, (width as u32, height as u32)).into_drawing_area());
        self.raw(&bare_elements(&document));
    }

    pub fn text(&mut self, text: &str, at: Point, style: TextStyle) {
        let anchor = match style.align {
            Align::Left => HPos::Left,
            Align::Centre | Align::Upward => HPos::Center,
            Align::Right => HPos::Right,
        };
        // plotters takes a font's size to be 1.24 of its em.
        let mut font = ("sans-serif", 1.24 * UNITS_PER_PIXEL * style.size).into_font();
        if matches!(style.align, Align::Upward) {
            font = font.transform(FontTransform::Rotate270);
        }
        let font = font.color(&style.colour).pos(Pos::new(anchor, VPos::Center));
        self.layer(|area| area.draw(&Text::new(printable(text), drawing_units(at), font)));
    }

    pub fn line(&mut self, points: &[Point], stroke: Stroke) {
        self.path(points.iter().copied().map(drawing_units).collect(), stroke);
    }

    /// A line through points that are already in drawing units.
    pub fn path(&mut self, points: Vec<DrawingPoint>, stroke: Stroke) {
        self.stroked(stroke, |area, style| area.draw(&PathElement::new(points, style)));
    }

    /// Calls `draw` with plotters' style for a stroke. That style has no dashes, so a group around it sets them.
    fn stroked<T>(&mut self, stroke: Stroke, draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>, ShapeStyle) -> T) {
        let style = stroke.colour.stroke_width((stroke.width * UNITS_PER_PIXEL) as u32);
        if stroke.dashes.is_empty() {
            self.layer(|area| draw(area, style));
            return;
        }
        let dashes: Vec<String> =
            stroke.dashes.iter().map(|dash| (dash * UNITS_PER_PIXEL).round().to_string()).collect();
        let attributes = format!("stroke-dasharray=\"{}\"", dashes.join(" "));
        self.within("g", &attributes, |canvas| canvas.layer(|area| draw(area, style)));
    }

    pub fn polygon(&mut self, points: &[Point], colour: RGBColor, opacity: f64) {
        let points: Vec<_> = points.iter().copied().map(drawing_units).collect();
        self.layer(|area| area.draw(&Polygon::new(points, colour.mix(opacity).filled())));
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: RGBColor, opacity: f64) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour, opacity);
    }

    pub fn outline(&mut self, (left, top): Point, (right, bottom): Point, stroke: Stroke) {
        self.line(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], stroke);
    }

    pub fn dot(&mut self, at: Point, radius: f64, colour: RGBColor) {
        self.layer(|area| {
            area.draw(&Circle::new(drawing_units(at), (radius * UNITS_PER_PIXEL) as i32, colour.filled()))
        });
    }

    pub fn ring(&mut self, at: Point, radius: f64, stroke: Stroke) {
        let radius = (radius * UNITS_PER_PIXEL) as i32;
        self.stroked(stroke, |area, style| area.draw(&Circle::new(drawing_units(at), radius, style)));
    }

    /// A line with a head at `to`. One that is too short for a head points at the reader, and becomes a dot.
    pub fn arrow(&mut self, from: Point, to: Point, stroke: Stroke) {
        let length = libm::hypot(to.0 - from.0, to.1 - from.1);
        if length < 3.0 {
            self.dot(to, 3.0, stroke.colour);
            return;
        }
        let unit_x = (to.0 - from.0) / length;
        let unit_y = (to.1 - from.1) / length;
        let head_length = 4.0 + 2.5 * stroke.width;
        let half_width = 1.5 + 1.2 * stroke.width;
        let head_base = (to.0 - head_length * unit_x, to.1 - head_length * unit_y);
        let one_corner = (head_base.0 - half_width * unit_y, head_base.1 + half_width * unit_x);
        let other_corner = (head_base.0 + half_width * unit_y, head_base.1 - half_width * unit_x);
        self.line(&[from, head_base], stroke);
        self.polygon(&[to, one_corner, other_corner], stroke.colour, 1.0);
    }
}
