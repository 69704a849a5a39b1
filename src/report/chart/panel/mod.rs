//! The parts of a panel, of which every kind of chart is made: axes, their frame, curves or cells, and a legend.

pub mod axis;
pub mod frame;
pub mod heat;
pub mod legend;
pub mod plot;
pub mod script_data;
pub mod series;
pub mod thinning;
mod ticks;
