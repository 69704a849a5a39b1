//! Draws SVG with plotters, in one drawing for each picture.
//!
//! plotters rounds to whole units, so everything is drawn at ten times the size and scaled down by a viewBox. It has no
//! groups, dashes or compact paths, which a page needs, so the drawing keeps a place for each of those.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::palette::{INK, MUTED};
use super::text::escaped;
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

/// A finished picture. Its size is in CSS pixels.
pub struct Svg {
    pub width: f64,
    pub height: f64,
    body: String,
}

impl Svg {
    /// The picture of all that `draw` adds to a canvas of this size.
    pub fn draw(width: f64, height: f64, draw: impl FnOnce(&mut Canvas)) -> Self {
        let (units_across, units_down) = drawing_units((width, height));
        let mut document = String::new();
        let mut insertions = Vec::new();
        let area = SVGBackend::with_string(&mut document, (units_across as u32, units_down as u32)).into_drawing_area();
        draw(&mut Canvas { area, insertions: &mut insertions });

        // plotters gives each tag and each text a line. The first and the last are the root, which `element` writes.
        let mut lines = document.lines();
        lines.next_back();
        let mut insertions = insertions.iter();
        let mut body = String::with_capacity(document.len());
        for line in lines.skip(1) {
            body += if line.starts_with("<rect") { insertions.next().expect("each pixel keeps a place") } else { line };
        }
        Self { width, height, body }
    }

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

    /// This picture with another of the same width below it.
    pub fn above(&self, lower: &Self) -> Self {
        Self::draw(self.width, self.height + lower.height, |canvas| {
            canvas.place(self, (0.0, 0.0));
            canvas.place(lower, (0.0, self.height));
        })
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

    fn style(self) -> ShapeStyle {
        self.colour.stroke_width((self.width * UNITS_PER_PIXEL) as u32)
    }
}

/// A plotters drawing in CSS pixels. It writes to a string, which cannot fail, so its results are dropped.
pub struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    /// The markup for each place that the drawing keeps.
    insertions: &'a mut Vec<String>,
}

impl Canvas<'_> {
    /// Adds markup for which plotters has no element. Any text of a user in it must be escaped.
    pub fn insert(&mut self, markup: String) {
        // A pixel keeps its place. Nothing else on a canvas becomes a `rect`.
        let _ = self.area.draw_pixel((0, 0), &BLACK);
        self.insertions.push(markup);
    }

    /// Puts what `draw` adds inside an element that starts with `<{tag} {attributes}>`.
    pub fn within(&mut self, tag: &str, attributes: &str, draw: impl FnOnce(&mut Self)) {
        self.insert(format!("<{tag} {attributes}>"));
        draw(self);
        self.insert(format!("</{tag}>\n"));
    }

    /// Adds a finished picture with its top left corner `at` this point.
    pub fn place(&mut self, svg: &Svg, at: Point) {
        let (x, y) = drawing_units(at);
        let (width, height) = drawing_units((svg.width, svg.height));
        self.insert(svg.element(&format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\""), ""));
    }

    pub fn text(&mut self, text: &str, at: Point, style: TextStyle) {
        let anchor = match style.align {
            Align::Left => HPos::Left,
            Align::Centre | Align::Upward => HPos::Center,
            Align::Right => HPos::Right,
        };
        // The font is that of the root element. plotters takes its size to be 1.24 of its em.
        let mut font = ("inherit", 1.24 * UNITS_PER_PIXEL * style.size).into_font();
        if matches!(style.align, Align::Upward) {
            font = font.transform(FontTransform::Rotate270);
        }
        let font = font.color(&style.colour).pos(Pos::new(anchor, VPos::Center));
        let _ = self.area.draw(&Text::new(printable(text), drawing_units(at), font));
    }

    pub fn line(&mut self, points: &[Point], stroke: Stroke) {
        self.path(points.iter().copied().map(drawing_units).collect(), stroke);
    }

    /// A line through points that are already in drawing units.
    pub fn path(&mut self, points: Vec<DrawingPoint>, stroke: Stroke) {
        let path = PathElement::new(points, stroke.style());
        self.with_dashes(stroke, |canvas| drop(canvas.area.draw(&path)));
    }

    /// plotters' style has no dashes, so a group around what `draw` adds sets those of the `stroke`.
    fn with_dashes(&mut self, stroke: Stroke, draw: impl FnOnce(&mut Self)) {
        if stroke.dashes.is_empty() {
            return draw(self);
        }
        let dashes: Vec<String> =
            stroke.dashes.iter().map(|dash| (dash * UNITS_PER_PIXEL).round().to_string()).collect();
        self.within("g", &format!("stroke-dasharray=\"{}\"", dashes.join(" ")), draw);
    }

    pub fn polygon(&mut self, points: &[Point], colour: RGBColor, opacity: f64) {
        self.fill(points.iter().copied().map(drawing_units).collect(), colour, opacity);
    }

    /// Fills an outline that is already in drawing units.
    pub fn fill(&mut self, outline: Vec<DrawingPoint>, colour: RGBColor, opacity: f64) {
        let _ = self.area.draw(&Polygon::new(outline, colour.mix(opacity).filled()));
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: RGBColor, opacity: f64) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour, opacity);
    }

    pub fn outline(&mut self, (left, top): Point, (right, bottom): Point, stroke: Stroke) {
        self.line(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], stroke);
    }

    pub fn dot(&mut self, at: Point, radius: f64, colour: RGBColor) {
        self.dots(&[drawing_units(at)], radius, colour);
    }

    /// A dot at each of the `centres`, which are already in drawing units.
    pub fn dots(&mut self, centres: &[DrawingPoint], radius: f64, colour: RGBColor) {
        for &centre in centres {
            let _ = self.area.draw(&Circle::new(centre, (radius * UNITS_PER_PIXEL) as i32, colour.filled()));
        }
    }

    pub fn ring(&mut self, at: Point, radius: f64, stroke: Stroke) {
        let circle = Circle::new(drawing_units(at), (radius * UNITS_PER_PIXEL) as i32, stroke.style());
        self.with_dashes(stroke, |canvas| drop(canvas.area.draw(&circle)));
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
