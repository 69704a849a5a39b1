//! Sparse linear equations by the frontal method: Gaussian elimination with partial pivoting, a few unknowns at a time.
//!
//! The equations come in dense groups. To eliminate some unknowns, the groups that hold them are merged into a front;
//! what is left of it is a new group. Along a chain the fronts stay small, so the work grows only with its length.
//! See I. S. Duff, A. M. Erisman and J. K. Reid, *Direct Methods for Sparse Matrices*.

use std::ops::Range;

use super::complex::Complex;
use super::lanes::LANES;
use super::matrix::{Matrix, RowMultiple};

const TYPICAL_MULTIPLES_PER_STEP: usize = 24;

/// Equations that are being collected. They are numbered in the order in which they are added.
#[derive(Default)]
pub struct Equations {
    groups: Vec<Option<Group>>,
    /// Unknowns with their coefficients.
    terms: Vec<(usize, Complex)>,
    holders: Vec<Holder>,
    /// For each unknown, the head of its list.
    latest_holders: Vec<Option<usize>>,
    count: usize,
}

enum Group {
    /// One equation, as a range of the `terms`.
    Sparse {
        equation: usize,
        terms: Range<usize>,
    },
    Dense(DenseGroup),
}

/// Its equations are these `rows` of the matrix, and its unknowns the columns from `first_column` on.
struct DenseGroup {
    equations: Vec<usize>,
    unknowns: Vec<usize>,
    matrix: Matrix,
    rows: Vec<usize>,
    first_column: usize,
}

/// A link in the list of the groups that hold one unknown, or once did.
struct Holder {
    group: usize,
    earlier: Option<usize>,
}

/// The steps of an elimination, which solve the equations for any right-hand sides.
pub struct Factors {
    steps: Vec<EliminationStep>,
    multiples: Vec<RowMultiple>,
    unknowns: usize,
}

/// One unknown, eliminated by one equation. The ranges index the factors' `multiples`.
struct EliminationStep {
    unknown: usize,
    equation: usize,
    inverse_pivot: Complex,
    /// The multiples of this equation that were added to others.
    added_to: Range<usize>,
    /// The multiples of later unknowns that this one is made of.
    made_of: Range<usize>,
}

impl Equations {
    pub fn new_unknown(&mut self) -> usize {
        self.latest_holders.push(None);
        self.latest_holders.len() - 1
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds one equation, given as unknowns with their coefficients, and returns its number.
    pub fn add(&mut self, terms: &[(usize, Complex)]) -> usize {
        let equation = self.count;
        self.count += 1;
        terms.iter().for_each(|&(unknown, _)| self.note_next_group_holds(unknown));
        self.groups.push(Some(Group::Sparse { equation, terms: self.terms.len()..self.terms.len() + terms.len() }));
        self.terms.extend_from_slice(terms);
        equation
    }

    /// Adds an equation for each row of `matrix`, whose columns belong to the `unknowns`.
    pub fn add_dense(&mut self, unknowns: Vec<usize>, matrix: Matrix) {
        let equations = (self.count..self.count + matrix.rows()).collect();
        self.count += matrix.rows();
        self.add_group(DenseGroup { equations, unknowns, rows: (0..matrix.rows()).collect(), matrix, first_column: 0 });
    }

    fn add_group(&mut self, group: DenseGroup) {
        group.unknowns.iter().for_each(|&unknown| self.note_next_group_holds(unknown));
        self.groups.push(Some(Group::Dense(group)));
    }

    fn note_next_group_holds(&mut self, unknown: usize) {
        let earlier = self.latest_holders[unknown].replace(self.holders.len());
        self.holders.push(Holder { group: self.groups.len(), earlier });
    }

    /// Eliminates the unknowns batch by batch; `None` if the equations are singular.
    /// Every unknown must be in exactly one of the `batches`.
    pub fn factorise<'a>(mut self, batches: impl IntoIterator<Item = &'a [usize]>) -> Option<Factors> {
        let unknowns = self.latest_holders.len();
        let multiples = Vec::with_capacity(TYPICAL_MULTIPLES_PER_STEP * unknowns);
        let mut factors = Factors { steps: Vec::with_capacity(unknowns), multiples, unknowns };
        let mut column_of = vec![None; unknowns];
        for batch in batches {
            let mut front = self.front_for(batch, &mut column_of);
            let rows = front.eliminate(batch.len(), &mut factors)?;
            let equations = rows.iter().map(|&row| front.equations[row]).collect();
            let unknowns = front.unknowns.split_off(batch.len());
            self.add_group(DenseGroup { equations, unknowns, matrix: front.matrix, rows, first_column: batch.len() });
        }
        Some(factors)
    }

    /// Merges the groups that hold any of the `batch`, whose unknowns become the first columns.
    fn front_for(&mut self, batch: &[usize], column_of: &mut [Option<usize>]) -> Front {
        let groups = self.take_holders_of(batch);
        let mut unknowns = Vec::new();
        let mut equations = Vec::new();
        let mut give_column = |unknown: usize| {
            if column_of[unknown].is_none() {
                column_of[unknown] = Some(unknowns.len());
                unknowns.push(unknown);
            }
        };
        batch.iter().copied().for_each(&mut give_column);
        for group in &groups {
            match group {
                Group::Sparse { equation, terms } => {
                    equations.push(*equation);
                    self.terms[terms.clone()].iter().for_each(|&(unknown, _)| give_column(unknown));
                }
                Group::Dense(dense) => {
                    equations.extend_from_slice(&dense.equations);
                    dense.unknowns.iter().copied().for_each(&mut give_column);
                }
            }
        }
        let mut matrix = Matrix::zeros(equations.len(), unknowns.len());
        self.copy_groups(&groups, |unknown| column_of[unknown].expect("each has been given one"), &mut matrix);
        for &unknown in &unknowns {
            column_of[unknown] = None;
        }
        Front { equations, unknowns, matrix }
    }

    fn take_holders_of(&mut self, batch: &[usize]) -> Vec<Group> {
        let mut groups = Vec::with_capacity(batch.len());
        for &unknown in batch {
            let mut next = self.latest_holders[unknown];
            while let Some(holder) = next.map(|index| &self.holders[index]) {
                groups.extend(self.groups[holder.group].take());
                next = holder.earlier;
            }
        }
        groups
    }

    fn copy_groups(&self, groups: &[Group], column_of: impl Fn(usize) -> usize, front: &mut Matrix) {
        let mut row = 0;
        for group in groups {
            match group {
                Group::Sparse { terms, .. } => {
                    for &(unknown, coefficient) in &self.terms[terms.clone()] {
                        front.add_to(row, column_of(unknown), coefficient);
                    }
                    row += 1;
                }
                Group::Dense(dense) => {
                    let columns: Vec<usize> = dense.unknowns.iter().map(|&unknown| column_of(unknown)).collect();
                    for &own_row in &dense.rows {
                        for (own_column, &column) in (dense.first_column..).zip(&columns) {
                            front.set(row, column, dense.matrix.get(own_row, own_column));
                        }
                        row += 1;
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
        let mut targets: Vec<RowMultiple> = Vec::with_capacity(rows.len());
        for column in 0..count {
            let unknown = self.unknowns[column];
            targets.clear();
            for &row in &rows {
                let factor = self.matrix.get(row, column);
                if factor != Complex::ZERO {
                    targets.push(RowMultiple { row, factor });
                }
            }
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
            for (number, block) in self.matrix.row(pivot.row).iter().enumerate().skip(column / LANES) {
                if block.re == [0.0; LANES] && block.im == [0.0; LANES] {
                    continue;
                }
                for (later, lane) in (number * LANES..self.unknowns.len()).zip(0..LANES) {
                    if later > column && block.lane(lane) != Complex::ZERO {
                        multiples
                            .push(RowMultiple { row: self.unknowns[later], factor: -block.lane(lane) * inverse_pivot });
                    }
                }
            }
            let equation = self.equations[pivot.row];
            let made_of = middle..multiples.len();
            factors.steps.push(EliminationStep { unknown, equation, inverse_pivot, added_to: start..middle, made_of });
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
