//! Cuts the two axes of a heat map into strips, whose crossings are its cells.

use super::scale::ChartAxis;
use crate::evaluate::{Abscissa, AxisScale, Table};

/// An axis with more values than this is cut into equal strips, which spares sorting them.
const MOST_SORTED_VALUES: usize = 100_000;

/// One axis, cut into strips.
pub struct Strips {
    pub axis: ChartAxis,
    /// As fractions of the axis; one more than there are strips.
    pub edges: Vec<f64>,
    /// The lowest and the highest value that each strip holds.
    pub spans: Vec<[f64; 2]>,
    /// The strip of each of the axis's values; `None` if the strips are equal and the value itself tells.
    strip_by_index: Option<Vec<usize>>,
}

impl Strips {
    /// At most `most_strips`. Each holds equally many values, and ends half-way to the next value.
    pub fn new(table: &Table, swept: Abscissa, scale: Option<AxisScale>, most_strips: usize) -> Self {
        let len = table.grid.axes[swept.axis].len;
        let member = &table.grid.axes[swept.axis].members[swept.member];
        let axis = ChartAxis::of_member(member, len, scale);
        if len > MOST_SORTED_VALUES {
            let edges: Vec<f64> = (0..=most_strips).map(|edge| edge as f64 / most_strips as f64).collect();
            let spans = edges.windows(2).map(|ends| [axis.value_at(ends[0]), axis.value_at(ends[1])]).collect();
            return Self { axis, edges, spans, strip_by_index: None };
        }

        let mut rising: Vec<usize> = (0..len).collect();
        rising.sort_by(|&a, &b| member.number(a).total_cmp(&member.number(b)));
        let values_per_strip = len.div_ceil(most_strips);
        let mut strip_by_index = vec![0; len];
        for (rank, &index) in rising.iter().enumerate() {
            strip_by_index[index] = rank / values_per_strip;
        }

        let mut edges = vec![0.0];
        for rank in (values_per_strip..len).step_by(values_per_strip) {
            let below = axis.fraction(member.number(rising[rank - 1]));
            let above = axis.fraction(member.number(rising[rank]));
            edges.push((below + above) / 2.0);
        }
        edges.push(1.0);
        let span = |strip: &[usize]| [member.number(strip[0]), member.number(strip[strip.len() - 1])];
        let spans = rising.chunks(values_per_strip).map(span).collect();
        Self { axis, edges, spans, strip_by_index: Some(strip_by_index) }
    }

    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }

    /// The strip of the axis's `value`, which has this `index` in the grid.
    pub fn strip_of(&self, index: usize, value: f64) -> usize {
        match &self.strip_by_index {
            Some(strips) => strips[index],
            None => self.axis.slice_of(value, self.count()),
        }
    }
}

/// The cells of a heat map. They are numbered row by row, from the lowest y on.
pub struct HeatGrid {
    pub x: Strips,
    pub y: Strips,
}

impl HeatGrid {
    pub fn cell_count(&self) -> usize {
        self.x.count() * self.y.count()
    }

    pub fn cell(&self, x_strip: usize, y_strip: usize) -> usize {
        y_strip * self.x.count() + x_strip
    }
}
