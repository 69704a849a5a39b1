//! What the drawings on all cards have in common: wires, the ground, loads, and a second size for phones.

use crate::report::drawing::palette::{CURVES, GRID, INK, MUTED, PAPER};
use crate::report::drawing::{Canvas, Point, Stroke, Svg};

pub const WIRE: Stroke = Stroke::solid(CURVES[1], 2.6);
pub const THIN: Stroke = Stroke::solid(MUTED, 1.0);

/// The pixels that a card has on a phone.
const WIDTH_ON_PHONE: f64 = 340.0;

pub fn draw_ground(canvas: &mut Canvas, left: f64, right: f64, y: f64) {
    canvas.rectangle((left, y), (right, y + 7.0), GRID, 1.0);
    canvas.line(&[(left, y), (right, y)], Stroke::solid(INK, 1.4));
}

pub fn draw_load(canvas: &mut Canvas, top_left: Point, bottom_right: Point) {
    canvas.rectangle(top_left, bottom_right, PAPER, 1.0);
    canvas.outline(top_left, bottom_right, Stroke::solid(INK, 1.4));
}

/// A wide drawing is drawn once more for a phone, where its text would otherwise shrink until it cannot be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Room {
    Desk,
    Phone,
}

impl Room {
    /// The width in pixels of a drawing that is so wide on a desk.
    pub fn width(self, on_desk: f64) -> f64 {
        match self {
            Self::Desk => on_desk,
            Self::Phone => WIDTH_ON_PHONE,
        }
    }
}

pub struct CardDrawing {
    pub on_desk: Svg,
    /// `None` if the other is narrow enough.
    pub on_phone: Option<Svg>,
}

impl CardDrawing {
    pub fn for_each_room(draw: impl Fn(Room) -> Svg) -> Self {
        Self { on_desk: draw(Room::Desk), on_phone: Some(draw(Room::Phone)) }
    }
}

impl From<Svg> for CardDrawing {
    fn from(on_desk: Svg) -> Self {
        Self { on_desk, on_phone: None }
    }
}
