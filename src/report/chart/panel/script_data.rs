//! What the page's script needs to show the values under the pointer. The script relies on these field names.

use serde::Serialize;

use super::axis::ChartAxis;
use super::frame::Frame;
use super::heat::{HeatGrid, Strips};
use super::series::{DataPoint, Look, Series};
use crate::data::notation::{push_number, round_to};
use crate::report::chart::figure::SweepKey;
use crate::report::drawing::palette::hex;
use crate::report::drawing::{DrawingPoint, drawing_units};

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
    /// The index of the series on which the ring lies.
    pub marked: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<MapData>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enlarged_ticks: Option<[Vec<(f64, String)>; 2]>,
}

/// The cells of a heat map.
#[derive(Serialize)]
pub struct MapData {
    x: StripData,
    y: StripData,
    caption: String,
    axis: ChartAxis,
    /// Row by row from the lowest y on, separated by spaces.
    values: String,
}

#[derive(Serialize)]
struct StripData {
    /// As fractions of the axis.
    edges: Vec<f64>,
    /// The lowest and the highest value in each strip.
    spans: Vec<[f64; 2]>,
}

impl PlotData {
    /// That of an empty panel.
    pub fn of(frame: Frame) -> Self {
        let area = [drawing_units((frame.left, frame.top)), drawing_units((frame.right, frame.bottom))];
        Self {
            area,
            enlarged_ticks: frame.ticks_when_enlarged(),
            x: frame.x,
            y: frame.y,
            series: Vec::new(),
            marked: None,
            map: None,
        }
    }
}

impl MapData {
    pub fn new(grid: &HeatGrid, axis: &ChartAxis, cells: &[f64]) -> Self {
        let strips = |strips: &Strips| StripData {
            edges: strips.edges.iter().map(|&edge| round_to(edge, Y_DIGITS)).collect(),
            spans: strips.spans.iter().map(|span| span.map(|end| round_to(end, X_DIGITS))).collect(),
        };
        let values = listed(cells.iter().map(|&value| round_to(value, Y_DIGITS)));
        Self { x: strips(&grid.x), y: strips(&grid.y), caption: axis.bare_caption().into(), axis: axis.clone(), values }
    }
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
            curves: series.curves.into_iter().map(|curve| (curve.name, listed_points(&curve.points))).collect(),
        }
    }
}

/// The x and y values in turn.
fn listed_points(points: &[DataPoint]) -> String {
    listed(points.iter().flat_map(|&(x, y)| [round_to(x, X_DIGITS), round_to(y, Y_DIGITS)]))
}

/// The values separated by spaces. A heat map's cell without a row holds NaN, which becomes a dash.
fn listed(values: impl Iterator<Item = f64>) -> String {
    let mut text = Vec::new();
    for value in values {
        if !text.is_empty() {
            text.push(b' ');
        }
        if value.is_nan() { text.push(b'-') } else { push_compact(&mut text, value) }
    }
    String::from_utf8(text).expect("numbers are written in ASCII")
}

/// Appends the value. Three or more trailing zeros become an exponent, which is shorter.
fn push_compact(text: &mut Vec<u8>, value: f64) {
    let start = text.len();
    push_number(text, value);
    let number = &text[start..];
    let zeros = number.iter().rev().take_while(|&&digit| digit == b'0').count();
    if zeros > 2 && !number.contains(&b'.') && !number.contains(&b'e') {
        text.truncate(text.len() - zeros);
        text.push(b'e');
        push_number(text, zeros as f64);
    }
}
