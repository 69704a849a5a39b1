//! Small labelled drawings of lines.

use crate::data::notation::metres;
use crate::numerics::vector::Vector;
use crate::report::chart::canvas::{Align, Canvas, Point, Stroke, Svg, TextStyle, fitted, text_width};
use crate::report::chart::palette::{CURVES, FINE_GRID, GRID, INK, MUTED, PAPER};

pub const WIRE: Stroke = Stroke { colour: CURVES[1], width: 2.6, dashes: &[] };
pub const THIN: Stroke = Stroke { colour: MUTED, width: 1.0, dashes: &[] };

/// Pixels for the labels of a straight line.
const LOAD_ROOM: f64 = 88.0;
const SIZE_ROOM: f64 = 190.0;

fn ground(canvas: &mut Canvas, left: f64, right: f64, y: f64) {
    canvas.rectangle((left, y), (right, y + 7.0), GRID, 1.0);
    canvas.line(&[(left, y), (right, y)], Stroke::solid(INK, 1.4));
}

/// Takes out of `facts` those that the drawing shows in full.
pub fn straight(over_ground: bool, facts: &mut Vec<(String, String)>) -> Svg {
    let mut canvas = Canvas::new(440.0, 134.0);
    let fact = |label: &str| facts.iter().find(|(known, _)| known == label).map_or("", |(_, value)| value.as_str());
    draw_straight(&mut canvas, over_ground, fact);
    let room = |label: &str| match label {
        "near" | "far" => LOAD_ROOM,
        "length" | "height" | "spacing" | "Zc" => SIZE_ROOM - 36.0,
        _ => 0.0,
    };
    facts.retain(|(label, value)| text_width(value, 12.5) > room(label));
    canvas.finish()
}

fn draw_straight<'a>(canvas: &mut Canvas, over_ground: bool, fact: impl Fn(&str) -> &'a str) {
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
pub fn routed(wires: &[(String, Vec<Vector>)]) -> Svg {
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
