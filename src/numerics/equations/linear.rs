//! Systems of linear equations, solved to the same bits on every processor.

use std::ops::{Index, IndexMut};

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::lu::partial_pivoting::solve::{solve_in_place, solve_in_place_scratch};
use faer::perm::Perm;
use faer::{MatMut, MatRef, Par, Spec};

use crate::numerics::complex::{Complex, abs};
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, vectorized};

/// Solves a few equations whose `rows` hold the coefficients followed by the right-hand side; `None` if singular.
///
/// This is Gauss–Jordan elimination with partial pivoting. faer's rounding depends on the processor, and the refinement
/// by which [`Factorised`] cures that needs a well-conditioned matrix, which a user's network need not give.
pub fn solve(mut rows: Vec<Vec<Complex>>) -> Option<Vec<Complex>> {
    let size = rows.len();
    eliminate(&mut rows, drop);
    let solution: Vec<Complex> = rows.iter().map(|row| row[size]).collect();
    solution.iter().all(|value| value.is_finite()).then_some(solution)
}

/// ln|det| of a small square matrix.
pub fn log_determinant(mut rows: Vec<Vec<Complex>>) -> f64 {
    let mut sum = 0.0;
    eliminate(&mut rows, |pivot| sum += libm::log(abs(pivot)));
    sum
}

/// Turns the square part of the `rows` into the identity, and shows each pivot to `visit`.
fn eliminate(rows: &mut [Vec<Complex>], mut visit: impl FnMut(Complex)) {
    let size = rows.len();
    for column in 0..size {
        let magnitude = |row: usize| rows[row][column].l1_norm();
        let pivot_index = (column..size).max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b))).unwrap_or(column);
        rows.swap(column, pivot_index);
        let pivot = rows[column][column];
        visit(pivot);
        let pivot_row: Vec<Complex> = rows[column].iter().map(|entry| entry / pivot).collect();
        for row in rows.iter_mut() {
            let factor = row[column];
            for (entry, pivot_entry) in row.iter_mut().zip(&pivot_row) {
                *entry -= factor * pivot_entry;
            }
        }
        rows[column] = pivot_row;
    }
}

/// A large square matrix, stored column by column and indexed by (row, column).
///
/// faer's own matrices ask for aligned memory, which the GNU allocator often fails to reuse for the next frequency.
pub struct SquareMatrix {
    size: usize,
    entries: Vec<Complex>,
}

impl SquareMatrix {
    pub fn zeros(size: usize) -> Self {
        Self { size, entries: vec![Complex::ZERO; size * size] }
    }

    pub fn add_transpose(&mut self) {
        for column in 0..self.size {
            for row in column..self.size {
                let sum = self[(row, column)] + self[(column, row)];
                self[(row, column)] = sum;
                self[(column, row)] = sum;
            }
        }
    }

    fn column(&self, column: usize) -> &[Complex] {
        &self.entries[column * self.size..][..self.size]
    }

    /// The column `first` and the one after it.
    pub fn two_columns_mut(&mut self, first: usize) -> (&mut [Complex], &mut [Complex]) {
        self.entries[first * self.size..][..2 * self.size].split_at_mut(self.size)
    }
}

impl Index<(usize, usize)> for SquareMatrix {
    type Output = Complex;
    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &Complex {
        &self.entries[column * self.size + row]
    }
}

impl IndexMut<(usize, usize)> for SquareMatrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Complex {
        &mut self.entries[column * self.size + row]
    }
}

/// A large symmetric matrix with its factors.
///
/// faer's rounding depends on the processor. One step of iterative refinement, with the residual in twice the
/// precision, gives the exact solution rounded, which is the same everywhere.
pub struct Factorised {
    /// L below the diagonal and U from it on, in the memory that held the matrix.
    factors: SquareMatrix,
    row_order: Perm<usize>,
    matrix: LowerHalf,
}

impl Factorised {
    pub fn of_symmetric(mut entries: SquareMatrix) -> Self {
        let size = entries.size;
        let matrix = LowerHalf::of(&entries);
        let (mut forward, mut inverse) = (vec![0; size], vec![0; size]);
        let mut scratch = MemBuffer::new(lu_in_place_scratch::<usize, Complex>(size, size, Par::Seq, Spec::default()));
        let stack = MemStack::new(&mut scratch);
        let view = MatMut::from_column_major_slice_mut(&mut entries.entries, size, size);
        lu_in_place(view, &mut forward, &mut inverse, Par::Seq, stack, Spec::default());
        Self { factors: entries, row_order: Perm::new_checked(forward.into(), inverse.into(), size), matrix }
    }

    /// The solution as faer rounds it.
    fn estimate(&self, right: &[Complex]) -> Vec<Complex> {
        let size = self.factors.size;
        let mut solution = right.to_vec();
        let mut scratch = MemBuffer::new(solve_in_place_scratch::<usize, Complex>(size, 1, Par::Seq));
        let stack = MemStack::new(&mut scratch);
        let factors = MatRef::from_column_major_slice(&self.factors.entries, size, size);
        let view = MatMut::from_column_major_slice_mut(&mut solution, size, 1);
        solve_in_place(factors, factors, self.row_order.as_ref(), view, Par::Seq, stack);
        solution
    }

    /// The solution for the right-hand side `right`.
    pub fn solve(&self, right: &[Complex]) -> Vec<Complex> {
        self.refined(self.estimate(right), right)
    }

    fn refined(&self, estimate: Vec<Complex>, right: &[Complex]) -> Vec<Complex> {
        let mut residual = Vec::with_capacity(right.len());
        for (index, right) in right.chunks(LANES).enumerate() {
            let strip = self.matrix.whole_strip(index);
            let [rounded, lost] = vectorized!(zero => exact_product(zero, &strip, &estimate));
            for (lane, right) in right.iter().enumerate() {
                residual.push(right - rounded.lane(lane) - lost.lane(lane));
            }
        }
        let corrections = self.estimate(&residual);
        estimate.iter().zip(corrections).map(|(estimate, correction)| estimate + correction).collect()
    }
}

/// A symmetric matrix in strips of eight rows. A strip holds one block for each column up to the diagonal.
struct LowerHalf {
    strips: Vec<Vec<Phasor<Block>>>,
}

impl LowerHalf {
    fn of(matrix: &SquareMatrix) -> Self {
        let size = matrix.size;
        let strip = |first_row: usize| {
            let mut blocks = vec![Phasor::<Block>::default(); first_row + LANES];
            let end = size.min(first_row + LANES);
            for (lane, row) in (first_row..end).enumerate() {
                // The column is the same as the row, and lies in one piece in memory.
                for (block, entry) in blocks.iter_mut().zip(&matrix.column(row)[..end]) {
                    block.set_lane(lane, *entry);
                }
            }
            blocks
        };
        Self { strips: (0..size).step_by(LANES).map(strip).collect() }
    }

    /// A strip with all its columns. Those beyond the diagonal are mirrored from the strips below.
    fn whole_strip(&self, index: usize) -> Vec<Phasor<Block>> {
        let mut blocks = Vec::with_capacity(LANES * self.strips.len());
        blocks.extend_from_slice(&self.strips[index]);
        for below in &self.strips[index + 1..] {
            let square = &below[index * LANES..][..LANES];
            blocks.extend((0..LANES).map(|column| Phasor {
                re: std::array::from_fn(|row| square[row].re[column]),
                im: std::array::from_fn(|row| square[row].im[column]),
            }));
        }
        blocks
    }
}

/// Σⱼ Aᵢⱼxⱼ for eight rows i, by Ogita, Rump and Oishi's compensated dot product. It gives the sums as they round,
/// and what that rounding lost.
#[inline(always)]
fn exact_product<V: Lanes>(zero: V, strip: &[Phasor<Block>], vector: &[Complex]) -> [Phasor<Block>; 2] {
    let mut re = CompensatedSum { rounded: zero, lost: zero };
    let mut im = CompensatedSum { rounded: zero, lost: zero };
    for (entries, x) in strip.iter().zip(vector) {
        let entries = Phasor::load(zero, entries);
        re = re.plus_product(entries.re, x.re).plus_product(entries.im, -x.im);
        im = im.plus_product(entries.re, x.im).plus_product(entries.im, x.re);
    }
    [Phasor { re: re.rounded, im: im.rounded }.block(), Phasor { re: re.lost, im: im.lost }.block()]
}

/// A sum together with its rounding error.
#[derive(Clone, Copy)]
struct CompensatedSum<V> {
    rounded: V,
    lost: V,
}

impl<V: Lanes> CompensatedSum<V> {
    /// Adds entry·factor. The error of the addition is that of Knuth's two-sum.
    #[inline(always)]
    fn plus_product(self, entry: V, factor: f64) -> Self {
        let product = entry * factor;
        let total = self.rounded + product;
        let added = total - self.rounded;
        let sum_error = (self.rounded - (total - added)) + (product - added);
        let product_error = entry.product_error(entry.filled(factor), product);
        Self { rounded: total, lost: self.lost + (sum_error + product_error) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::{abs, cis};

    #[test]
    fn the_solution_does_not_depend_on_how_the_estimate_was_rounded() {
        let entry = |row: usize, column: usize| {
            cis(libm::sqrt((1 + 97 * (row + column) + 89 * (row * column).pow(3)) as f64)) + 1e3
        };
        let entries = (0..21 * 21).map(|index| entry(index % 21, index / 21)).collect();
        let system = Factorised::of_symmetric(SquareMatrix { size: 21, entries });
        let right: Vec<Complex> = (0..21).map(|row| cis(f64::from(row))).collect();
        let disturbed = system.estimate(&right).iter().zip(&right).map(|(x, noise)| x + 1e-13 * noise).collect();
        assert_eq!(system.refined(disturbed, &right), system.solve(&right));

        let equation = |row: usize| (0..21).map(|column| entry(row, column)).chain([right[row]]).collect();
        let plain = solve((0..21).map(equation).collect());
        assert!(plain.unwrap().iter().zip(system.solve(&right)).all(|(plain, refined)| abs(plain - refined) < 1e-9));
    }
}
