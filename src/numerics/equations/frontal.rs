//! Sparse linear equations by the frontal method: Gaussian elimination with partial pivoting, a few unknowns at a time.
//!
//! The equations come in dense groups. To eliminate some unknowns, the groups that hold them are merged into a front;
//! what is left of it is a new group. Along a chain the fronts stay small, so the work grows only with its length.
//! See I. S. Duff, A. M. Erisman and J. K. Reid, *Direct Methods for Sparse Matrices*.

use std::ops::Range;

use super::matrix::{Matrix, RowMultiple};
use crate::numerics::complex::{Complex, abs, reciprocal};
use crate::numerics::lanes::LANES;

const TYPICAL_MULTIPLES_PER_STEP: usize = 20;

/// An unknown is eliminated without a front if the equations that hold it have no more terms than this together.
const MOST_SPARSE_TERMS: usize = 12;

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
    Dense(Box<DenseGroup>),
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
    /// The equation's terms in later unknowns.
    later_terms: Range<usize>,
}

impl Equations {
    /// With room for about so many `unknowns` in sparse equations.
    pub fn with_capacity(unknowns: usize) -> Self {
        Self {
            groups: Vec::with_capacity(2 * unknowns),
            terms: Vec::with_capacity(4 * unknowns),
            holders: Vec::with_capacity(5 * unknowns),
            latest_holders: Vec::with_capacity(unknowns),
            count: 0,
        }
    }

    pub fn new_unknown(&mut self) -> usize {
        self.latest_holders.push(None);
        self.latest_holders.len() - 1
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds one equation, given as unknowns with their coefficients, and returns its number.
    pub fn add(&mut self, terms: impl IntoIterator<Item = (usize, Complex)>) -> usize {
        let equation = self.count;
        self.count += 1;
        let first_term = self.terms.len();
        self.terms.extend(terms);
        self.add_sparse_group(equation, first_term);
        equation
    }

    /// Its terms are the latest ones, from `first_term` on. An unknown may stand in several of them.
    fn add_sparse_group(&mut self, equation: usize, first_term: usize) {
        let terms = first_term..self.terms.len();
        for term in terms.clone() {
            self.note_next_group_holds(self.terms[term].0);
        }
        self.groups.push(Some(Group::Sparse { equation, terms }));
    }

    /// Adds an equation for each row of `matrix`, whose columns belong to the `unknowns`.
    pub fn add_dense(&mut self, unknowns: Vec<usize>, matrix: Matrix) {
        let equations = (self.count..self.count + matrix.rows()).collect();
        self.count += matrix.rows();
        self.add_group(DenseGroup { equations, unknowns, rows: (0..matrix.rows()).collect(), matrix, first_column: 0 });
    }

    fn add_group(&mut self, group: DenseGroup) {
        group.unknowns.iter().for_each(|&unknown| self.note_next_group_holds(unknown));
        self.groups.push(Some(Group::Dense(Box::new(group))));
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
        let mut holding = Vec::new();
        for batch in batches {
            let mut batch = batch.to_vec();
            batch.retain(|&unknown| self.eliminate_sparsely(unknown, &mut holding, &mut factors).is_none());
            let mut front = self.front_for(&batch, &mut column_of);
            let rows = front.eliminate(batch.len(), &mut factors)?;
            let equations = rows.iter().map(|&row| front.equations[row]).collect();
            let unknowns = front.unknowns.split_off(batch.len());
            self.add_group(DenseGroup { equations, unknowns, matrix: front.matrix, rows, first_column: batch.len() });
        }
        Some(factors)
    }

    /// Lists the groups that hold an `unknown` as rows, with its coefficients. `None` unless they are few and sparse.
    fn find_sparse_holders(&self, unknown: usize, holding: &mut Vec<RowMultiple>) -> Option<()> {
        holding.clear();
        let mut all_terms = 0;
        let mut next = self.latest_holders[unknown];
        while let Some(holder) = next.map(|index| &self.holders[index]) {
            next = holder.earlier;
            let is_listed = holding.last().is_some_and(|last| last.row == holder.group);
            let Some(group) = self.groups[holder.group].as_ref().filter(|_| !is_listed) else { continue };
            let Group::Sparse { terms, .. } = group else { return None };
            all_terms += terms.len();
            if all_terms > MOST_SPARSE_TERMS {
                return None;
            }
            let own_terms = self.terms[terms.clone()].iter().filter(|term| term.0 == unknown);
            holding.push(RowMultiple { row: holder.group, factor: own_terms.map(|term| term.1).sum() });
        }
        Some(())
    }

    /// Most unknowns of a circuit stand in two or three short equations. A dense front for them would be mostly zeros.
    /// `None` if this unknown is left for a front. `holding` is room for the work.
    fn eliminate_sparsely(
        &mut self,
        unknown: usize,
        holding: &mut Vec<RowMultiple>,
        factors: &mut Factors,
    ) -> Option<()> {
        self.find_sparse_holders(unknown, holding)?;
        let pivot = holding.swap_remove(index_of_largest(holding)?);
        let inverse_pivot = Some(reciprocal(pivot.factor)).filter(|inverse| inverse.is_finite())?;
        let (equation, pivot_terms) = self.take_sparse_group(pivot.row);

        let start = factors.multiples.len();
        for target in holding.iter() {
            let (target_equation, target_terms) = self.take_sparse_group(target.row);
            let factor = -target.factor * inverse_pivot;
            factors.multiples.push(RowMultiple { row: target_equation, factor });
            let first_term = self.terms.len();
            self.repeat_terms(target_terms, Complex::ONE, unknown);
            self.repeat_terms(pivot_terms.clone(), factor, unknown);
            self.add_sparse_group(target_equation, first_term);
        }
        let middle = factors.multiples.len();
        for &(later, coefficient) in self.terms[pivot_terms].iter().filter(|term| term.0 != unknown) {
            factors.multiples.push(RowMultiple { row: later, factor: coefficient });
        }
        let later_terms = middle..factors.multiples.len();
        factors.steps.push(EliminationStep { unknown, equation, inverse_pivot, added_to: start..middle, later_terms });
        Some(())
    }

    /// Its equation and its terms.
    fn take_sparse_group(&mut self, group: usize) -> (usize, Range<usize>) {
        match self.groups[group].take() {
            Some(Group::Sparse { equation, terms }) => (equation, terms),
            _ => unreachable!("only sparse groups are listed, and each once"),
        }
    }

    /// Appends `factor` times some earlier `terms`, without those of one unknown.
    fn repeat_terms(&mut self, terms: Range<usize>, factor: Complex, left_out: usize) {
        for term in terms {
            let (unknown, coefficient) = self.terms[term];
            if unknown != left_out {
                self.terms.push((unknown, coefficient * factor));
            }
        }
    }

    /// Merges the groups that hold any of the `batch`, whose unknowns become the first columns.
    fn front_for(&mut self, batch: &[usize], column_of: &mut [Option<usize>]) -> Front {
        let groups = self.take_holders_of(batch);
        let mut unknowns = Vec::with_capacity(2 * batch.len());
        let mut equations = Vec::with_capacity(2 * batch.len());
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
                if !is_zero(factor) {
                    targets.push(RowMultiple { row, factor });
                }
            }
            let pivot = targets.swap_remove(index_of_largest(&targets)?);
            let inverse_pivot = reciprocal(pivot.factor);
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
            let entries = self.matrix.row(pivot.row);
            for later in column + 1..self.unknowns.len() {
                let factor = entries[later / LANES].lane(later % LANES);
                if !is_zero(factor) {
                    multiples.push(RowMultiple { row: self.unknowns[later], factor });
                }
            }
            let equation = self.equations[pivot.row];
            let later_terms = middle..multiples.len();
            factors.steps.push(EliminationStep {
                unknown,
                equation,
                inverse_pivot,
                added_to: start..middle,
                later_terms,
            });
        }
        Some(rows)
    }
}

/// By the bits without the signs, which takes one branch where comparing both parts takes up to four.
fn is_zero(value: Complex) -> bool {
    (value.re.to_bits() | value.im.to_bits()) << 1 == 0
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
    /// ln|det|. The determinant is the product of the pivots, but for its sign.
    pub fn log_determinant(&self) -> f64 {
        self.steps.iter().map(|step| -libm::log(abs(step.inverse_pivot))).sum()
    }

    /// The solutions, with a row for each unknown, for `right_sides` with a row for each equation.
    pub fn solve(&self, mut right_sides: Matrix) -> Matrix {
        for step in &self.steps {
            // Few equations have a source, so many right-hand sides are still 0 here.
            if !right_sides.is_zero_in_row(step.equation) {
                right_sides.spread_row(step.equation, &self.multiples[step.added_to.clone()], 0);
            }
        }
        let mut solutions = Matrix::zeros(self.unknowns, right_sides.columns());
        for step in self.steps.iter().rev() {
            let later_terms = &self.multiples[step.later_terms.clone()];
            solutions.substitute(step.unknown, right_sides.row(step.equation), later_terms, step.inverse_pivot);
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
                equations.add(terms(row));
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
