//! The one wrapper around plotters. It rounds to whole pixels and has no groups, so everything is drawn at ten times
//! the size in a viewBox, in layers that are wrapped here.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::palette::{INK, MUTED};
use crate::data::text::printable;

/// Drawing units to a CSS pixel.
pub const ZOOM: f64 = 10.0;

const FONT: &str = "system-ui, Segoe UI, Helvetica, Arial, sans-serif";

/// In CSS pixels from the top left.
pub type Point = (f64, f64);

pub fn units((x, y): Point) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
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
    fn tagged(&self, attributes: &str, title: &str) -> String {
        let (width, height) = units((self.width, self.height));
        format!(
            "<svg {attributes} viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" stroke-linejoin=\"round\">{title}{}</svg>\n",
            self.body
        )
    }

    /// For a page, with a `label` for those who cannot see it.
    pub fn inline(&self, label: &str) -> String {
        self.tagged(&format!("role=\"group\" aria-label=\"{}\"", escaped(label)), "")
    }

    /// For a place on another canvas.
    pub fn placed(&self, left: f64, top: f64) -> String {
        let ((x, y), (width, height)) = (units((left, top)), units((self.width, self.height)));
        self.tagged(&format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\""), "")
    }

    /// As a file.
    pub fn document(&self, title: &str) -> String {
        let attributes =
            format!("xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\"", self.width, self.height);
        self.tagged(&attributes, &format!("<title>{}</title>", escaped(title)))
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
        Self { size: 12.5, colour: INK, align }
    }

    pub fn tick(align: Align) -> Self {
        Self { size: 11.5, colour: MUTED, align }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Stroke {
    pub colour: RGBColor,
    pub width: f64,
    pub dashes: &'static [f64],
}

impl Stroke {
    pub fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }
}

/// About how wide a text is. No font is at hand, so this errs on the wide side.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |c: char| match c {
        ' ' | '.' | ',' | 'i' | 'l' | '|' | 't' | 'f' | 'r' | '(' | ')' | '/' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2E80}'.. => 0.95,
        _ => 0.62,
    };
    size * text.chars().map(width).sum::<f64>()
}

/// The text, cut short if it is wider than `room`.
pub fn fitted(text: &str, room: f64, size: f64) -> String {
    if text_width(text, size) <= room {
        return text.into();
    }
    let mut used = size;
    let fits = |c: &char| {
        used += text_width(c.encode_utf8(&mut [0; 4]), size);
        used <= room
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

pub struct Canvas(Svg);

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self(Svg { width, height, body: String::new() })
    }

    pub fn finish(self) -> Svg {
        self.0
    }

    /// Markup that holds no user's text, or only escaped.
    pub fn raw(&mut self, markup: &str) {
        self.0.body += markup;
    }

    /// What `draw` adds, inside an element that starts with `<{tag} {attributes}>`.
    pub fn within(&mut self, tag: &str, attributes: &str, draw: impl FnOnce(&mut Self)) {
        self.raw(&format!("<{tag} {attributes}>"));
        draw(self);
        self.raw(&format!("</{tag}>\n"));
    }

    /// Draws with plotters. Writing to a string cannot fail, so its results are dropped.
    pub fn layer<T>(&mut self, draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> T) {
        let (mut drawn, (width, height)) = (String::new(), units((self.0.width, self.0.height)));
        draw(&SVGBackend::with_string(&mut drawn, (width as u32, height as u32)).into_drawing_area());
        let inner = drawn.split_once('\n').map_or("", |parts| parts.1).trim_end().trim_end_matches("</svg>");
        self.raw(
            &inner
                .replace(" opacity=\"1\"", "")
                .replace(" font-family=\"sans-serif\"", "")
                .replace(">\n", ">")
                .replace("\n<", "<"),
        );
    }

    pub fn text(&mut self, text: &str, at: Point, style: TextStyle) {
        let anchor = match style.align {
            Align::Left => HPos::Left,
            Align::Centre | Align::Upward => HPos::Center,
            Align::Right => HPos::Right,
        };
        // plotters takes a font's size to be 1.24 of its em.
        let font = ("sans-serif", 1.24 * ZOOM * style.size).into_font();
        let font = if matches!(style.align, Align::Upward) { font.transform(FontTransform::Rotate270) } else { font };
        self.layer(|area| {
            area.draw(&Text::new(
                printable(text),
                units(at),
                font.color(&style.colour).pos(Pos::new(anchor, VPos::Center)),
            ))
        });
    }

    pub fn line(&mut self, points: &[Point], stroke: Stroke) {
        let points: Vec<_> = points.iter().copied().map(units).collect();
        self.stroked(stroke, |canvas, style| canvas.layer(|area| area.draw(&PathElement::new(points, style))));
    }

    /// Calls `draw` with plotters' style for a stroke, within its dashes.
    pub fn stroked(&mut self, stroke: Stroke, draw: impl FnOnce(&mut Self, ShapeStyle)) {
        let style = stroke.colour.stroke_width((stroke.width * ZOOM) as u32);
        if stroke.dashes.is_empty() {
            return draw(self, style);
        }
        let dashes: Vec<String> = stroke.dashes.iter().map(|dash| (dash * ZOOM).round().to_string()).collect();
        self.within("g", &format!("stroke-dasharray=\"{}\"", dashes.join(" ")), |canvas| draw(canvas, style));
    }

    pub fn polygon(&mut self, points: &[Point], colour: RGBColor, opacity: f64) {
        let points: Vec<_> = points.iter().copied().map(units).collect();
        self.layer(|area| area.draw(&Polygon::new(points, colour.mix(opacity).filled())));
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: RGBColor, opacity: f64) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour, opacity);
    }

    pub fn outline(&mut self, (left, top): Point, (right, bottom): Point, stroke: Stroke) {
        self.line(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], stroke);
    }

    pub fn dot(&mut self, at: Point, radius: f64, colour: RGBColor) {
        self.layer(|area| area.draw(&Circle::new(units(at), (radius * ZOOM) as i32, colour.filled())));
    }

    pub fn ring(&mut self, at: Point, radius: f64, stroke: Stroke) {
        self.stroked(stroke, |canvas, style| {
            canvas.layer(|area| area.draw(&Circle::new(units(at), (radius * ZOOM) as i32, style)))
        });
    }

    /// A line with a head at `to`; a dot if it points at the reader.
    pub fn arrow(&mut self, from: Point, to: Point, stroke: Stroke) {
        let length = libm::hypot(to.0 - from.0, to.1 - from.1);
        if length < 3.0 {
            return self.dot(to, 3.0, stroke.colour);
        }
        let (x, y) = ((to.0 - from.0) / length, (to.1 - from.1) / length);
        let (head, wing) = (4.0 + 2.5 * stroke.width, 1.5 + 1.2 * stroke.width);
        let base = (to.0 - head * x, to.1 - head * y);
        self.line(&[from, base], stroke);
        self.polygon(
            &[to, (base.0 - wing * y, base.1 + wing * x), (base.0 + wing * y, base.1 - wing * x)],
            stroke.colour,
            1.0,
        );
    }
}
