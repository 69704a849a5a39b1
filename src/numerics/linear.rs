//! Systems of linear equations, solved to the same bits on every processor.

use faer::Mat;
use faer::linalg::solvers::{PartialPivLu, Solve};

use super::complex::Complex;
use super::lanes::{Block, LANES, Lanes, Phasor, vectorized};

/// Solves a few equations whose `rows` hold the coefficients followed by the right-hand side; `None` if singular.
///
/// This is Gauss–Jordan elimination with partial pivoting. faer's rounding depends on the processor, and the refinement
/// by which [`Factorised`] cures that needs a well-conditioned matrix, which a user's network need not give.
pub fn solve(mut rows: Vec<Vec<Complex>>) -> Option<Vec<Complex>> {
    let size = rows.len();
    for column in 0..size {
        let magnitude = |row: usize| rows[row][column].l1_norm();
        let pivot_index = (column..size).max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)))?;
        rows.swap(column, pivot_index);
        let pivot = rows[column][column];
        let pivot_row: Vec<Complex> = rows[column].iter().map(|entry| entry / pivot).collect();
        for row in &mut rows {
            let factor = row[column];
            for (entry, pivot_entry) in row.iter_mut().zip(&pivot_row) {
                *entry -= factor * pivot_entry;
            }
        }
        rows[column] = pivot_row;
    }
    let solution: Vec<Complex> = rows.iter().map(|row| row[size]).collect();
    solution.iter().all(|value| value.is_finite()).then_some(solution)
}

/// A large matrix with its factors.
///
/// faer's rounding depends on the processor. One step of iterative refinement, with the residual in twice the
/// precision, gives the exact solution rounded, which is the same everywhere.
pub struct Factorised {
    factors: PartialPivLu<Complex>,
    /// The matrix itself in strips of eight rows, each of which holds one block for each column.
    strips: Vec<Vec<Phasor<Block>>>,
}

impl Factorised {
    pub fn new(matrix: Mat<Complex>) -> Self {
        let mut strips = vec![vec![Phasor::<Block>::default(); matrix.ncols()]; matrix.nrows().div_ceil(LANES)];
        for column in 0..matrix.ncols() {
            for (strip, entries) in strips.iter_mut().zip(matrix.col_as_slice(column).chunks(LANES)) {
                for (lane, entry) in entries.iter().enumerate() {
                    strip[column].set_lane(lane, *entry);
                }
            }
        }
        Self { factors: matrix.partial_piv_lu(), strips }
    }

    /// The solution as faer rounds it.
    fn estimate(&self, right: &[Complex]) -> Vec<Complex> {
        self.factors.solve(Mat::from_fn(right.len(), 1, |row, _| right[row])).col_as_slice(0).to_vec()
    }

    /// The solution for the right-hand side `right`.
    pub fn solve(&self, right: &[Complex]) -> Vec<Complex> {
        self.refined(self.estimate(right), right)
    }

    fn refined(&self, estimate: Vec<Complex>, right: &[Complex]) -> Vec<Complex> {
        let mut residual = Vec::with_capacity(right.len());
        for (strip, right) in self.strips.iter().zip(right.chunks(LANES)) {
            let [rounded, lost] = vectorized!(zero => exact_product(zero, strip, &estimate));
            for (lane, right) in right.iter().enumerate() {
                residual.push(right - rounded.lane(lane) - lost.lane(lane));
            }
        }
        let corrections = self.estimate(&residual);
        estimate.iter().zip(corrections).map(|(estimate, correction)| estimate + correction).collect()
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
        let entry =
            |row: usize, column: usize| cis(libm::sqrt((1 + 97 * row + 89 * column * column * (row + 1)) as f64)) + 1e3;
        let system = Factorised::new(Mat::from_fn(21, 21, entry));
        let right: Vec<Complex> = (0..21).map(|row| cis(f64::from(row))).collect();
        let disturbed = system.estimate(&right).iter().zip(&right).map(|(x, noise)| x + 1e-13 * noise).collect();
        assert_eq!(system.refined(disturbed, &right), system.solve(&right));

        let equation = |row: usize| (0..21).map(|column| entry(row, column)).chain([right[row]]).collect();
        let plain = solve((0..21).map(equation).collect());
        assert!(plain.unwrap().iter().zip(system.solve(&right)).all(|(plain, refined)| abs(plain - refined) < 1e-9));
    }
}
