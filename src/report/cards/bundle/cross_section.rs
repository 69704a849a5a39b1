//! One cross-section of a bundle, to scale.

use plotters::style::RGBColor;

use super::labels::{LabelPlacer, draw_scale_bar};
use crate::cable::{BundleGeometry, CrossSection, PlacedStrand};
use crate::data::text::printable;
use crate::numerics::complex::Complex;
use crate::report::cards::sketching::THIN;
use crate::report::chart::AxisSpan;
use crate::report::drawing::palette::{CURVES, INK, MUTED, PAPER};
use crate::report::drawing::{Align, Canvas, Point, Stroke, Svg, TextStyle, text_width};

/// Both are light enough for a label to stand on them.
const METAL: RGBColor = RGBColor(240, 184, 136);
const COAT: RGBColor = RGBColor(221, 235, 245);
const SHIELD: RGBColor = RGBColor(134, 142, 150);
const FILLING: RGBColor = RGBColor(250, 248, 240);
const METAL_EDGE: Stroke = Stroke::solid(RGBColor(200, 130, 70), 0.7);
const COAT_EDGE: Stroke = Stroke { width: 0.7, ..THIN };
const SWEPT_CIRCLE: Stroke = Stroke { colour: CURVES[0], width: 1.1, dashes: &[4.0, 3.0] };
const WIRE_LABEL: TextStyle = TextStyle { size: 11.5, colour: INK, align: Align::Centre };

/// All these sizes are in pixels.
const NARROWEST_DRAWING: f64 = 210.0;
const LARGEST_WIRE_RADIUS: f64 = 34.0;
const THINNEST_WALL: f64 = 1.5;
const TAG_HEIGHT: f64 = 14.0;
const MARGIN: f64 = 20.0;
const FOOTER_HEIGHT: f64 = 18.0;

/// A wire's number in the drawing, and its name.
pub type KeyEntry = (usize, String);

pub struct KeyedDrawing {
    pub svg: Svg,
    /// Empty if the drawing has room for the names.
    pub key: Vec<KeyEntry>,
}

pub fn draw(bundle: &BundleGeometry, section: &CrossSection) -> KeyedDrawing {
    let view = SectionView::of(section);
    let names: Vec<String> =
        section.strands.iter().map(|strand| printable(&bundle.conductors[strand.conductor].name)).collect();
    let mut names_left_out = 0;
    let svg = view.svg(|canvas| names_left_out = draw_labelled(canvas, bundle, section, &view, &names));
    if names_left_out == 0 {
        return KeyedDrawing { svg, key: Vec::new() };
    }
    // A wire has the same number in every cross-section.
    let numbers: Vec<usize> = section.strands.iter().map(|strand| strand.conductor + 1).collect();
    let labels: Vec<String> = numbers.iter().map(usize::to_string).collect();
    let svg = view.svg(|canvas| {
        let left_out = draw_labelled(canvas, bundle, section, &view, &labels);
        if left_out > 0 {
            let remark = format!("{left_out} not numbered");
            canvas.text(&remark, (view.width, view.footer_y()), TextStyle::tick(Align::Right));
        }
    });
    KeyedDrawing { svg, key: numbers.into_iter().zip(names).collect() }
}

/// Where a place lies in the drawing. It is seen along the stretch, so left is to the left.
struct SectionView {
    /// The place in the middle of the drawing.
    middle: Complex,
    pixels_per_metre: f64,
    /// In pixels, without the footer.
    width: f64,
    height: f64,
}

impl SectionView {
    fn of(section: &CrossSection) -> Self {
        let mut left = AxisSpan::EMPTY;
        let mut up = AxisSpan::EMPTY;
        let wires = section.strands.iter().map(|strand| (strand.centre, strand.outer_radius));
        for (centre, radius) in wires.chain(section.swept_circles.iter().map(|circle| (circle.centre, circle.radius))) {
            for reach in [-radius, radius] {
                left.include(centre.re + reach);
                up.include(centre.im + reach);
            }
        }
        // The area grows with the number of wires, so that each keeps room for its number.
        // A shield takes the room of several.
        let places = section.wire_count() + 6 * section.shield_count();
        let longest_side = 70.0 + 52.0 * (places as f64).sqrt();
        let solid = section.strands.iter().filter(|strand| strand.inner_radius.is_none());
        let largest_radius = solid.map(|strand| strand.outer_radius).fold(0.0, f64::max);
        let to_fit = longest_side.max(NARROWEST_DRAWING - 2.0 * MARGIN) / left.length().max(up.length());
        let pixels_per_metre = to_fit.min(LARGEST_WIRE_RADIUS / largest_radius);
        Self {
            middle: Complex::new(left.low + left.high, up.low + up.high) / 2.0,
            pixels_per_metre,
            width: (left.length() * pixels_per_metre + 2.0 * MARGIN).max(NARROWEST_DRAWING),
            height: up.length() * pixels_per_metre + 2.0 * MARGIN,
        }
    }

    fn svg(&self, draw: impl FnOnce(&mut Canvas)) -> Svg {
        Svg::draw(self.width, self.height + FOOTER_HEIGHT, draw)
    }

    fn pixel_of(&self, place: Complex) -> Point {
        let offset = (place - self.middle) * self.pixels_per_metre;
        (self.width / 2.0 - offset.re, self.height / 2.0 - offset.im)
    }

    /// A wire that is too thin to see is still drawn as a dot.
    fn radius_in_pixels(&self, radius: f64) -> f64 {
        (radius * self.pixels_per_metre).max(0.8)
    }

    fn footer_y(&self) -> f64 {
        self.height + FOOTER_HEIGHT / 2.0 - 3.0
    }
}

/// Draws the strands, each with its label on it or else beside it, and gives the number of labels that had no room.
fn draw_labelled(
    canvas: &mut Canvas,
    bundle: &BundleGeometry,
    section: &CrossSection,
    view: &SectionView,
    labels: &[String],
) -> usize {
    let mut placer = LabelPlacer::new(view.width, view.height);
    // A shield comes before what it holds, which is drawn over its filling.
    let mut outside_in: Vec<&PlacedStrand> = section.strands.iter().collect();
    outside_in.sort_by_key(|strand| depth(bundle, strand));
    for strand in outside_in {
        draw_wire(canvas, view, strand);
        let centre = view.pixel_of(strand.centre);
        let radius = view.radius_in_pixels(strand.outer_radius);
        match strand.inner_radius {
            Some(inner_radius) => placer.keep_off_ring(centre, view.radius_in_pixels(inner_radius), radius),
            None => placer.keep_off_dot(centre, radius),
        }
    }
    for circle in &section.swept_circles {
        canvas.ring(view.pixel_of(circle.centre), view.radius_in_pixels(circle.radius), SWEPT_CIRCLE);
    }
    draw_scale_bar(canvas, (1.0, view.footer_y()), view.pixels_per_metre);

    let mut labels_left_out = 0;
    for (strand, label) in section.strands.iter().zip(labels) {
        let centre = view.pixel_of(strand.centre);
        let radius = view.radius_in_pixels(strand.outer_radius);
        if let Some(inner_radius) = strand.inner_radius {
            // The tags of nested shields take turns at the top and the bottom, so that they do not meet.
            let downwards = if depth(bundle, strand).is_multiple_of(2) { -1.0 } else { 1.0 };
            let reach = view.radius_in_pixels(inner_radius) + TAG_HEIGHT / 2.0 - 1.0;
            if text_width(label, WIRE_LABEL.size) <= 1.5 * radius {
                draw_tag(canvas, &mut placer, label, (centre.0, centre.1 + downwards * reach));
            } else {
                labels_left_out += 1;
            }
        } else if text_width(label, WIRE_LABEL.size).max(WIRE_LABEL.size) <= 2.0 * radius {
            canvas.text(label, centre, WIRE_LABEL);
        } else if !placer.write(canvas, label, centre, radius + 2.0, WIRE_LABEL) {
            labels_left_out += 1;
        }
    }
    labels_left_out
}

/// The number of shields around a strand.
fn depth(bundle: &BundleGeometry, strand: &PlacedStrand) -> usize {
    let around = |conductor: &usize| bundle.conductors[*conductor].inside;
    std::iter::successors(around(&strand.conductor), around).count()
}

/// A shield's label stands on its wall.
fn draw_tag(canvas: &mut Canvas, placer: &mut LabelPlacer, label: &str, (x, y): Point) {
    let half_width = text_width(label, WIRE_LABEL.size) / 2.0 + 3.0;
    canvas.rectangle((x - half_width, y - TAG_HEIGHT / 2.0), (x + half_width, y + TAG_HEIGHT / 2.0), MUTED, 1.0);
    canvas.text(label, (x, y), TextStyle { colour: PAPER, ..WIRE_LABEL });
    placer.keep_off_line((x - half_width, y), (x + half_width, y), TAG_HEIGHT);
}

fn draw_wire(canvas: &mut Canvas, view: &SectionView, strand: &PlacedStrand) {
    let centre = view.pixel_of(strand.centre);
    if strand.outer_radius > strand.radius {
        let outer_radius = view.radius_in_pixels(strand.outer_radius);
        canvas.dot(centre, outer_radius, COAT);
        canvas.ring(centre, outer_radius, COAT_EDGE);
    }
    let radius = view.radius_in_pixels(strand.radius);
    if let Some(inner_radius) = strand.inner_radius {
        let inner_radius = view.radius_in_pixels(inner_radius);
        canvas.dot(centre, radius.max(inner_radius + THINNEST_WALL), SHIELD);
        canvas.dot(centre, inner_radius, FILLING);
        return;
    }
    canvas.dot(centre, radius, METAL);
    canvas.ring(centre, radius, METAL_EDGE);
}
