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

/// Dash patterns, as lengths of dashes and gaps in pixels.
pub const DASHED: &[f64] = &[7.0, 3.5];
pub const DOTTED: &[f64] = &[1.8, 3.0];

/// The patterns that tell lines of one colour apart; the first is solid.
pub const DASHES: [&[f64]; 5] = [&[], DASHED, DOTTED, &[9.0, 3.0, 1.8, 3.0], &[13.0, 4.0]];

pub const BAND_OPACITY: f64 = 0.2;
pub const HALO_OPACITY: f64 = 0.3;

/// The number of colours in a heat map.
pub const HEAT_LEVELS: usize = 24;

/// Five evenly spaced colours of the viridis colour map.
const VIRIDIS_STOPS: [RGBColor; 5] =
    [RGBColor(68, 1, 84), RGBColor(59, 82, 139), RGBColor(33, 145, 140), RGBColor(94, 201, 98), RGBColor(253, 231, 37)];

/// A colour that grows lighter as `fraction` goes from 0 to 1.
pub fn viridis(fraction: f64) -> RGBColor {
    let intervals = VIRIDIS_STOPS.len() - 1;
    let position = intervals as f64 * fraction.clamp(0.0, 1.0);
    let interval = (position as usize).min(intervals - 1);
    let weight = position - interval as f64;
    let blend = |from: u8, to: u8| (f64::from(from) + weight * (f64::from(to) - f64::from(from))) as u8;
    let darker = VIRIDIS_STOPS[interval];
    let lighter = VIRIDIS_STOPS[interval + 1];
    RGBColor(blend(darker.0, lighter.0), blend(darker.1, lighter.1), blend(darker.2, lighter.2))
}

/// The colour in the middle of one of a heat map's levels.
pub fn heat_colour(level: usize) -> RGBColor {
    viridis((level as f64 + 0.5) / HEAT_LEVELS as f64)
}

pub fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
