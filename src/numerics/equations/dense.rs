//! Large dense systems by Gaussian elimination with partial pivoting, to the same bits on every processor.
//!
//! The unknowns are eliminated a panel at a time, so that nearly all work is in products of matrices. faer is faster still,
//! but its rounding depends on the processor, and refining each of many solutions would cost more than that gains.

use super::matrix::{Matrix, RowMultiple};
use crate::numerics::complex::{Complex, abs, reciprocal};

/// The unknowns of one panel. A multiple of the lanes.
const PANEL: usize = 32;

/// The steps of an elimination, which solve the equations for any right-hand sides.
pub struct DenseFactors(Vec<Panel>);

struct Panel {
    /// The equations that were left before it: first its pivots in their order, and then the others.
    order: Vec<usize>,
    /// In that order, the multiples of the pivots that were added to each equation: among the pivots, and to the others.
    multiples: [Matrix; 2],
    /// The pivots' terms in the panel's own unknowns, and in the later ones.
    terms: [Matrix; 2],
}

impl DenseFactors {
    /// Those of a square matrix; `None` if it is singular.
    pub fn new(mut rest: Matrix) -> Option<Self> {
        let mut panels = Vec::new();
        while rest.rows() > 0 {
            let (size, width) = (rest.rows(), PANEL.min(rest.rows()));
            let mut own_terms = rest.part(&Vec::from_iter(0..size), 0..width);
            let (order, multiples) = eliminate(&mut own_terms)?;
            let (pivots, others) = order.split_at(width);
            let multiples = [pivots, others].map(|rows| multiples.part(rows, 0..width));
            let mut later_terms = rest.part(pivots, width..size);
            add_among_pivots(&multiples[0], &mut later_terms);
            rest = rest.part(others, width..size);
            rest.add_product(&multiples[1], &later_terms);
            panels.push(Panel { terms: [own_terms.part(pivots, 0..width), later_terms], order, multiples });
        }
        Some(Self(panels))
    }

    /// ln|det|.
    pub fn log_determinant(&self) -> f64 {
        let pivots = self.0.iter().flat_map(|it| (0..it.terms[0].rows()).map(|row| it.terms[0].get(row, row)));
        pivots.map(|pivot| libm::log(abs(pivot))).sum()
    }

    /// The solutions, with a row for each unknown, for `right_sides` with a row for each equation.
    pub fn solve(&self, mut right_sides: Matrix) -> Matrix {
        let columns = right_sides.columns();
        let mut of_pivots = Vec::new();
        for Panel { order, multiples, .. } in &self.0 {
            let (pivots, others) = order.split_at(multiples[0].rows());
            let mut own = right_sides.part(pivots, 0..columns);
            add_among_pivots(&multiples[0], &mut own);
            right_sides = right_sides.part(others, 0..columns);
            right_sides.add_product(&multiples[1], &own);
            of_pivots.push(own);
        }
        let mut later = Matrix::zeros(0, columns);
        for (Panel { terms, .. }, mut own) in self.0.iter().zip(of_pivots).rev() {
            own.add_scaled(-Complex::ONE, &terms[1].times(&later));
            let width = own.rows();
            let mut solutions = Matrix::zeros(width + later.rows(), columns);
            solutions.add_to_rows(width.., Complex::ONE, &later);
            for row in (0..width).rev() {
                let known: Vec<_> =
                    (row + 1..width).map(|it| RowMultiple { row: it, factor: terms[0].get(row, it) }).collect();
                solutions.substitute(row, own.row(row), &known, reciprocal(terms[0].get(row, row)));
            }
            later = solutions;
        }
        later
    }
}

/// Eliminates all columns of a `panel`. Returns its rows with the pivots first, and the multiples of those that each got.
fn eliminate(panel: &mut Matrix) -> Option<(Vec<usize>, Matrix)> {
    let mut order = Vec::from_iter(0..panel.rows());
    let mut multiples = Matrix::zeros(panel.rows(), panel.columns());
    let mut targets = Vec::with_capacity(panel.rows());
    for column in 0..panel.columns() {
        let size = |place: usize| panel.get(order[place], column).l1_norm();
        let largest = (column..order.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
        order.swap(column, largest);
        let inverse_pivot = Some(reciprocal(panel.get(order[column], column))).filter(|it| it.is_finite())?;
        targets.clear();
        for &row in &order[column + 1..] {
            let factor = -panel.get(row, column) * inverse_pivot;
            multiples.set(row, column, factor);
            targets.push(RowMultiple { row, factor });
        }
        panel.spread_row(order[column], &targets, column);
    }
    Some((order, multiples))
}

/// Adds to each of the pivots' `rows` its `multiples` of the earlier ones.
fn add_among_pivots(multiples: &Matrix, rows: &mut Matrix) {
    for pivot in 0..rows.rows() {
        let later = (pivot + 1..rows.rows()).map(|row| RowMultiple { row, factor: multiples.get(row, pivot) });
        rows.spread_row(pivot, &later.collect::<Vec<_>>(), 0);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::complex::cis;
    use crate::numerics::{linear, seeded};

    proptest! {
        #![proptest_config(seeded(30))]

        /// The diagonal is 0, so nothing goes without pivoting.
        #[test]
        fn it_solves_systems_of_any_size(size in 2..100_usize, phase in 1.0..2.0) {
            let entry = |row: usize, column: usize| cis(phase * ((row + 3) * (column + 7) * (row + 2 * column + 1)) as f64);
            let matrix = Matrix::from_fn(size, size, |row, column| if row == column { Complex::ZERO } else { entry(row, column) });
            let wanted = Matrix::from_fn(size, 11, entry);
            let factors = DenseFactors::new(matrix.clone()).unwrap();
            let mut error = factors.solve(matrix.times(&wanted));
            error.add_scaled(-Complex::ONE, &wanted);
            prop_assert!(error.norm() < 1e-9);
            let rows = (0..size).map(|row| (0..size).map(|column| matrix.get(row, column)).collect()).collect();
            prop_assert!((factors.log_determinant() - linear::log_determinant(rows)).abs() < 1e-9);
        }
    }

    #[test]
    fn a_singular_matrix_has_no_factors() {
        assert!(DenseFactors::new(Matrix::from_fn(40, 40, |_, _| Complex::ONE)).is_none());
    }
}
