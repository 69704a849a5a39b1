//! A bundle's route from above, to scale.

use std::collections::BTreeSet;

use super::labels::{LabelPlacer, between, draw_scale_bar};
use crate::cable::BundleGeometry;
use crate::data::notation::{counted, metres};
use crate::numerics::vector::Vector;
use crate::report::cards::marks::{MARK_RADIUS, Mark, draw_marks};
use crate::report::cards::sketching::{Room, WIRE};
use crate::report::chart::span_of;
use crate::report::drawing::palette::{CURVES, FINE_GRID, INK};
use crate::report::drawing::{Align, Canvas, LABEL_SIZE, Point, Stroke, Svg, TextStyle, shortened_to_fit};

/// All these sizes are in pixels.
const WIDTH_ON_DESK: f64 = 720.0;
const HIGHEST_ROUTE: f64 = 420.0;
const TOP_MARGIN: f64 = 32.0;
const FOOTER_HEIGHT: f64 = 24.0;
const WIDEST_NAME: f64 = 130.0;

/// The share of the width that is left on each side for labels.
const SIDE_MARGIN_SHARE: f64 = 0.1;

/// In metres. A route that only climbs is a dot from above, which would have no scale.
const SMALLEST_EXTENT: f64 = 1e-3;

/// A stretch's label is tried at these shares of its length.
const LABEL_SPOTS: [f64; 5] = [0.5, 0.4, 0.6, 0.3, 0.7];

/// `letters` has that of each stretch's cross-section, which is empty if that is not drawn.
pub fn draw(bundle: &BundleGeometry, letters: &[String], marks: &[Mark], room: Room) -> Svg {
    let points: BTreeSet<usize> = bundle.stretches.iter().flat_map(|stretch| stretch.points).collect();
    let positions: Vec<Vector> = points.iter().map(|&point| bundle.points[point].position).collect();
    let view = TopView::of(&positions, room.width(WIDTH_ON_DESK));
    // On a phone the remark has a row of its own below the scale.
    let footer_rows = if room == Room::Phone { 2.0 } else { 1.0 };
    Svg::draw(view.width, view.height + footer_rows * FOOTER_HEIGHT, |canvas| {
        canvas.rectangle((0.0, 0.0), (view.width, view.height), FINE_GRID, 1.0);
        let labels = LabelPlacer::new(view.width, view.height);
        let mut drawing = RouteDrawing { bundle, points, view, canvas, labels, labels_left_out: 0 };
        drawing.draw_stretches();
        drawing.draw_points();
        drawing.draw_marks(marks);
        drawing.label_points();
        drawing.label_stretches(letters);
        drawing.draw_footer(room);
    })
}

/// Where a place lies in the drawing. Along is to the right, and left is upwards.
struct TopView {
    /// The pixel of along = left = 0.
    origin: Point,
    pixels_per_metre: f64,
    /// These two are in pixels, with the margins.
    width: f64,
    height: f64,
}

impl TopView {
    fn of(positions: &[Vector], width: f64) -> Self {
        let along = span_of(positions.iter().map(|position| position[0]));
        let left = span_of(positions.iter().map(|position| position[1]));
        let to_fit_width = width * (1.0 - 2.0 * SIDE_MARGIN_SHARE) / along.length().max(SMALLEST_EXTENT);
        let pixels_per_metre = to_fit_width.min(HIGHEST_ROUTE / left.length());
        let middle_along = (along.low + along.high) / 2.0;
        Self {
            origin: (width / 2.0 - middle_along * pixels_per_metre, TOP_MARGIN + left.high * pixels_per_metre),
            pixels_per_metre,
            width,
            height: left.length() * pixels_per_metre + 2.0 * TOP_MARGIN,
        }
    }

    fn pixel_of(&self, [along, left, _]: Vector) -> Point {
        (self.origin.0 + along * self.pixels_per_metre, self.origin.1 - left * self.pixels_per_metre)
    }
}

/// Shapes are drawn first, so that the labels can keep off them all.
struct RouteDrawing<'a, 'c> {
    bundle: &'a BundleGeometry,
    /// The points that some route takes.
    points: BTreeSet<usize>,
    view: TopView,
    canvas: &'a mut Canvas<'c>,
    labels: LabelPlacer,
    labels_left_out: usize,
}

impl RouteDrawing<'_, '_> {
    fn pixel_of_point(&self, point: usize) -> Point {
        self.view.pixel_of(self.bundle.points[point].position)
    }

    /// It grows with the root of the number of wires, as the bundle's diameter does.
    fn width_of_stretch(&self, stretch: usize) -> f64 {
        1.0 + (self.bundle.stretches[stretch].cross_section.strands.len() as f64).sqrt()
    }

    fn radius_of_point(&self, point: usize) -> f64 {
        let mut widest = 0.0_f64;
        for (index, stretch) in self.bundle.stretches.iter().enumerate() {
            if stretch.points.contains(&point) {
                widest = widest.max(self.width_of_stretch(index));
            }
        }
        widest / 2.0 + 2.0
    }

    fn draw_stretches(&mut self) {
        for (index, stretch) in self.bundle.stretches.iter().enumerate() {
            let [from, to] = stretch.points.map(|point| self.pixel_of_point(point));
            let width = self.width_of_stretch(index);
            self.canvas.line(&[from, to], Stroke { width, ..WIRE });
            self.labels.keep_off_line(from, to, width);
        }
    }

    fn draw_points(&mut self) {
        for &point in self.points.iter().filter(|&&point| !self.bundle.is_inserted(point)) {
            let pixel = self.pixel_of_point(point);
            let radius = self.radius_of_point(point);
            self.canvas.dot(pixel, radius, INK);
            self.labels.keep_off_dot(pixel, radius);
        }
    }

    fn draw_marks(&mut self, marks: &[Mark]) {
        draw_marks(self.canvas, marks, |position| self.view.pixel_of(position));
        for mark in marks {
            self.labels.keep_off_dot(self.view.pixel_of(mark.position), MARK_RADIUS + 2.0);
        }
    }

    /// The height that most points have. Of heights that are equally common, it is the first.
    fn usual_height(&self) -> f64 {
        let heights: Vec<f64> = self.points.iter().map(|&point| self.bundle.points[point].position[2]).collect();
        let points_at = |height: &f64| heights.iter().filter(|other| *other == height).count();
        heights.iter().copied().rev().max_by_key(points_at).expect("a route has points")
    }

    fn label_points(&mut self) {
        let usual_height = self.usual_height();
        for &point in self.points.iter().filter(|&&point| !self.bundle.is_inserted(point)) {
            let named = &self.bundle.points[point];
            let mut label = shortened_to_fit(&named.name, WIDEST_NAME, LABEL_SIZE);
            let [_, _, height] = named.position;
            if height != usual_height && !self.bundle.is_laid() {
                label += &format!(", h = {}", metres(height));
            }
            let pixel = self.pixel_of_point(point);
            let gap = self.radius_of_point(point) + 3.0;
            let style = TextStyle::label(Align::Centre);
            let mut write = |gap: f64| self.labels.write(self.canvas, &label, pixel, gap, style);
            if !write(gap) && !write(gap + 8.0) {
                self.labels_left_out += 1;
            }
        }
    }

    fn label_stretches(&mut self, letters: &[String]) {
        for (stretch, letter) in letters.iter().enumerate().filter(|(_, letter)| !letter.is_empty()) {
            let wires = self.bundle.stretches[stretch].cross_section.wire_count();
            let in_full = format!("{letter}: {}", counted(wires, "wire"));
            let in_short = format!("{letter}: {wires}");
            if !self.label_stretch(stretch, &in_full) && !self.label_stretch(stretch, &in_short) {
                self.labels_left_out += 1;
            }
        }
    }

    /// False if the label has no room.
    fn label_stretch(&mut self, stretch: usize, label: &str) -> bool {
        let [from, to] = self.bundle.stretches[stretch].points.map(|point| self.pixel_of_point(point));
        let gap = self.width_of_stretch(stretch) * 0.75 + 2.0;
        let style = TextStyle { colour: CURVES[0], ..TextStyle::tick(Align::Centre) };
        LABEL_SPOTS.iter().any(|&share| self.labels.write(self.canvas, label, between(from, to, share), gap, style))
    }

    fn draw_footer(&mut self, room: Room) {
        let mut remark = format!("from above; h = {}", metres(self.usual_height()));
        if self.bundle.is_laid() {
            remark = "from above, as laid in this trial".into();
        } else if self.points.iter().any(|&point| self.bundle.points[point].position[2] != self.usual_height()) {
            remark += " unless marked";
        }
        if self.labels_left_out > 0 {
            remark += &format!("; no room for {}", counted(self.labels_left_out, "label"));
        }
        let y = self.view.height + FOOTER_HEIGHT / 2.0;
        draw_scale_bar(self.canvas, (1.0, y), self.view.pixels_per_metre);
        match room {
            Room::Desk => self.canvas.text(&remark, (self.view.width, y), TextStyle::tick(Align::Right)),
            Room::Phone => self.canvas.text(&remark, (0.0, y + FOOTER_HEIGHT), TextStyle::tick(Align::Left)),
        }
    }
}
