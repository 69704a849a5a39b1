//! The sizes of charts and their panels, in CSS pixels.

pub const CHART_WIDTH: f64 = 900.0;

#[derive(Clone, Copy)]
pub struct PanelSize {
    pub width: f64,
    pub height: f64,
}

impl PanelSize {
    pub const FULL_WIDTH: Self = Self { width: CHART_WIDTH, height: 370.0 };
    pub const HALF_WIDTH: Self = Self { width: CHART_WIDTH / 2.0, height: 290.0 };
    const THIRD_WIDTH: Self = Self { width: CHART_WIDTH / 3.0, height: 220.0 };

    /// The size of each panel in a group of `count`.
    pub fn for_count(count: usize) -> Self {
        match count {
            1 => Self::FULL_WIDTH,
            2 | 4 => Self::HALF_WIDTH,
            _ => Self::THIRD_WIDTH,
        }
    }
}
