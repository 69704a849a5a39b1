//! Small drawings of a source and of a clamp.

use super::environment_drawing::site_sketch;
use super::line_drawing::{THIN, WIRE, draw_ground, draw_load};
use super::marks::{MarkKind, draw_symbol};
use crate::report::chart::canvas::{Align, Stroke, Svg, TextStyle};
use crate::report::chart::palette::{CURVES, DOTTED};
use crate::scenario::model::ClampMethod;

const FEED: Stroke = Stroke::solid(CURVES[0], 1.6);
const GROUND_Y: f64 = 116.0;

/// A wire, and an emf in series with its load.
pub fn source(is_between_wires: bool) -> Svg {
    site_sketch(|canvas| {
        if is_between_wires {
            canvas.line(&[(43.0, GROUND_Y), (158.0, GROUND_Y)], WIRE);
        } else {
            draw_ground(canvas, 8.0, 162.0, GROUND_Y);
        }
        canvas.line(&[(44.0, GROUND_Y), (44.0, 18.0), (158.0, 18.0)], WIRE);
        draw_load(canvas, (37.0, 30.0), (51.0, 60.0));
        draw_symbol(canvas, MarkKind::Source, (44.0, 89.0), 14.0, FEED.colour);
        canvas.text("+", (28.0, 71.0), TextStyle::label(Align::Centre));
        canvas.text("load", (64.0, 45.0), TextStyle::label(Align::Left));
        canvas.text("emf", (64.0, 89.0), TextStyle::label(Align::Left));
    })
}

/// A generator feeds a clamp around the wires. In closed loop a monitor sets its level.
pub fn clamp(method: ClampMethod) -> Svg {
    const WIRES_Y: f64 = 76.0;
    const GENERATOR_Y: f64 = 24.0;
    const CLAMP_X: f64 = 104.0;
    const MONITOR_X: f64 = 42.0;
    site_sketch(|canvas| {
        draw_ground(canvas, 8.0, 162.0, GROUND_Y);
        for y in [WIRES_Y - 3.0, WIRES_Y + 3.0] {
            canvas.line(&[(8.0, y), (162.0, y)], WIRE);
        }
        canvas.line(&[(CLAMP_X, GENERATOR_Y), (CLAMP_X, WIRES_Y)], FEED);
        draw_symbol(canvas, MarkKind::Source, (CLAMP_X, GENERATOR_Y), 12.0, FEED.colour);
        draw_symbol(canvas, MarkKind::Clamp, (CLAMP_X, WIRES_Y), 14.0, FEED.colour);
        canvas.arrow((124.0, WIRES_Y - 13.0), (156.0, WIRES_Y - 13.0), FEED);
        canvas.text("clamp", (CLAMP_X, 102.0), TextStyle::label(Align::Centre));
        if method == ClampMethod::ClosedLoop {
            canvas.line(&[(MONITOR_X, WIRES_Y), (MONITOR_X, GENERATOR_Y)], Stroke { dashes: DOTTED, ..THIN });
            canvas.arrow((MONITOR_X, GENERATOR_Y), (CLAMP_X - 14.0, GENERATOR_Y), Stroke { dashes: DOTTED, ..THIN });
            draw_symbol(canvas, MarkKind::Monitor, (MONITOR_X, WIRES_Y), 12.0, FEED.colour);
            canvas.text("monitor", (MONITOR_X, 102.0), TextStyle::label(Align::Centre));
        }
    })
}
