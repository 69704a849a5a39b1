//! Dense complex matrices whose arithmetic gives the same bits on every processor.
//!
//! faer's kernels round differently with each instruction set, and at the sizes of a cable bundle, a dozen rows or so,
//! its set-up costs more than the work.

use std::ops::Range;

use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, Real, vectorized};

/// Stored row by row, in blocks of eight columns. The columns never mix, so each one's result is that of it alone.
#[derive(Clone)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    blocks_per_row: usize,
    blocks: Vec<Phasor<Block>>,
}

/// A multiple of one row of a matrix.
#[derive(Clone, Copy)]
pub struct RowMultiple {
    pub row: usize,
    pub factor: Complex,
}

#[derive(Clone, Copy)]
pub struct RealRowMultiple {
    pub row: usize,
    pub factor: f64,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let blocks_per_row = columns.div_ceil(LANES);
        Self { rows, columns, blocks_per_row, blocks: vec![Phasor::default(); rows * blocks_per_row] }
    }

    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::zeros(size, size);
        for index in 0..size {
            matrix.set(index, index, Complex::ONE);
        }
        matrix
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Complex) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for row in 0..rows {
            for column in 0..columns {
                matrix.set(row, column, entry(row, column));
            }
        }
        matrix
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> Complex {
        let block = &self.blocks[row * self.blocks_per_row + column / LANES];
        Complex::new(block.re[column % LANES], block.im[column % LANES])
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, column: usize, value: Complex) {
        self.blocks[row * self.blocks_per_row + column / LANES].set_lane(column % LANES, value);
    }

    pub fn add_to(&mut self, row: usize, column: usize, value: Complex) {
        self.set(row, column, self.get(row, column) + value);
    }

    /// A matrix of multiples of some of these rows.
    pub fn picked_rows(&self, picks: &[RowMultiple]) -> Self {
        let mut picked = Self::zeros(picks.len(), self.columns);
        let width = self.blocks_per_row;
        vectorized!(zero => for (row, pick) in picks.iter().enumerate() {
            let source = &self.blocks[pick.row * width..][..width];
            add_multiple(zero, &mut picked.blocks[row * width..][..width], pick.factor, source);
        });
        picked
    }

    /// Some of its `rows` and `columns`. The first of those must begin a block, and the last must end one or the rows.
    pub fn part(&self, rows: &[usize], columns: Range<usize>) -> Self {
        let blocks_per_row = columns.len().div_ceil(LANES);
        let mut blocks = Vec::with_capacity(rows.len() * blocks_per_row);
        for &row in rows {
            blocks.extend_from_slice(&self.row(row)[columns.start / LANES..][..blocks_per_row]);
        }
        Self { rows: rows.len(), columns: columns.len(), blocks_per_row, blocks }
    }

    /// A matrix with a row for each of the `combinations` of these rows.
    pub fn combined_rows(&self, combinations: &[Vec<RealRowMultiple>]) -> Self {
        // Several blocks advance together, so that no sum waits for its own last term.
        const TOGETHER: usize = 4;
        let mut combined = Self::zeros(combinations.len(), self.columns);
        let width = self.blocks_per_row;
        vectorized!(zero => for (row, multiples) in combinations.iter().enumerate() {
            for first in (0..width).step_by(TOGETHER) {
                let count = TOGETHER.min(width - first);
                let mut sums = [Phasor { re: zero, im: zero }; TOGETHER];
                for multiple in multiples {
                    let source = &self.blocks[multiple.row * width + first..][..count];
                    for (index, sum) in sums.iter_mut().enumerate() {
                        if index < count {
                            *sum = *sum + Phasor::load(zero, &source[index]).scaled(zero.filled(multiple.factor));
                        }
                    }
                }
                for (target, sum) in combined.blocks[row * width + first..][..count].iter_mut().zip(sums) {
                    *target = sum.block();
                }
            }
        });
        combined
    }

    /// Makes it `first` + `factor`·`second`.
    pub fn set_to_sum(&mut self, first: &Self, factor: f64, second: &Self) {
        vectorized!(zero => for (sum, (first, second)) in self.blocks.iter_mut().zip(first.blocks.iter().zip(&second.blocks)) {
            *sum = (Phasor::load(zero, first) + Phasor::load(zero, second).scaled(zero.filled(factor))).block();
        });
    }

    /// Makes it `left`·`right`.
    pub fn set_to_product(&mut self, left: &Self, right: &Self) {
        self.blocks.fill(Phasor::default());
        self.add_product(left, right);
    }

    /// Two sums Σ `factors`ₘ·`terms`ₘ of the same terms, which are one or more.
    pub fn weighted_sums(terms: &[Self], factors: &[[f64; 2]]) -> (Self, Self) {
        let size = terms[0].blocks.len();
        let [mut first, mut second] = [Vec::with_capacity(size), Vec::with_capacity(size)];
        vectorized!(zero => for index in 0..size {
            let mut sums = [Phasor { re: zero, im: zero }; 2];
            for (term, factors) in terms.iter().zip(factors) {
                let term = Phasor::load(zero, &term.blocks[index]);
                sums = [sums[0] + term.scaled(zero.filled(factors[0])), sums[1] + term.scaled(zero.filled(factors[1]))];
            }
            first.push(sums[0].block());
            second.push(sums[1].block());
        });
        (Self { blocks: first, ..terms[0] }, Self { blocks: second, ..terms[0] })
    }

    /// A row's entries, in blocks of eight.
    pub fn row(&self, row: usize) -> &[Phasor<Block>] {
        &self.blocks[row * self.blocks_per_row..][..self.blocks_per_row]
    }

    pub fn times(&self, right: &Self) -> Self {
        let mut product = Self::zeros(self.rows, right.columns);
        product.add_product(self, right);
        product
    }

    /// Adds `left`·`right`.
    pub fn add_product(&mut self, left: &Self, right: &Self) {
        assert_eq!((left.rows, left.columns, right.columns), (self.rows, right.rows, self.columns));
        vectorized!(zero => self.add_product_kernel(zero, left, right));
    }

    #[inline(always)]
    fn add_product_kernel<V: Lanes>(&mut self, zero: V, left: &Self, right: &Self) {
        let width = self.blocks_per_row;
        // Four rows advance together, so that each block of the right factor is loaded once for all four.
        const TOGETHER: usize = 4;
        for first in (0..self.rows).step_by(TOGETHER) {
            let mut rows = [first; TOGETHER];
            for (step, row) in rows.iter_mut().enumerate() {
                *row = (first + step).min(self.rows - 1);
            }
            for block in 0..width {
                let mut sums = [Phasor { re: zero, im: zero }; TOGETHER];
                for (sum, row) in sums.iter_mut().zip(rows) {
                    *sum = Phasor::load(zero, &self.blocks[row * width + block]);
                }
                for inner_block in 0..left.blocks_per_row {
                    let mut factors = [&left.blocks[0]; TOGETHER];
                    for (factor, row) in factors.iter_mut().zip(rows) {
                        *factor = &left.blocks[row * left.blocks_per_row + inner_block];
                    }
                    for lane in 0..LANES.min(left.columns - inner_block * LANES) {
                        let entries = Phasor::load(zero, &right.blocks[(inner_block * LANES + lane) * width + block]);
                        for (sum, factor) in sums.iter_mut().zip(factors) {
                            *sum = *sum + entries.times(Complex::new(factor.re[lane], factor.im[lane]));
                        }
                    }
                }
                for (sum, row) in sums.into_iter().zip(rows) {
                    self.blocks[row * width + block] = sum.block();
                }
            }
        }
    }

    /// Adds `factor`·`other`.
    pub fn add_scaled(&mut self, factor: Complex, other: &Self) {
        assert_eq!((self.rows, self.columns), (other.rows, other.columns));
        vectorized!(zero => add_multiple(zero, &mut self.blocks, factor, &other.blocks));
    }

    /// Adds `factor` times each row of `other` to the one of the `rows` in its turn.
    pub fn add_to_rows(&mut self, rows: impl Iterator<Item = usize>, factor: Complex, other: &Self) {
        let width = self.blocks_per_row;
        vectorized!(zero => for (source, target) in rows.take(other.rows).enumerate() {
            add_multiple(zero, &mut self.blocks[target * width..][..width], factor, other.row(source));
        });
    }

    /// Adds `other` to the columns from the `first` on.
    pub fn add_to_columns(&mut self, first: usize, other: &Self) {
        for row in 0..self.rows {
            (0..other.columns).for_each(|column| self.add_to(row, first + column, other.get(row, column)));
        }
    }

    pub fn scaled(&self, factor: Complex) -> Self {
        let mut result = Self::zeros(self.rows, self.columns);
        result.add_scaled(factor, self);
        result
    }

    pub fn is_zero_in_row(&self, row: usize) -> bool {
        let parts = self.row(row).iter().flat_map(|block| [&block.re, &block.im]);
        parts.fold(0, |bits, part| part.iter().fold(bits, |bits, value| bits | value.to_bits())) == 0
    }

    /// A step of back substitution: the row `target` becomes `factor` times the `right_side` less the `known` rows.
    pub fn substitute(&mut self, target: usize, right_side: &[Phasor<Block>], known: &[RowMultiple], factor: Complex) {
        let width = self.blocks_per_row;
        vectorized!(zero => for (block, start) in right_side.iter().enumerate() {
            let mut rest = Phasor::load(zero, start);
            for multiple in known {
                rest = rest - Phasor::load(zero, &self.blocks[multiple.row * width + block]).times(multiple.factor);
            }
            self.blocks[target * width + block] = rest.times(factor).block();
        });
    }

    /// Adds to each of the `targets` its multiple of the row `source`. Entries before `first_column` become meaningless.
    pub fn spread_row(&mut self, source: usize, targets: &[RowMultiple], first_column: usize) {
        let width = self.blocks_per_row;
        vectorized!(zero => for block in first_column / LANES..width {
            let entries = Phasor::load(zero, &self.blocks[source * width + block]);
            for target in targets {
                let sum = &mut self.blocks[target.row * width + block];
                *sum = (Phasor::load(zero, sum) + entries.times(target.factor)).block();
            }
        });
    }

    /// The sum of the products of like entries, without conjugation.
    pub fn dot(&self, other: &Self) -> Complex {
        let sums = vectorized!(zero => {
            let mut sums = Phasor { re: zero, im: zero };
            for (own, theirs) in self.blocks.iter().zip(&other.blocks) {
                sums = sums + Phasor::load(zero, own) * Phasor::load(zero, theirs);
            }
            sums.block()
        });
        Complex::new(sums.re.iter().sum(), sums.im.iter().sum())
    }

    /// The largest sum of |re| + |im| in a row, which bounds the size of the eigenvalues. It is NaN if an entry is.
    pub fn norm(&self) -> f64 {
        let mut largest = 0.0;
        for row in self.blocks.chunks(self.blocks_per_row.max(1)) {
            let mut sums = [0.0; LANES];
            for block in row {
                for (lane, sum) in sums.iter_mut().enumerate() {
                    *sum += block.re[lane].abs() + block.im[lane].abs();
                }
            }
            let sum: f64 = sums.iter().sum();
            if sum > largest || sum.is_nan() {
                largest = sum;
            }
        }
        largest
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self.get(column, row))
    }
}

#[inline(always)]
fn add_multiple<V: Lanes>(zero: V, sums: &mut [Phasor<Block>], factor: Complex, terms: &[Phasor<Block>]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = (Phasor::load(zero, sum) + Phasor::load(zero, term).times(factor)).block();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::{abs, cis};

    #[test]
    fn a_product_of_any_shape_is_that_of_the_definition() {
        for (rows, inner, columns) in [(1, 1, 1), (3, 9, 17), (13, 8, 2), (6, 19, 8)] {
            let left = Matrix::from_fn(rows, inner, |i, j| cis((3 * i + j * j) as f64));
            let right = Matrix::from_fn(inner, columns, |i, j| cis((i * j + 7 * i) as f64) * 2.0);
            let product = left.times(&right);
            for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
                let wanted: Complex = (0..inner).map(|index| left.get(row, index) * right.get(index, column)).sum();
                assert!(abs(product.get(row, column) - wanted) < 1e-13);
            }
        }
    }
}
