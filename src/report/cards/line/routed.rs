//! The card of routed wires: their facts, their routes from above, and their heights along the way.

use plotters::style::RGBColor;

use crate::cable::Cable;
use crate::data::notation::metres;
use crate::numerics::vector::Vector;
use crate::physics::SPEED_OF_LIGHT;
use crate::report::cards::card::{Card, Picture};
use crate::report::cards::fact::{Fact, Sizes};
use crate::report::cards::marks::{Mark, draw_marks};
use crate::report::cards::sketching::{Room, draw_ground};
use crate::report::chart::{AxisSpan, span_of};
use crate::report::drawing::palette::{CURVES, FINE_GRID, MUTED, PAPER};
use crate::report::drawing::{
    Align, Canvas, LABEL_SIZE, LegendRows, Point, Stroke, Svg, TextStyle, shortened_to_fit, text_width,
};

/// The first routed wire has the colour of a straight line's.
const WIRE_COLOURS: [RGBColor; 8] =
    [CURVES[1], CURVES[0], CURVES[2], CURVES[3], CURVES[4], CURVES[5], CURVES[6], CURVES[7]];

/// These are in pixels.
const WIDTH_ON_DESK: f64 = 540.0;
const SIDE_MARGIN: f64 = 50.0;
const EDGE: f64 = 20.0;
const WIDEST_NAME: f64 = 130.0;
const KEY_ROW_HEIGHT: f64 = 20.0;
const KEY_GAP: f64 = 14.0;
const TOP_VIEW_Y: f64 = 40.0;

/// Heights are exaggerated until the side view has this many pixels.
const LOWEST_SIDE_VIEW: f64 = 24.0;

pub fn routed_card(line_name: &str, cable: &Cable, sizes: Sizes) -> Card {
    let wires = &cable.geometry.wires;
    let named_paths = wires.iter().map(|wire| wire.name.clone()).zip(cable.geometry.paths()).collect();
    let mut card = Card::new(line_name, "Routed wires", Picture::Routed(named_paths));
    for (index, wire) in wires.iter().enumerate() {
        let [near, far] = cable.netlist.ends_of(index);
        let mut note = |what: &str, fact| card.note(&format!("{}: {what}", wire.name), fact);
        note("length", sizes.length(wire.length));
        note("radius", Fact::length(wire.shape.radius));
        if wire.shape.has_coat() {
            note("coat", Fact::length(wire.shape.outer_radius - wire.shape.radius));
            note("εr", Fact::measure(wire.shape.permittivity.re, ""));
        }
        note("near", Fact::load(near));
        note("far", Fact::load(far));
        note("half wave", sizes.resonance(SPEED_OF_LIGHT / (2.0 * wire.length), wire.length));
    }
    card
}

/// Draws named wires from above, and from the side with their bends pulled straight, so that no piece is seen end-on.
pub fn draw_routed(wires: &[(String, Vec<Vector>)], marks: &[Mark], room: Room) -> Svg {
    let views = RoutedViews::of(wires, room.width(WIDTH_ON_DESK));
    // The key has the names of as many wires as there are colours, and then the signs of their ends.
    let names = wires.iter().map(|(name, _)| shortened_to_fit(name, WIDEST_NAME, LABEL_SIZE));
    let extent_y = views.ground_y + 24.0;
    let mut rows = LegendRows::new(EDGE, views.width - EDGE + KEY_GAP, extent_y + KEY_ROW_HEIGHT, KEY_ROW_HEIGHT);
    let mut key = Vec::new();
    for (text, colour) in names.zip(WIRE_COLOURS).chain([("● near, ○ far".into(), MUTED)]) {
        key.push((rows.place(text_width(&text, LABEL_SIZE) + KEY_GAP), text, colour));
    }
    Svg::draw(views.width, rows.last_y() + KEY_ROW_HEIGHT / 2.0, |canvas| {
        views.draw_background(canvas);
        for (number, (_, path)) in wires.iter().enumerate() {
            let colour = WIRE_COLOURS[number % WIRE_COLOURS.len()];
            let from_above: Vec<Point> = path.iter().map(|&point| views.in_top_view(point)).collect();
            let from_the_side: Vec<Point> = unrolled(path).into_iter().map(|point| views.in_side_view(point)).collect();
            draw_wire(canvas, &from_above, colour);
            draw_wire(canvas, &from_the_side, colour);
        }
        draw_marks(canvas, marks, |[along, left, up]| views.in_top_view([up, -left, along]));
        let extent = format!(
            "{} along, {} across, {} high",
            metres(views.along.length()),
            metres(views.across.length()),
            metres(views.height)
        );
        canvas.text(&extent, (EDGE, extent_y), TextStyle::tick(Align::Left));
        for (place, text, colour) in key {
            canvas.text(&text, place, TextStyle { colour, ..TextStyle::label(Align::Left) });
        }
    })
}

/// Each point's distance over the ground from the near end, and its height.
fn unrolled(path: &[Vector]) -> Vec<(f64, f64)> {
    let mut distance = 0.0;
    let mut last = path[0];
    let mut points = Vec::new();
    for &point @ [up, across, along] in path {
        distance += libm::hypot(across - last[1], along - last[2]);
        last = point;
        points.push((distance, up));
    }
    points
}

/// A dot marks the near end and a ring the far end.
fn draw_wire(canvas: &mut Canvas, path: &[Point], colour: RGBColor) {
    let far_end = path[path.len() - 1];
    canvas.line(path, Stroke::solid(colour, 2.0));
    canvas.dot(path[0], 4.0, colour);
    canvas.dot(far_end, 3.6, PAPER);
    canvas.ring(far_end, 3.6, Stroke::solid(colour, 1.6));
}

/// Where the points of routed wires, each given as up, across and along, lie in the two views.
struct RoutedViews {
    /// The extent of the wires, in metres.
    height: f64,
    across: AxisSpan,
    along: AxisSpan,
    /// The longest way over the ground.
    way: f64,
    pixels_per_metre: f64,
    /// A whole number.
    height_exaggeration: f64,
    /// These four are in pixels.
    width: f64,
    left: f64,
    top_view_height: f64,
    ground_y: f64,
}

impl RoutedViews {
    fn of(wires: &[(String, Vec<Vector>)], width: f64) -> Self {
        let span_on = |axis: usize| span_of(wires.iter().flat_map(|(_, path)| path).map(|point| point[axis]));
        let height = span_on(0).high;
        let across = span_on(1);
        let along = span_on(2);
        let way = span_of(wires.iter().flat_map(|(_, path)| unrolled(path)).map(|(distance, _)| distance)).high;
        let to_fit_width = (width - 2.0 * SIDE_MARGIN) / way.max(along.length());
        let pixels_per_metre = to_fit_width.min(190.0 / across.length()).min(90.0 / height);
        let height_exaggeration = (LOWEST_SIDE_VIEW / (height * pixels_per_metre)).ceil().max(1.0);
        let top_view_height = across.length() * pixels_per_metre;
        Self {
            height,
            across,
            along,
            way,
            pixels_per_metre,
            height_exaggeration,
            width,
            left: width / 2.0 - along.length() * pixels_per_metre / 2.0,
            top_view_height,
            ground_y: TOP_VIEW_Y + top_view_height + 56.0 + height * pixels_per_metre * height_exaggeration,
        }
    }

    /// Draws the ground and the title of each view.
    fn draw_background(&self, canvas: &mut Canvas) {
        let left = EDGE;
        let right = self.width - EDGE;
        canvas.rectangle((left, 22.0), (right, 58.0 + self.top_view_height), FINE_GRID, 1.0);
        canvas.text("from above", (left, 11.0), TextStyle::tick(Align::Left));
        let mut side_title = String::from("from the side, pulled straight");
        if self.height_exaggeration > 1.0 {
            side_title += &format!(", heights × {}", self.height_exaggeration);
        }
        canvas.text(&side_title, (left, 76.0 + self.top_view_height), TextStyle::tick(Align::Left));
        draw_ground(canvas, left, right, self.ground_y);
    }

    fn in_top_view(&self, [_, across, along]: Vector) -> Point {
        let x = self.left + (along - self.along.low) * self.pixels_per_metre;
        (x, TOP_VIEW_Y + (across - self.across.low) * self.pixels_per_metre)
    }

    fn in_side_view(&self, (distance, up): (f64, f64)) -> Point {
        let x = self.width / 2.0 + (distance - self.way / 2.0) * self.pixels_per_metre;
        (x, self.ground_y - up * self.pixels_per_metre * self.height_exaggeration)
    }
}
