//! A pattern sampled over the sphere, and the samples from which a climb is worthwhile.

use std::f64::consts::PI;
use std::ops::Range;

use super::supremum::PatternPoint;
use super::{AzimuthRange, responses_on_ring};
use crate::numerics::square;
use crate::physics::receiving::pattern::{Extent, Respond, best_polarisation};

/// The largest square of any polarisation, in rows of one θ and columns of one φ.
pub struct SphereSamples {
    thetas: Vec<f64>,
    phis: Vec<f64>,
    /// The steps in θ and in φ.
    pub steps: [f64; 2],
    squares: Vec<Vec<f64>>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct SampleIndex {
    row: usize,
    column: usize,
}

impl SphereSamples {
    /// Takes six samples to the narrowest lobe that the `extent` allows.
    pub fn new(respond: Respond, extent: Extent) -> Self {
        let AzimuthRange { start, width } = AzimuthRange::of(extent);
        let rows = (3.0 * extent.whole) as usize + 16;
        let columns = ((3.0 * extent.across + 15.0) * width / PI) as usize + 1;
        let theta_step = PI / rows as f64;
        let phi_step = width / (columns - 1) as f64;
        let thetas: Vec<f64> = (0..rows).map(|row| theta_step * (row as f64 + 0.5)).collect();
        let phis: Vec<f64> = (0..columns).map(|column| start + phi_step * column as f64).collect();
        let mut squares = Vec::with_capacity(rows);
        for &theta in &thetas {
            squares.push(responses_on_ring(respond, theta, &phis).into_iter().map(best_polarisation).collect());
        }
        Self { thetas, phis, steps: [theta_step, phi_step], squares }
    }

    /// A sample, with θ and φ as its place.
    pub fn point(&self, SampleIndex { row, column }: SampleIndex) -> PatternPoint {
        PatternPoint { square: self.squares[row][column], place: [self.thetas[row], self.phis[column]] }
    }

    pub fn highest(&self) -> f64 {
        self.squares.iter().flatten().copied().fold(0.0, f64::max)
    }

    /// The samples above `floor` that no neighbour exceeds.
    pub fn peaks(&self, floor: f64) -> Vec<SampleIndex> {
        local_maxima(&self.squares, floor)
    }

    /// The peaks after each sample that tops its row or its column is raised to the parabola through its neighbours
    /// there. Along a level ridge the samples rise and fall with their distance from its crest, which can hide its top.
    pub fn peaks_of_crests(&self, floor: f64) -> Vec<SampleIndex> {
        let mut crests = self.squares.clone();
        for (row, squares) in self.squares.iter().enumerate() {
            for (column, &here) in squares.iter().enumerate() {
                let mut rise = 0.0f64;
                if row > 0 && row + 1 < self.thetas.len() {
                    rise = rise_to_vertex(self.squares[row - 1][column], here, self.squares[row + 1][column]);
                }
                if column > 0 && column + 1 < self.phis.len() {
                    rise = rise.max(rise_to_vertex(squares[column - 1], here, squares[column + 1]));
                }
                crests[row][column] += rise;
            }
        }
        local_maxima(&crests, floor)
    }
}

/// How far the parabola through three evenly spaced values rises above the middle one, if that is the highest.
fn rise_to_vertex(before: f64, here: f64, after: f64) -> f64 {
    let bend = 2.0 * here - before - after;
    if here >= before.max(after) && bend > 0.0 { square(after - before) / (8.0 * bend) } else { 0.0 }
}

/// The values above `floor` that none of their eight neighbours exceeds.
fn local_maxima(values: &[Vec<f64>], floor: f64) -> Vec<SampleIndex> {
    let mut maxima = Vec::new();
    for (row, in_row) in values.iter().enumerate() {
        let near_rows = &values[with_neighbours(row, values.len())];
        for (column, &value) in in_row.iter().enumerate() {
            let mut neighbours = near_rows.iter().flat_map(|near| &near[with_neighbours(column, in_row.len())]);
            if value > floor && neighbours.all(|&neighbour| neighbour <= value) {
                maxima.push(SampleIndex { row, column });
            }
        }
    }
    maxima
}

/// An `index` and those next to it, among `count` indices.
fn with_neighbours(index: usize, count: usize) -> Range<usize> {
    index.saturating_sub(1)..count.min(index + 2)
}
