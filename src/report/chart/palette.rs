//! Colours that stay apart with any common colour blindness, and in grey print.

use plotters::style::RGBColor;

pub const PAPER: RGBColor = RGBColor(255, 255, 255);
pub const INK: RGBColor = RGBColor(33, 37, 41);
pub const MUTED: RGBColor = RGBColor(92, 99, 106);
pub const GRID: RGBColor = RGBColor(222, 226, 230);
pub const FINE_GRID: RGBColor = RGBColor(241, 243, 245);
pub const LIMIT: RGBColor = RGBColor(176, 18, 40);

/// After Okabe and Ito, with olive for their yellow, which is faint on white.
pub const CURVES: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
    RGBColor(153, 153, 51),
];

/// Dash patterns in pixels; the first is solid.
pub const DASHES: [&[f64]; 5] = [&[], &[7.0, 3.5], &[1.8, 3.0], &[9.0, 3.0, 1.8, 3.0], &[13.0, 4.0]];

/// A colour that grows lighter as `share` goes from 0 to 1: viridis, by five of its colours.
pub fn ramp(share: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 5] =
        [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];
    let place = 4.0 * share.clamp(0.0, 1.0);
    let before = (place as usize).min(3);
    let [red, green, blue] = [0, 1, 2].map(|part| {
        (STOPS[before][part] + (place - before as f64) * (STOPS[before + 1][part] - STOPS[before][part])) as u8
    });
    RGBColor(red, green, blue)
}

pub fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
