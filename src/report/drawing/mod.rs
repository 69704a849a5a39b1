//! What charts and the drawings of the set-up are made with.

mod canvas;
pub mod palette;
mod text;

pub use canvas::{
    Align, Canvas, DrawingPoint, LABEL_SIZE, Point, Stroke, Svg, TICK_SIZE, TextStyle, UNITS_PER_PIXEL, drawing_units,
};
pub use text::{LegendRows, escaped, shortened_to_fit, text_width};
