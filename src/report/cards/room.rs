//! A wide drawing is drawn once more for a phone, where its text would otherwise shrink until it cannot be read.

use crate::report::drawing::Svg;

/// The pixels that a card has on a phone.
const WIDTH_ON_PHONE: f64 = 340.0;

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
