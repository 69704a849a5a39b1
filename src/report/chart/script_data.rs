//! What the page's script needs to show the values under the pointer. The script relies on these field names.

use serde::Serialize;

use super::canvas::DrawingPoint;
use super::palette::hex;
use super::scale::ChartAxis;
use super::series::{DataPoint, Look, Series};
use super::sweep_key::SweepKey;
use crate::data::notation::{number, round_to};

const X_DIGITS: usize = 7;
const Y_DIGITS: usize = 4;

#[derive(Serialize)]
pub struct PlotData {
    /// The top left and the bottom right corner of the axes.
    pub area: [DrawingPoint; 2],
    pub x: ChartAxis,
    pub y: ChartAxis,
    /// In the order of their SVG elements.
    pub series: Vec<SeriesData>,
}

#[derive(Serialize)]
pub struct SeriesData {
    label: String,
    key: SweepKey,
    colour: String,
    #[serde(rename = "guide")]
    is_guide: bool,
    /// Each curve's name and its listed points.
    curves: Vec<(String, String)>,
}

impl From<Series> for SeriesData {
    fn from(series: Series) -> Self {
        Self {
            label: series.label,
            key: series.key,
            colour: hex(series.stroke.colour),
            is_guide: matches!(series.look, Look::Limit | Look::Halo),
            curves: series.curves.into_iter().map(|curve| (curve.name, listed(&curve.points))).collect(),
        }
    }
}

/// The x and y values in turn, separated by spaces.
fn listed(points: &[DataPoint]) -> String {
    let mut numbers = Vec::with_capacity(2 * points.len());
    for &(x, y) in points {
        numbers.push(compact(x, X_DIGITS));
        numbers.push(compact(y, Y_DIGITS));
    }
    numbers.join(" ")
}

/// The value rounded to `digits`. Three or more trailing zeros become an exponent, which is shorter.
fn compact(value: f64, digits: usize) -> String {
    let text = number(round_to(value, digits));
    let mantissa = text.trim_end_matches('0');
    let zeros = text.len() - mantissa.len();
    if zeros > 2 && !text.contains(['.', 'e']) { format!("{mantissa}e{zeros}") } else { text }
}
