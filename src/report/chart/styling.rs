//! Gives the curves of one combination their colours, dashes and labels.
//!
//! Where a panel shows several combinations, the colour tells the combination and the dashes tell the column.
//! Otherwise the colour tells the column's colour group, and the dashes tell the columns of one group apart.

use super::canvas::Stroke;
use super::column_shape::ColumnShape;
use super::curves::{Bucket, curve_through, lower_edge, upper_edge};
use super::palette::{CURVES, DASHES};
use super::series::{Look, NamedCurve, Series, number_by_first_appearance};
use super::sweep_key::SweepKey;
use crate::evaluate::Column;

const LINE_WIDTH: f64 = 1.7;
const NOISY_LINE_WIDTH: f64 = 0.7;
const BAND_EDGE_WIDTH: f64 = 0.8;

/// One of several combinations in a panel.
pub struct ColouredCombination {
    pub colour_number: usize,
    pub key: SweepKey,
}

/// The thinned curves of one combination in one panel.
pub struct CombinationCurves<'a> {
    /// The columns that share the y axis.
    pub columns: &'a [&'a Column],
    /// The buckets of each of those columns.
    pub buckets: &'a [Vec<Bucket>],
    /// What the panel shows of them.
    pub shapes: &'a [ColumnShape],
    /// `None` if the panel has no other combination.
    pub among_others: Option<ColouredCombination>,
    /// Whether the buckets hold many curves, of which only the range is drawn.
    pub is_envelope: bool,
    /// The place of the column that has the output's marked point, if this combination has it.
    pub marked_column: Option<usize>,
}

impl CombinationCurves<'_> {
    /// One series for each shape.
    pub fn series(&self) -> Vec<Series> {
        let mut all_series = Vec::new();
        let mut groups_with_dash_pattern = Vec::new();
        let mut groups = Vec::new();
        for &shape in self.shapes {
            let group = number_by_first_appearance(&mut groups, &self.columns[shape.lower_column()].colour_group);
            let stroke = match &self.among_others {
                Some(combination) => line_stroke(combination.colour_number, groups_with_dash_pattern.len()),
                None => {
                    line_stroke(group, groups_with_dash_pattern.iter().filter(|&&earlier| earlier == group).count())
                }
            };
            let mut series = self.series_of(shape, stroke);
            let is_noisy = series.is_noisy();
            if is_noisy {
                series.stroke.width = NOISY_LINE_WIDTH;
            }
            // Among the lines of one combination, a thin line needs no dashes to stand out from a smooth one.
            if is_noisy && self.among_others.is_none() {
                series.stroke = Stroke::solid(stroke.colour, NOISY_LINE_WIDTH);
            } else if series.look == Look::Line {
                groups_with_dash_pattern.push(group);
            }
            all_series.push(series);
        }
        all_series
    }

    fn series_of(&self, shape: ColumnShape, line_stroke: Stroke) -> Series {
        let label = match shape {
            ColumnShape::Line(column) => self.label(&self.name(column)),
            ColumnShape::Band { lower, .. } => {
                self.label(self.columns[lower].percentile.as_ref().map_or("", |percentile| &percentile.band_label))
            }
        };
        let key = self.among_others.as_ref().map(|combination| combination.key.clone()).unwrap_or_default();
        let curves = self.curves(shape);
        let has_mark = self.marked_column.is_some_and(|column| shape.shows(column));
        let mut series = Series { label, key, look: Look::Line, stroke: line_stroke, curves, has_mark };
        if series.curves.len() > 1 {
            series.look = Look::Band;
            series.stroke = Stroke::solid(line_stroke.colour, BAND_EDGE_WIDTH);
        }
        // Such a curve lies on the axis or, in dB, nowhere.
        if series.y_values().next().is_some() && series.y_values().all(|value| self.columns[0].is_zero(value)) {
            series.label += " (0 throughout)";
        }
        series
    }

    fn curves(&self, shape: ColumnShape) -> Vec<NamedCurve> {
        let lower = shape.lower_column();
        let upper = shape.upper_column();
        if self.is_envelope {
            vec![
                NamedCurve {
                    name: format!("{}, smallest", self.name(lower)),
                    points: lower_edge(&self.buckets[lower]),
                },
                NamedCurve { name: format!("{}, largest", self.name(upper)), points: upper_edge(&self.buckets[upper]) },
            ]
        } else if shape.is_band() {
            vec![self.curve(lower), self.curve(upper)]
        } else {
            vec![self.curve(lower)]
        }
    }

    fn curve(&self, column: usize) -> NamedCurve {
        NamedCurve { name: self.label(&self.name(column)), points: curve_through(&self.buckets[column]) }
    }

    fn name(&self, column: usize) -> String {
        self.columns[column].in_words()
    }

    /// Names only what differs within the panel: the column, the combination or both.
    fn label(&self, column_name: &str) -> String {
        let Some(combination) = &self.among_others else { return column_name.to_owned() };
        match self.shapes {
            [ColumnShape::Line(_)] => combination.key.label(),
            _ => format!("{}: {column_name}", combination.key.label()),
        }
    }
}

/// When the colours run out, they are used again with the next dash pattern.
pub fn line_stroke(colour_number: usize, dash_number: usize) -> Stroke {
    let round = colour_number / CURVES.len();
    Stroke {
        colour: CURVES[colour_number % CURVES.len()],
        width: LINE_WIDTH,
        dashes: DASHES[(dash_number + round) % DASHES.len()],
    }
}
