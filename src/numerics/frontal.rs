//! Sparse linear equations by the frontal method: Gaussian elimination with partial pivoting, a few unknowns at a time.
//!
//! The equations come in dense groups. To eliminate some unknowns, the groups that hold them are merged into a front;
//! what is left of it is a new group. Along a chain the fronts stay small, so the work grows only with its length.
//! See I. S. Duff, A. M. Erisman and J. K. Reid, *Direct Methods for Sparse Matrices*.

use super::complex::Complex;
use super::matrix::{Matrix, RowMultiple};

/// Equations that are being collected. They are numbered in the order in which they are added.
#[derive(Default)]
pub struct Equations {
    groups: Vec<Option<Group>>,
    /// For each unknown, the groups that hold it or once did.
    holders: Vec<Vec<usize>>,
    count: usize,
}

struct Group {
    equations: Vec<usize>,
    unknowns: Vec<usize>,
    coefficients: Coefficients,
}

enum Coefficients {
    OneRow(Vec<Complex>),
    /// The group's equations are these `rows` of the matrix, and its unknowns the columns from `first_column` on.
    Dense {
        matrix: Matrix,
        rows: Vec<usize>,
        first_column: usize,
    },
}

/// The steps of an elimination, which solve the equations for any right-hand sides.
pub struct Factors {
    steps: Vec<Step>,
    multiples: Vec<RowMultiple>,
    unknowns: usize,
}

/// One unknown, eliminated by one equation. The ranges index the factors' `multiples`.
struct Step {
    unknown: usize,
    equation: usize,
    inverse_pivot: Complex,
    /// The multiples of this equation that were added to others.
    added_to: std::ops::Range<usize>,
    /// The multiples of later unknowns that this one is made of.
    made_of: std::ops::Range<usize>,
}

impl Equations {
    pub fn new_unknown(&mut self) -> usize {
        self.holders.push(Vec::new());
        self.holders.len() - 1
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds one equation, given as unknowns with their coefficients, and returns its number.
    pub fn add(&mut self, terms: &[(usize, Complex)]) -> usize {
        let (unknowns, coefficients) = terms.iter().copied().unzip();
        let equation = self.count;
        self.count += 1;
        self.add_group(Group { equations: vec![equation], unknowns, coefficients: Coefficients::OneRow(coefficients) });
        equation
    }

    /// Adds an equation for each row of `matrix`, whose columns belong to the `unknowns`.
    pub fn add_dense(&mut self, unknowns: Vec<usize>, matrix: Matrix) {
        let equations = (self.count..self.count + matrix.rows()).collect();
        self.count += matrix.rows();
        let rows = (0..matrix.rows()).collect();
        self.add_group(Group {
            equations,
            unknowns,
            coefficients: Coefficients::Dense { matrix, rows, first_column: 0 },
        });
    }

    fn add_group(&mut self, group: Group) {
        for &unknown in &group.unknowns {
            self.holders[unknown].push(self.groups.len());
        }
        self.groups.push(Some(group));
    }

    /// Eliminates the unknowns batch by batch; `None` if the equations are singular.
    /// Every unknown must be in exactly one of the `batches`.
    pub fn factorise<'a>(mut self, batches: impl IntoIterator<Item = &'a [usize]>) -> Option<Factors> {
        let mut factors = Factors { steps: Vec::new(), multiples: Vec::new(), unknowns: self.holders.len() };
        let mut column_of = vec![None; self.holders.len()];
        for batch in batches {
            let mut front = self.front_for(batch, &mut column_of);
            let rows = front.eliminate(batch.len(), &mut factors)?;
            let equations = rows.iter().map(|&row| front.equations[row]).collect();
            let coefficients = Coefficients::Dense { matrix: front.matrix, rows, first_column: batch.len() };
            self.add_group(Group { equations, unknowns: front.unknowns.split_off(batch.len()), coefficients });
        }
        Some(factors)
    }

    /// Merges the groups that hold any of the `batch`, whose unknowns become the first columns.
    fn front_for(&mut self, batch: &[usize], column_of: &mut [Option<usize>]) -> Front {
        let mut groups = Vec::new();
        for &unknown in batch {
            groups.extend(self.holders[unknown].iter().filter_map(|&holder| self.groups[holder].take()));
        }
        let mut unknowns = Vec::new();
        for &unknown in batch.iter().chain(groups.iter().flat_map(|group| &group.unknowns)) {
            if column_of[unknown].is_none() {
                column_of[unknown] = Some(unknowns.len());
                unknowns.push(unknown);
            }
        }
        let equations: Vec<usize> = groups.iter().flat_map(|group| &group.equations).copied().collect();
        let mut matrix = Matrix::zeros(equations.len(), unknowns.len());
        let mut first_row = 0;
        for group in &groups {
            let columns: Vec<usize> = group.unknowns.iter().filter_map(|&unknown| column_of[unknown]).collect();
            group.coefficients.copy_into(&mut matrix, first_row, &columns);
            first_row += group.equations.len();
        }
        for &unknown in &unknowns {
            column_of[unknown] = None;
        }
        Front { equations, unknowns, matrix }
    }
}

impl Coefficients {
    fn copy_into(&self, front: &mut Matrix, first_row: usize, columns: &[usize]) {
        match self {
            Self::OneRow(values) => {
                for (&column, &value) in columns.iter().zip(values) {
                    front.add_to(first_row, column, value);
                }
            }
            Self::Dense { matrix, rows, first_column } => {
                for (row, &own_row) in rows.iter().enumerate() {
                    for (own_column, &column) in columns.iter().enumerate() {
                        front.set(first_row + row, column, matrix.get(own_row, first_column + own_column));
                    }
                }
            }
        }
    }
}

struct Front {
    equations: Vec<usize>,
    unknowns: Vec<usize>,
    matrix: Matrix,
}

impl Front {
    /// Eliminates the first `count` columns, and returns the rows that were no pivots.
    fn eliminate(&mut self, count: usize, factors: &mut Factors) -> Option<Vec<usize>> {
        let mut rows: Vec<usize> = (0..self.equations.len()).collect();
        let mut targets: Vec<RowMultiple> = Vec::new();
        for column in 0..count {
            let unknown = self.unknowns[column];
            targets.clear();
            let entries = rows.iter().map(|&row| RowMultiple { row, factor: self.matrix.get(row, column) });
            targets.extend(entries.filter(|entry| entry.factor != Complex::ZERO));
            let pivot = targets.swap_remove(index_of_largest(&targets)?);
            let inverse_pivot = pivot.factor.finv();
            if !inverse_pivot.is_finite() {
                return None;
            }
            rows.retain(|&row| row != pivot.row);
            for target in &mut targets {
                target.factor *= -inverse_pivot;
            }
            self.matrix.spread_row(pivot.row, &targets, column);

            let multiples = &mut factors.multiples;
            let start = multiples.len();
            multiples.extend(targets.iter().map(|target| RowMultiple { row: self.equations[target.row], ..*target }));
            let middle = multiples.len();
            for (later, &row) in self.unknowns.iter().enumerate().skip(column + 1) {
                let entry = self.matrix.get(pivot.row, later);
                if entry != Complex::ZERO {
                    multiples.push(RowMultiple { row, factor: -entry * inverse_pivot });
                }
            }
            let equation = self.equations[pivot.row];
            let made_of = middle..multiples.len();
            factors.steps.push(Step { unknown, equation, inverse_pivot, added_to: start..middle, made_of });
        }
        Some(rows)
    }
}

fn index_of_largest(entries: &[RowMultiple]) -> Option<usize> {
    let mut index_of_largest = None;
    let mut largest = 0.0;
    for (index, entry) in entries.iter().enumerate() {
        if entry.factor.l1_norm() > largest {
            largest = entry.factor.l1_norm();
            index_of_largest = Some(index);
        }
    }
    index_of_largest
}

impl Factors {
    /// The solutions, with a row for each unknown, for `right_sides` with a row for each equation.
    pub fn solve(&self, mut right_sides: Matrix) -> Matrix {
        for step in &self.steps {
            right_sides.spread_row(step.equation, &self.multiples[step.added_to.clone()], 0);
        }
        let mut solutions = Matrix::zeros(self.unknowns, right_sides.columns());
        for step in self.steps.iter().rev() {
            let own = RowMultiple { row: step.equation, factor: step.inverse_pivot };
            solutions.add_rows_of(step.unknown, &right_sides, &[own]);
            solutions.add_own_rows(step.unknown, &self.multiples[step.made_of.clone()]);
        }
        solutions
    }
}

/// The inverse of a square matrix; `None` if it is singular.
pub fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let mut equations = Equations::default();
    let unknowns: Vec<usize> = (0..matrix.columns()).map(|_| equations.new_unknown()).collect();
    equations.add_dense(unknowns.clone(), matrix.clone());
    Some(equations.factorise([&unknowns[..]])?.solve(Matrix::identity(matrix.rows())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::cis;

    #[test]
    fn a_ring_of_equations_with_an_empty_diagonal_is_solved_in_any_order() {
        const SIZE: usize = 30;
        let terms =
            |row: usize| [((row + 1) % SIZE, cis(row as f64) * 2.0), ((row + 4) % SIZE, cis((row * row) as f64))];
        let mut dense = Matrix::zeros(SIZE, SIZE);
        for row in 0..SIZE {
            terms(row).into_iter().for_each(|(column, value)| dense.set(row, column, value));
        }
        for stride in [1, 7] {
            let mut equations = Equations::default();
            let order: Vec<usize> = (0..SIZE).map(|_| equations.new_unknown() * stride % SIZE).collect();
            for row in 0..SIZE {
                equations.add(&terms(row));
            }
            let mut residual =
                dense.times(&equations.factorise(order.chunks(4)).unwrap().solve(Matrix::identity(SIZE)));
            residual.add_scaled(-Complex::ONE, &Matrix::identity(SIZE));
            assert!(residual.norm() < 1e-14);
        }
    }

    #[test]
    fn a_singular_matrix_has_no_inverse() {
        assert!(inverse(&Matrix::from_fn(2, 2, |row, _| Complex::from(1.0 + row as f64))).is_none());
    }
}
