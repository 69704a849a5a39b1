//! Small labelled drawings of lines and of the fields that light them.

use std::f64::consts::TAU;

use super::chart::canvas::{Align, Canvas, Point, Stroke, Svg, TextStyle, fitted, text_width};
use super::chart::palette::{CURVES, DASHES, FINE_GRID, GRID, INK, MUTED, PAPER};
use crate::data::notation::metres;
use crate::evaluate::{Picture, Sketch};
use crate::numerics::vector::{Vector, scaled, step};

const WIRE: Stroke = Stroke { colour: CURVES[1], width: 2.6, dashes: &[] };
const THIN: Stroke = Stroke { colour: MUTED, width: 1.0, dashes: &[] };
const WAVE: Stroke = Stroke { colour: CURVES[0], width: 1.8, dashes: &[] };

/// Pixels for the labels of a straight line.
const LOAD_ROOM: f64 = 88.0;
const SIZE_ROOM: f64 = 190.0;

/// The class of a sketch's card.
pub fn shape(sketch: &Sketch) -> &'static str {
    match sketch.picture {
        Picture::Straight { .. } => "straight",
        Picture::Routed(_) => "routed",
        _ => "site",
    }
}

/// The facts that the drawing does not show, or has too little room for.
pub fn untold_facts(sketch: &Sketch) -> Vec<&(String, String)> {
    let room = |label: &str| match label {
        "near" | "far" => LOAD_ROOM,
        "length" | "height" | "spacing" | "Zc" => SIZE_ROOM - 36.0,
        _ => 0.0,
    };
    sketch.facts.iter().filter(|(label, value)| text_width(value, 12.5) > room(label)).collect()
}

pub fn draw(sketch: &Sketch) -> Svg {
    let fact = |label: &str| sketch.facts.iter().find(|fact| fact.0 == label).map_or("", |fact| fact.1.as_str());
    let mut canvas = match &sketch.picture {
        Picture::Routed(wires) => return routed(wires),
        Picture::Straight { .. } => Canvas::new(440.0, 134.0),
        _ => Canvas::new(170.0, 130.0),
    };
    match sketch.picture {
        Picture::Straight { over_ground } => straight(&mut canvas, over_ground, fact),
        Picture::Wave { direction, field } => wave(&mut canvas, direction, field),
        Picture::Turntable { directions } => turntable(&mut canvas, directions),
        Picture::WorstCase => from_all_sides(&mut canvas, true),
        _ => from_all_sides(&mut canvas, false),
    }
    canvas.finish()
}

fn ground(canvas: &mut Canvas, left: f64, right: f64, y: f64) {
    canvas.rectangle((left, y), (right, y + 7.0), GRID, 1.0);
    canvas.line(&[(left, y), (right, y)], Stroke::solid(INK, 1.4));
}

fn straight<'a>(canvas: &mut Canvas, over_ground: bool, fact: impl Fn(&str) -> &'a str) {
    let (left, right, top, bottom) = (102.0, 338.0, 50.0, 122.0);
    if over_ground {
        ground(canvas, left - 40.0, right + 40.0, bottom);
        canvas.line(&[(left, bottom), (left, top), (right, top), (right, bottom)], WIRE);
    } else {
        canvas.outline((left, top), (right, bottom), WIRE);
    }
    for (end, x, side, align) in [("near", left, -1.0, Align::Right), ("far", right, 1.0, Align::Left)] {
        canvas.rectangle((x - 7.0, 70.0), (x + 7.0, 104.0), PAPER, 1.0);
        canvas.outline((x - 7.0, 70.0), (x + 7.0, 104.0), Stroke::solid(INK, 1.4));
        canvas.text(end, (x + 14.0 * side, 78.0), TextStyle::tick(align));
        canvas.text(&fitted(fact(end), LOAD_ROOM, 12.5), (x + 14.0 * side, 95.0), TextStyle::label(align));
    }
    let mut dimension =
        |middle: Point, ends: [Point; 2]| ends.into_iter().for_each(|end| canvas.arrow(middle, end, THIN));
    dimension((220.0, 32.0), [(left, 32.0), (right, 32.0)]);
    dimension((130.0, 86.0), [(130.0, top + 2.0), (130.0, bottom - 1.0)]);
    canvas.text(
        &fitted(&format!("l = {}", fact("length")), 400.0, 12.5),
        (220.0, 18.0),
        TextStyle::label(Align::Centre),
    );
    let across = if over_ground { format!("h = {}", fact("height")) } else { format!("2h = {}", fact("spacing")) };
    for (text, y) in [(across, 76.0), (format!("Zc = {}", fact("Zc")), 96.0)] {
        canvas.text(&fitted(&text, SIZE_ROOM, 12.5), (138.0, y), TextStyle::label(Align::Left));
    }
}

/// From above and from the side, to one scale along the line.
fn routed(wires: &[(String, Vec<Vector>)]) -> Svg {
    let span = |axis: usize| {
        wires
            .iter()
            .flat_map(|wire| &wire.1)
            .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[axis]), high.max(point[axis])))
    };
    let ((_, top), (y_low, y_high), (z_low, z_high)) = (span(0), span(1), span(2));
    let scale = (400.0 / (z_high - z_low)).min(190.0 / (y_high - y_low)).min(90.0 / top);
    let lift = (24.0 / (top * scale)).ceil().max(1.0);
    let (plan_height, left) = ((y_high - y_low) * scale, 270.0 - (z_high - z_low) * scale / 2.0);
    let floor = 40.0 + plan_height + 56.0 + top * scale * lift;
    let mut canvas = Canvas::new(540.0, floor + 44.0);
    canvas.rectangle((20.0, 22.0), (520.0, 58.0 + plan_height), FINE_GRID, 1.0);
    canvas.text("from above", (20.0, 11.0), TextStyle::tick(Align::Left));
    let side = if lift > 1.0 { format!("from the side, heights × {lift}") } else { "from the side".into() };
    canvas.text(&side, (20.0, 76.0 + plan_height), TextStyle::tick(Align::Left));
    ground(&mut canvas, 20.0, 520.0, floor);
    let along = |point: &Vector| left + (point[2] - z_low) * scale;
    let mut legend_x = 120.0;
    for ((name, path), colour) in
        wires.iter().zip([1, 0, 2, 3, 4, 5, 6, 7].map(|index| CURVES[index]).into_iter().cycle())
    {
        let above: Vec<Point> = path.iter().map(|point| (along(point), 40.0 + (point[1] - y_low) * scale)).collect();
        let beside: Vec<Point> = path.iter().map(|point| (along(point), floor - point[0] * scale * lift)).collect();
        for view in [above, beside] {
            canvas.line(&view, Stroke::solid(colour, 2.0));
            canvas.dot(view[0], 4.0, colour);
            canvas.dot(view[view.len() - 1], 3.6, PAPER);
            canvas.ring(view[view.len() - 1], 3.6, Stroke::solid(colour, 1.6));
        }
        if legend_x < 440.0 {
            let name = fitted(name, 90.0, 12.5);
            canvas.text(&name, (legend_x, 11.0), TextStyle { colour, ..TextStyle::label(Align::Left) });
            legend_x += text_width(&name, 12.5) + 14.0;
        }
    }
    let extent = format!(
        "{} along, {} across, {} high; ● near, ○ far",
        metres(z_high - z_low),
        metres(y_high - y_low),
        metres(top)
    );
    canvas.text(&extent, (270.0, floor + 26.0), TextStyle::tick(Align::Centre));
    canvas.finish()
}

/// Along to the right, up upwards, and left into the depth.
fn oblique([x, y, z]: Vector) -> Point {
    (85.0 + z - 0.5 * y, 75.0 - x + 0.35 * y)
}

fn wave(canvas: &mut Canvas, direction: Vector, field: Vector) {
    canvas.polygon(&[[0., -34., -60.], [0., -34., 60.], [0., 34., 60.], [0., 34., -60.]].map(oblique), FINE_GRID, 1.0);
    canvas.line(&[[0., 0., -44.], [0., 0., 44.]].map(oblique), WIRE);
    let tail = scaled(direction, -46.0);
    canvas.line(&[tail, [0.0, tail[1], tail[2]], [0.0; 3]].map(oblique), Stroke { dashes: DASHES[2], ..THIN });
    canvas.arrow(oblique(tail), oblique(scaled(direction, -4.0)), WAVE);
    canvas.arrow(oblique(tail), oblique(step(tail, 24.0, field)), Stroke::solid(CURVES[2], 1.8));
    let labels = [
        ("k", step(scaled(direction, -26.0), -10.0, field), CURVES[0]),
        ("E", step(tail, 32.0, field), CURVES[2]),
        ("near", [-10., 0., -48.], MUTED),
        ("far", [-10., 0., 48.], MUTED),
    ];
    for (label, at, colour) in labels {
        canvas.text(label, oblique(at), TextStyle { colour, ..TextStyle::tick(Align::Centre) });
    }
}

fn around(radius: f64, turns: f64, flatness: f64) -> Point {
    (85.0 + radius * libm::cos(TAU * turns), 65.0 - flatness * radius * libm::sin(TAU * turns))
}

fn turntable(canvas: &mut Canvas, directions: u32) {
    canvas.polygon(&(0..48).map(|step| around(42.0, f64::from(step) / 48.0, 0.62)).collect::<Vec<_>>(), GRID, 1.0);
    canvas.line(&[(64.0, 74.0), (106.0, 50.0)], WIRE);
    let shown = directions.min(16);
    for turns in (0..shown).map(|index| f64::from(index) / f64::from(shown)) {
        canvas.arrow(around(80.0, turns, 0.7), around(47.0, turns, 0.66), WAVE);
    }
}

/// Waves from everywhere: all alike inside a chamber's walls, or with one that stands out.
fn from_all_sides(canvas: &mut Canvas, one_is_worst: bool) {
    canvas.line(&[(62.0, 65.0), (108.0, 65.0)], WIRE);
    if !one_is_worst {
        canvas.outline((6.0, 6.0), (164.0, 124.0), Stroke::solid(MUTED, 2.0));
        canvas.line(
            &[(150.0, 10.0), (158.0, 20.0), (142.0, 30.0), (158.0, 40.0), (150.0, 50.0)],
            Stroke::solid(MUTED, 1.6),
        );
    }
    for index in 0..11 {
        let (turns, wobble) =
            (f64::from(index) / 11.0, if one_is_worst { 0.0 } else { 0.05 * libm::sin(f64::from(index * index)) });
        let stroke = match (one_is_worst, index) {
            (true, 4) => Stroke { width: 2.6, ..WAVE },
            (true, _) => Stroke::solid(GRID, 1.4),
            _ => Stroke { width: 1.3, ..WAVE },
        };
        canvas.arrow(around(62.0, turns + wobble, 0.82), around(32.0, turns, 0.7), stroke);
    }
}
