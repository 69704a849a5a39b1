//! Small drawings of the fields that light a line.

use std::f64::consts::TAU;

use super::line_drawing::{THIN, WIRE};
use crate::numerics::vector::{Vector, scaled, step};
use crate::report::chart::canvas::{Align, Canvas, Point, Stroke, Svg, TextStyle};
use crate::report::chart::palette::{CURVES, DASHES, FINE_GRID, GRID, MUTED};

const WAVE: Stroke = Stroke { colour: CURVES[0], width: 1.8, dashes: &[] };

/// So many arrows stand for waves from all sides.
const ARROWS: i32 = 11;

fn new_canvas() -> Canvas {
    Canvas::new(170.0, 130.0)
}

/// Along to the right, up upwards, and left into the depth.
fn oblique([x, y, z]: Vector) -> Point {
    (85.0 + z - 0.5 * y, 75.0 - x + 0.35 * y)
}

pub fn wave(direction: Vector, field: Vector) -> Svg {
    let mut canvas = new_canvas();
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
    canvas.finish()
}

/// A point of an ellipse around the middle of the drawing.
fn around(radius: f64, turns: f64, flatness: f64) -> Point {
    (85.0 + radius * libm::cos(TAU * turns), 65.0 - flatness * radius * libm::sin(TAU * turns))
}

pub fn turntable(directions: u32) -> Svg {
    let mut canvas = new_canvas();
    canvas.polygon(&(0..48).map(|step| around(42.0, f64::from(step) / 48.0, 0.62)).collect::<Vec<_>>(), GRID, 1.0);
    canvas.line(&[(64.0, 74.0), (106.0, 50.0)], WIRE);
    let shown = directions.min(16);
    for turns in (0..shown).map(|index| f64::from(index) / f64::from(shown)) {
        canvas.arrow(around(80.0, turns, 0.7), around(47.0, turns, 0.66), WAVE);
    }
    canvas.finish()
}

/// Waves from all sides, of which one stands out.
pub fn worst_case() -> Svg {
    const WORST_ARROW: i32 = 4;
    let mut canvas = new_canvas();
    canvas.line(&[(62.0, 65.0), (108.0, 65.0)], WIRE);
    for index in 0..ARROWS {
        let stroke = if index == WORST_ARROW { Stroke { width: 2.6, ..WAVE } } else { Stroke::solid(GRID, 1.4) };
        inward_arrow(&mut canvas, index, 0.0, stroke);
    }
    canvas.finish()
}

/// Walls, a stirrer, and waves from all sides alike.
pub fn chamber() -> Svg {
    let mut canvas = new_canvas();
    canvas.line(&[(62.0, 65.0), (108.0, 65.0)], WIRE);
    canvas.outline((6.0, 6.0), (164.0, 124.0), Stroke::solid(MUTED, 2.0));
    let stirrer = [(150.0, 10.0), (158.0, 20.0), (142.0, 30.0), (158.0, 40.0), (150.0, 50.0)];
    canvas.line(&stirrer, Stroke::solid(MUTED, 1.6));
    for index in 0..ARROWS {
        let slant = 0.05 * libm::sin(f64::from(index * index));
        inward_arrow(&mut canvas, index, slant, Stroke { width: 1.3, ..WAVE });
    }
    canvas.finish()
}

fn inward_arrow(canvas: &mut Canvas, index: i32, slant: f64, stroke: Stroke) {
    let turns = f64::from(index) / f64::from(ARROWS);
    canvas.arrow(around(62.0, turns + slant, 0.82), around(32.0, turns, 0.7), stroke);
}
