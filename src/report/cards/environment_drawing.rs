//! Small drawings of the test sites that light a line from many sides.

use std::f64::consts::TAU;

use super::line_drawing::WIRE;
use super::wave_drawing::WAVE;
use crate::report::chart::canvas::{Canvas, Point, Stroke, Svg};
use crate::report::chart::palette::{GRID, MUTED};

/// So many arrows stand for waves from all sides.
const ARROWS: i32 = 11;
const MOST_TURNTABLE_ARROWS: u32 = 16;

/// The line that those arrows point at.
const CENTRAL_LINE: [Point; 2] = [(62.0, 65.0), (108.0, 65.0)];

/// The drawings of all sites, sources and clamps have one size, so that their cards line up.
pub fn site_sketch(draw: impl FnOnce(&mut Canvas)) -> Svg {
    Svg::draw(170.0, 130.0, draw)
}

/// A point of an ellipse around the middle of the drawing. The angle is given in whole `turns`.
fn on_ellipse(half_width: f64, turns: f64, height_to_width: f64) -> Point {
    (85.0 + half_width * libm::cos(TAU * turns), 65.0 - height_to_width * half_width * libm::sin(TAU * turns))
}

/// A line on a disc, and waves from evenly spaced `directions`.
pub fn turntable(directions: u32) -> Svg {
    site_sketch(|canvas| {
        let disc: Vec<Point> = (0..48).map(|corner| on_ellipse(42.0, f64::from(corner) / 48.0, 0.62)).collect();
        canvas.polygon(&disc, GRID, 1.0);
        canvas.line(&[(64.0, 74.0), (106.0, 50.0)], WIRE);
        let arrows = directions.min(MOST_TURNTABLE_ARROWS);
        for index in 0..arrows {
            let turns = f64::from(index) / f64::from(arrows);
            canvas.arrow(on_ellipse(80.0, turns, 0.7), on_ellipse(47.0, turns, 0.66), WAVE);
        }
    })
}

/// Waves from all sides, of which one stands out.
pub fn worst_case() -> Svg {
    const WORST_ARROW: i32 = 4;
    site_sketch(|canvas| {
        canvas.line(&CENTRAL_LINE, WIRE);
        for index in 0..ARROWS {
            let stroke = if index == WORST_ARROW { Stroke { width: 2.6, ..WAVE } } else { Stroke::solid(GRID, 1.4) };
            draw_inward_arrow(canvas, index, 0.0, stroke);
        }
    })
}

/// Walls, a stirrer, and waves from all sides alike.
pub fn chamber() -> Svg {
    site_sketch(|canvas| {
        canvas.line(&CENTRAL_LINE, WIRE);
        canvas.outline((6.0, 6.0), (164.0, 124.0), Stroke::solid(MUTED, 2.0));
        let stirrer = [(150.0, 10.0), (158.0, 20.0), (142.0, 30.0), (158.0, 40.0), (150.0, 50.0)];
        canvas.line(&stirrer, Stroke::solid(MUTED, 1.6));
        for index in 0..ARROWS {
            // These slants look random, but are the same in every report.
            let slant = 0.05 * libm::sin(f64::from(index * index));
            draw_inward_arrow(canvas, index, slant, Stroke { width: 1.3, ..WAVE });
        }
    })
}

/// The `slant` moves the arrow's tail around the drawing by that part of a turn.
fn draw_inward_arrow(canvas: &mut Canvas, index: i32, slant: f64, stroke: Stroke) {
    let turns = f64::from(index) / f64::from(ARROWS);
    canvas.arrow(on_ellipse(62.0, turns + slant, 0.82), on_ellipse(32.0, turns, 0.7), stroke);
}
