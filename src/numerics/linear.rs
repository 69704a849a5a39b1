//! Systems of linear equations, solved to the same bits on every processor.

use faer::Mat;
use faer::linalg::solvers::{PartialPivLu, Solve};

use super::complex::Complex;
use super::lanes::{Block, LANES, Lanes, Phasor, vectorized};

/// Solves a few equations whose `rows` hold the coefficients followed by the right-hand side; `None` if singular.
pub fn solve(mut rows: Vec<Vec<Complex>>) -> Option<Vec<Complex>> {
    let size = rows.len();
    for column in 0..size {
        let pivot = (column..size).max_by(|&a, &b| rows[a][column].l1_norm().total_cmp(&rows[b][column].l1_norm()))?;
        rows.swap(column, pivot);
        let leading: Vec<Complex> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&leading).for_each(|(entry, lead)| *entry -= factor * lead);
        }
        rows[column] = leading;
    }
    rows.iter().map(|row| row[size].is_finite().then_some(row[size])).collect()
}

/// A large matrix with its factors.
///
/// faer's rounding depends on the processor. One step of refinement, with the residual in twice the precision, leaves
/// the exact solution rounded, which does not.
pub struct Factorised {
    factors: PartialPivLu<Complex>,
    /// Eight rows at a time, column by column.
    strips: Vec<Vec<Phasor<Block>>>,
}

impl Factorised {
    pub fn new(matrix: Mat<Complex>) -> Self {
        let mut strips = vec![vec![Phasor::<Block>::default(); matrix.ncols()]; matrix.nrows().div_ceil(LANES)];
        for column in 0..matrix.ncols() {
            for (strip, entries) in strips.iter_mut().zip(matrix.col_as_slice(column).chunks(LANES)) {
                for (lane, entry) in entries.iter().enumerate() {
                    (strip[column].re[lane], strip[column].im[lane]) = (entry.re, entry.im);
                }
            }
        }
        Self { factors: matrix.partial_piv_lu(), strips }
    }

    fn estimate(&self, right: &[Complex]) -> Vec<Complex> {
        self.factors.solve(Mat::from_fn(right.len(), 1, |row, _| right[row])).col_as_slice(0).to_vec()
    }

    pub fn solve(&self, right: &[Complex]) -> Vec<Complex> {
        self.refined(self.estimate(right), right)
    }

    fn refined(&self, estimate: Vec<Complex>, right: &[Complex]) -> Vec<Complex> {
        let mut residual = Vec::with_capacity(right.len());
        for (strip, right) in self.strips.iter().zip(right.chunks(LANES)) {
            let [rounded, lost] = vectorized!(zero => exact_product(zero, strip, &estimate));
            residual.extend(right.iter().enumerate().map(|(lane, right)| right - rounded.lane(lane) - lost.lane(lane)));
        }
        estimate.iter().zip(self.estimate(&residual)).map(|(estimate, correction)| estimate + correction).collect()
    }
}

/// Eight rows times a vector: the sums as they round, and what that rounding lost.
#[inline(always)]
fn exact_product<V: Lanes>(zero: V, strip: &[Phasor<Block>], vector: &[Complex]) -> [Phasor<Block>; 2] {
    #[inline(always)]
    fn add<V: Lanes>((sum, lost): (V, V), entry: V, factor: f64) -> (V, V) {
        let product = entry * factor;
        let total = sum + product;
        let added = total - sum;
        (
            total,
            lost + ((sum - (total - added)) + (product - added) + entry.product_error(entry.filled(factor), product)),
        )
    }
    let (mut re, mut im) = ((zero, zero), (zero, zero));
    for (entries, x) in strip.iter().zip(vector) {
        let entries = Phasor::load(zero, entries);
        re = add(add(re, entries.re, x.re), entries.im, -x.im);
        im = add(add(im, entries.re, x.im), entries.im, x.re);
    }
    [Phasor { re: re.0, im: im.0 }.block(), Phasor { re: re.1, im: im.1 }.block()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::{abs, cis};

    #[test]
    fn the_solution_does_not_depend_on_how_the_estimate_was_rounded() {
        let entry =
            |row: usize, column: usize| cis(libm::sqrt((1 + 97 * row + 89 * column * column * (row + 1)) as f64)) + 1e3;
        let (system, right) =
            (Factorised::new(Mat::from_fn(21, 21, entry)), (0..21).map(|row| cis(f64::from(row))).collect::<Vec<_>>());
        let disturbed = system.estimate(&right).iter().zip(&right).map(|(x, noise)| x + 1e-13 * noise).collect();
        assert_eq!(system.refined(disturbed, &right), system.solve(&right));

        let plain =
            solve((0..21).map(|row| (0..21).map(|column| entry(row, column)).chain([right[row]]).collect()).collect());
        assert!(plain.unwrap().iter().zip(system.solve(&right)).all(|(plain, refined)| abs(plain - refined) < 1e-9));
    }
}
