//! A plane wave: its angles, and a sketch of its way to a line.

use super::{EnvironmentInReport, Usage};
use crate::numerics::vector::Vector;
use crate::report::cards::card::Card;
use crate::report::cards::fact::Fact;
use crate::report::cards::sketching::{THIN, WIRE};
use crate::report::drawing::palette::{CURVES, DOTTED, PAPER};
use crate::report::drawing::{Align, Canvas, Point, Stroke, Svg, TextStyle};
use crate::scenario::model::{EnvironmentKind, IncidentWave};

pub const WAVE: Stroke = Stroke::solid(CURVES[0], 1.8);
const ELECTRIC_FIELD: Stroke = Stroke::solid(CURVES[2], 1.8);

/// All these are in pixels.
const SIZE: Point = (440.0, 170.0);
const MIDDLE_FROM_ABOVE: Point = (110.0, 96.0);
const MIDDLE_FROM_SIDE: Point = (330.0, 96.0);
const HALF_LINE: f64 = 46.0;
const FIELD_LENGTH: f64 = 32.0;

/// A smaller part of a unit vector is not drawn.
const NOTICEABLE: f64 = 0.15;

pub const POLAR_ANGLES: &str = "\
    The line runs along z from `near` to `far`, and x is up. A wave travels to (θ, φ), with θ from z and φ from \
    x; at α = 0 its E lies in the plane of z and that direction.";
const SITE_ANGLES: &str = "\
    Site angles: a wave comes down at its elevation, heading at its azimuth from along the line towards the \
    left.";

impl EnvironmentInReport for IncidentWave {
    fn title(&self) -> &'static str {
        "Plane wave"
    }

    fn assumption(&self) -> &'static str {
        if self.site_angles.is_some() { SITE_ANGLES } else { POLAR_ANGLES }
    }

    fn level(&self, usage: &Usage) -> (String, Fact) {
        (usage.level_label("field"), usage.field_strength())
    }

    fn note_facts(&self, card: &mut Card, _: &Usage) {
        let (labels, angles) = match self.site_angles {
            Some(angles) => (["elevation", "azimuth", "polarisation from vertical"], angles),
            None => (["θ", "φ", "α"], self.wave.angles()),
        };
        for (label, angle) in labels.into_iter().zip(angles) {
            card.note(label, Fact::measure(angle, "deg"));
        }
    }

    fn sketch(&self) -> Svg {
        let (direction, field) = self.wave.vectors();
        two_views(direction, field)
    }

    fn card_class(&self) -> &'static str {
        "wave"
    }

    fn sketch_stands_for(&self, other: &EnvironmentKind) -> bool {
        matches!(other, EnvironmentKind::Wave(other) if other.wave.vectors() == self.wave.vectors())
    }
}

fn moved((x, y): Point, distance: f64, (right, down): Point) -> Point {
    (x + distance * right, y + distance * down)
}

/// Unlike one oblique view, two flat ones never put the arrows on each other.
///
/// The wave travels in `direction` and has its electric field along `field`. Both are given as (up, −left, along).
fn two_views(direction: Vector, field: Vector) -> Svg {
    let [up, across, along] = direction;
    let level_part = libm::hypot(across, along);
    let is_upright = level_part < 1e-6;
    let heading = if is_upright { (0.0, 1.0) } else { (along / level_part, across / level_part) };
    // A wave from straight above has any upright plane as its plane of incidence, so that of its field is shown.
    let field_ahead = if is_upright { 1.0 } else { field[2] * heading.0 + field[1] * heading.1 };
    let field_sideways = if is_upright { 0.0 } else { field[2] * heading.1 - field[1] * heading.0 };

    Svg::draw(SIZE.0, SIZE.1, |canvas| {
        canvas.text("from above", (MIDDLE_FROM_ABOVE.0, 8.0), TextStyle::tick(Align::Centre));
        // Each view moves away from where the wave comes from, which leaves room for its arrows.
        let centre = moved(MIDDLE_FROM_ABOVE, 44.0, heading);
        for (end, side) in [("near", -1.0), ("far", 1.0)] {
            canvas.text(end, moved(centre, 1.0, (side * 30.0, 11.0)), TextStyle::tick(Align::Centre));
        }
        canvas.line(&[-HALF_LINE, HALF_LINE].map(|end| moved(centre, end, (1.0, 0.0))), WIRE);
        if is_upright {
            let place = moved(centre, -56.0, heading);
            draw_field(canvas, place, (field[2], field[1]));
            draw_end_on(canvas, place, WAVE);
        } else {
            let tail = moved(centre, -104.0, heading);
            canvas.arrow(tail, moved(centre, -54.0, heading), WAVE);
            draw_field(canvas, tail, (field_sideways * heading.1, -field_sideways * heading.0));
        }

        canvas.text("in the plane of incidence", (MIDDLE_FROM_SIDE.0, 8.0), TextStyle::tick(Align::Centre));
        let travel = (level_part, -up);
        let centre = moved(MIDDLE_FROM_SIDE, 50.0, travel);
        canvas.line(&[-90.0, 90.0].map(|end| (MIDDLE_FROM_SIDE.0 + end, centre.1)), Stroke { dashes: DOTTED, ..THIN });
        canvas.dot(centre, 3.5, WIRE.colour);
        let tail = moved(centre, -90.0, travel);
        canvas.arrow(tail, moved(centre, -7.0, travel), WAVE);
        draw_label(canvas, "k", moved(moved(centre, -36.0, travel), 11.0, (travel.1, -travel.0)), WAVE);
        draw_field(canvas, tail, (field_ahead, -field[0]));
        if field_sideways.abs() >= NOTICEABLE {
            draw_end_on(canvas, tail, ELECTRIC_FIELD);
        }
        if libm::hypot(field_ahead, field[0]) < NOTICEABLE {
            draw_label(canvas, "E", moved(tail, -14.0, travel), ELECTRIC_FIELD);
        }
    })
}

/// The part of the field that lies in a view.
fn draw_field(canvas: &mut Canvas, from: Point, part: Point) {
    let size = libm::hypot(part.0, part.1);
    if size >= NOTICEABLE {
        let length = FIELD_LENGTH / size.sqrt();
        canvas.arrow(from, moved(from, length, part), ELECTRIC_FIELD);
        draw_label(canvas, "E", moved(from, length + 8.0 / size, part), ELECTRIC_FIELD);
    }
}

/// An arrow at right angles to the view.
fn draw_end_on(canvas: &mut Canvas, at: Point, stroke: Stroke) {
    canvas.dot(at, 5.0, PAPER);
    canvas.ring(at, 5.0, Stroke { width: 1.4, ..stroke });
    canvas.dot(at, 1.6, stroke.colour);
}

fn draw_label(canvas: &mut Canvas, text: &str, at: Point, stroke: Stroke) {
    canvas.text(text, at, TextStyle { colour: stroke.colour, ..TextStyle::label(Align::Centre) });
}
