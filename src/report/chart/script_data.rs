//! What the page's script needs to show the values under the pointer. The script relies on these field names.

use serde::Serialize;

use super::canvas::{DrawingPoint, drawing_units};
use super::frame::Frame;
use super::palette::hex;
use super::scale::ChartAxis;
use super::series::{DataPoint, Look, Series};
use super::strips::{HeatGrid, Strips};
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
        // A cell without a row holds NaN.
        let listed = |&value: &f64| if value.is_nan() { "-".into() } else { compact(value, Y_DIGITS) };
        let values = cells.iter().map(listed).collect::<Vec<_>>().join(" ");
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
