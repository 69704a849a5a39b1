//! Gives the curves of one combination their shapes, colours, dashes and labels.
//!
//! Where a panel shows several combinations, the colour tells the combination and the dashes tell the column.
//! Otherwise the colour tells the column's colour group, and the dashes tell the columns of one group apart.

use crate::evaluate::Column;
use crate::report::chart::figure::SweepKey;
use crate::report::chart::panel::series::{Look, NamedCurve, Series, line_stroke, number_by_first_appearance};
use crate::report::chart::panel::thinning::{Bucket, curve_through, lower_edge, upper_edge};
use crate::report::drawing::Stroke;

const NOISY_LINE_WIDTH: f64 = 0.7;
const BAND_EDGE_WIDTH: f64 = 0.8;

/// Columns are given by their places among those that share a y axis.
#[derive(Clone, Copy)]
pub enum ColumnShape {
    Line(usize),
    /// Two opposite percentiles, such as the 5th and the 95th.
    Band {
        lower: usize,
        upper: usize,
    },
}

impl ColumnShape {
    /// The shapes that show all of the `columns`: lines first, then bands from the outside in.
    pub fn all_of(columns: &[&Column]) -> Vec<Self> {
        let share = |place: usize| columns[place].percentile.as_ref().map_or(0.0, |percentile| percentile.share);
        let mut lines = Vec::new();
        let mut bands = Vec::new();
        for place in 0..columns.len() {
            match opposite_percentile(columns, place) {
                None => lines.push(Self::Line(place)),
                Some(upper) if share(place) < 0.5 => bands.push(Self::Band { lower: place, upper }),
                // The upper edge of a band is drawn with its lower edge.
                Some(_) => {}
            }
        }
        bands.sort_by(|a, b| share(a.lower_column()).total_cmp(&share(b.lower_column())));
        lines.append(&mut bands);
        lines
    }

    pub fn is_band(self) -> bool {
        matches!(self, Self::Band { .. })
    }

    pub fn shows(self, column: usize) -> bool {
        self.lower_column() == column || self.upper_column() == column
    }

    /// The column of a band's lower edge, or a line's only column.
    pub fn lower_column(self) -> usize {
        match self {
            Self::Line(column) => column,
            Self::Band { lower, .. } => lower,
        }
    }

    /// The column of a band's upper edge, or a line's only column.
    pub fn upper_column(self) -> usize {
        match self {
            Self::Line(column) => column,
            Self::Band { upper, .. } => upper,
        }
    }
}

/// The place of another percentile of the same family whose share adds up to 1 with that of the column at `place`.
fn opposite_percentile(columns: &[&Column], place: usize) -> Option<usize> {
    let own = columns[place].percentile.as_ref()?;
    for (other_place, column) in columns.iter().enumerate() {
        let Some(other) = &column.percentile else { continue };
        if other_place != place && own.family == other.family && (own.share + other.share - 1.0).abs() < 1e-9 {
            return Some(other_place);
        }
    }
    None
}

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
