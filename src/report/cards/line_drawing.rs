//! Small labelled drawings of lines.

use plotters::style::RGBColor;

use super::marks::{Mark, draw_marks};
use crate::data::notation::metres;
use crate::numerics::vector::Vector;
use crate::report::chart::canvas::{
    Align, Canvas, LABEL_SIZE, Point, Stroke, Svg, TextStyle, shortened_to_fit, text_width,
};
use crate::report::chart::palette::{CURVES, FINE_GRID, GRID, INK, MUTED, PAPER};
use crate::report::chart::{AxisSpan, span_of};

pub const WIRE: Stroke = Stroke::solid(CURVES[1], 2.6);
pub const THIN: Stroke = Stroke::solid(MUTED, 1.0);

/// The pixels at which a straight line's ends, its wire and its return path lie.
const NEAR_X: f64 = 102.0;
const FAR_X: f64 = 338.0;
const WIRE_Y: f64 = 50.0;
const RETURN_Y: f64 = 122.0;

/// The widths in pixels for the labels of a straight line. That of a dimension starts with a symbol, as in "2h = ".
const LOAD_ROOM: f64 = 88.0;
const DIMENSION_ROOM: f64 = 190.0;
const SYMBOL_ROOM: f64 = 36.0;

/// The first routed wire has the colour of a straight line's.
const WIRE_COLOURS: [RGBColor; 8] =
    [CURVES[1], CURVES[0], CURVES[2], CURVES[3], CURVES[4], CURVES[5], CURVES[6], CURVES[7]];

const ROUTED_WIDTH: f64 = 540.0;
const TOP_VIEW_Y: f64 = 40.0;

/// Heights are exaggerated until the side view has this many pixels.
const LOWEST_SIDE_VIEW: f64 = 24.0;

pub fn draw_ground(canvas: &mut Canvas, left: f64, right: f64, y: f64) {
    canvas.rectangle((left, y), (right, y + 7.0), GRID, 1.0);
    canvas.line(&[(left, y), (right, y)], Stroke::solid(INK, 1.4));
}

/// Draws a straight line, and takes out of `facts` the labels and values that the drawing shows in full.
pub fn straight(over_ground: bool, facts: &mut Vec<(String, String)>, marks: &[Mark]) -> Svg {
    let mut canvas = Canvas::new(440.0, 134.0);
    let cross_section = if over_ground {
        draw_ground(&mut canvas, NEAR_X - 40.0, FAR_X + 40.0, RETURN_Y);
        canvas.line(&[(NEAR_X, RETURN_Y), (NEAR_X, WIRE_Y), (FAR_X, WIRE_Y), (FAR_X, RETURN_Y)], WIRE);
        format!("h = {}", value_of(facts, "height"))
    } else {
        canvas.outline((NEAR_X, WIRE_Y), (FAR_X, RETURN_Y), WIRE);
        format!("2h = {}", value_of(facts, "spacing"))
    };
    draw_loads(&mut canvas, facts);
    draw_dimensions(&mut canvas, facts, &cross_section);
    draw_marks(&mut canvas, marks, |[along, _, up]| {
        (NEAR_X + along * (FAR_X - NEAR_X), RETURN_Y + up * (WIRE_Y - RETURN_Y))
    });
    facts.retain(|(label, value)| text_width(value, LABEL_SIZE) > room_in_drawing(label));
    canvas.finish()
}

fn value_of<'a>(facts: &'a [(String, String)], wanted: &str) -> &'a str {
    facts.iter().find(|(label, _)| label == wanted).map_or("", |(_, value)| value)
}

/// The width that the drawing of a straight line has for the value of a fact.
fn room_in_drawing(label: &str) -> f64 {
    match label {
        "near" | "far" => LOAD_ROOM,
        "length" | "height" | "spacing" | "Zc" => DIMENSION_ROOM - SYMBOL_ROOM,
        _ => 0.0,
    }
}

fn draw_loads(canvas: &mut Canvas, facts: &[(String, String)]) {
    draw_load_box(canvas, NEAR_X);
    label_load(canvas, facts, "near", NEAR_X - 14.0, Align::Right);
    draw_load_box(canvas, FAR_X);
    label_load(canvas, facts, "far", FAR_X + 14.0, Align::Left);
}

fn draw_load_box(canvas: &mut Canvas, x: f64) {
    let top_left = (x - 7.0, 70.0);
    let bottom_right = (x + 7.0, 104.0);
    canvas.rectangle(top_left, bottom_right, PAPER, 1.0);
    canvas.outline(top_left, bottom_right, Stroke::solid(INK, 1.4));
}

fn label_load(canvas: &mut Canvas, facts: &[(String, String)], end: &str, x: f64, align: Align) {
    canvas.text(end, (x, 78.0), TextStyle::tick(align));
    canvas.text(&shortened_to_fit(value_of(facts, end), LOAD_ROOM, LABEL_SIZE), (x, 95.0), TextStyle::label(align));
}

fn draw_dimensions(canvas: &mut Canvas, facts: &[(String, String)], cross_section: &str) {
    let middle_x = (NEAR_X + FAR_X) / 2.0;
    let middle_y = (WIRE_Y + RETURN_Y) / 2.0;
    canvas.arrow((middle_x, 32.0), (NEAR_X, 32.0), THIN);
    canvas.arrow((middle_x, 32.0), (FAR_X, 32.0), THIN);
    canvas.arrow((130.0, middle_y), (130.0, WIRE_Y + 2.0), THIN);
    canvas.arrow((130.0, middle_y), (130.0, RETURN_Y - 1.0), THIN);

    let length = format!("l = {}", value_of(facts, "length"));
    let impedance = format!("Zc = {}", value_of(facts, "Zc"));
    canvas.text(&shortened_to_fit(&length, 400.0, LABEL_SIZE), (middle_x, 18.0), TextStyle::label(Align::Centre));
    canvas.text(
        &shortened_to_fit(cross_section, DIMENSION_ROOM, LABEL_SIZE),
        (138.0, 76.0),
        TextStyle::label(Align::Left),
    );
    canvas.text(
        &shortened_to_fit(&impedance, DIMENSION_ROOM, LABEL_SIZE),
        (138.0, 96.0),
        TextStyle::label(Align::Left),
    );
}

/// Draws named wires from above and from the side, to one scale along the line.
pub fn routed(wires: &[(String, Vec<Vector>)], marks: &[Mark]) -> Svg {
    let views = RoutedViews::of(wires);
    let mut canvas = views.background();
    let mut legend_x = 120.0;
    for (number, (name, path)) in wires.iter().enumerate() {
        let colour = WIRE_COLOURS[number % WIRE_COLOURS.len()];
        let from_above: Vec<Point> = path.iter().map(|&point| views.in_top_view(point)).collect();
        let from_the_side: Vec<Point> = path.iter().map(|&point| views.in_side_view(point)).collect();
        draw_wire(&mut canvas, &from_above, colour);
        draw_wire(&mut canvas, &from_the_side, colour);
        if legend_x < 440.0 {
            let name = shortened_to_fit(name, 90.0, LABEL_SIZE);
            canvas.text(&name, (legend_x, 11.0), TextStyle { colour, ..TextStyle::label(Align::Left) });
            legend_x += text_width(&name, LABEL_SIZE) + 14.0;
        }
    }
    draw_marks(&mut canvas, marks, |[along, left, up]| views.in_top_view([up, -left, along]));
    draw_marks(&mut canvas, marks, |[along, left, up]| views.in_side_view([up, -left, along]));
    let extent = format!(
        "{} along, {} across, {} high; ● near, ○ far",
        metres(views.along.length()),
        metres(views.across.length()),
        metres(views.height)
    );
    canvas.text(&extent, (ROUTED_WIDTH / 2.0, views.ground_y + 26.0), TextStyle::tick(Align::Centre));
    canvas.finish()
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
    pixels_per_metre: f64,
    /// A whole number.
    height_exaggeration: f64,
    /// These three are in pixels.
    left: f64,
    top_view_height: f64,
    ground_y: f64,
}

impl RoutedViews {
    fn of(wires: &[(String, Vec<Vector>)]) -> Self {
        let span_on = |axis: usize| span_of(wires.iter().flat_map(|(_, path)| path).map(|point| point[axis]));
        let height = span_on(0).high;
        let across = span_on(1);
        let along = span_on(2);
        let pixels_per_metre = (400.0 / along.length()).min(190.0 / across.length()).min(90.0 / height);
        let height_exaggeration = (LOWEST_SIDE_VIEW / (height * pixels_per_metre)).ceil().max(1.0);
        let top_view_height = across.length() * pixels_per_metre;
        Self {
            height,
            across,
            along,
            pixels_per_metre,
            height_exaggeration,
            left: ROUTED_WIDTH / 2.0 - along.length() * pixels_per_metre / 2.0,
            top_view_height,
            ground_y: TOP_VIEW_Y + top_view_height + 56.0 + height * pixels_per_metre * height_exaggeration,
        }
    }

    /// A canvas with the ground and the title of each view.
    fn background(&self) -> Canvas {
        let left = 20.0;
        let right = ROUTED_WIDTH - 20.0;
        let mut canvas = Canvas::new(ROUTED_WIDTH, self.ground_y + 44.0);
        canvas.rectangle((left, 22.0), (right, 58.0 + self.top_view_height), FINE_GRID, 1.0);
        canvas.text("from above", (left, 11.0), TextStyle::tick(Align::Left));
        let mut side_title = String::from("from the side");
        if self.height_exaggeration > 1.0 {
            side_title += &format!(", heights × {}", self.height_exaggeration);
        }
        canvas.text(&side_title, (left, 76.0 + self.top_view_height), TextStyle::tick(Align::Left));
        draw_ground(&mut canvas, left, right, self.ground_y);
        canvas
    }

    fn x_of(&self, along: f64) -> f64 {
        self.left + (along - self.along.low) * self.pixels_per_metre
    }

    fn in_top_view(&self, [_, across, along]: Vector) -> Point {
        (self.x_of(along), TOP_VIEW_Y + (across - self.across.low) * self.pixels_per_metre)
    }

    fn in_side_view(&self, [up, _, along]: Vector) -> Point {
        (self.x_of(along), self.ground_y - up * self.pixels_per_metre * self.height_exaggeration)
    }
}
