//! Dense real equations, by Gaussian elimination with partial pivoting. faer's last bits would vary by processor.

use crate::numerics::inner_product;
use crate::numerics::lanes::{LANES, Lanes, vectorized};

/// A square matrix, and after [`Self::factorise`] its triangular factors.
pub struct RealSystem {
    size: usize,
    /// Row by row.
    pub entries: Vec<f64>,
    /// The row that each step of the elimination has swapped its own with.
    swaps: Vec<usize>,
}

impl RealSystem {
    pub fn new(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size], swaps: vec![0; size] }
    }

    /// A singular matrix gives solutions that are not finite.
    ///
    /// Eight columns are eliminated at a time, so that each pass over the rest of the matrix does eight times the work.
    #[inline]
    pub fn factorise(&mut self) {
        let mut first = 0;
        while first < self.size {
            let end = first + (self.size - first - 1) % LANES + 1;
            self.eliminate_columns(first, end);
            if end < self.size {
                vectorized!(zero => self.update_rest(zero, first, end));
            }
            first = end;
        }
    }

    /// Within these columns only.
    #[inline]
    fn eliminate_columns(&mut self, first: usize, end: usize) {
        let size = self.size;
        for step in first..end {
            let mut pivot = step;
            for row in step + 1..size {
                if self.entries[row * size + step].abs() > self.entries[pivot * size + step].abs() {
                    pivot = row;
                }
            }
            self.swaps[step] = pivot;
            let (own, below) = self.entries[step * size..].split_at_mut(size);
            if pivot != step {
                own.swap_with_slice(&mut below[(pivot - step - 1) * size..][..size]);
            }
            for row in below.chunks_exact_mut(size) {
                let factor = row[step] / own[step];
                row[step] = factor;
                for column in step + 1..end {
                    row[column] -= factor * own[column];
                }
            }
        }
    }

    /// Does the same steps in the later columns, which are whole blocks.
    #[inline(always)]
    fn update_rest<V: Lanes>(&mut self, zero: V, first: usize, end: usize) {
        let size = self.size;
        for row in first + 1..size {
            let (above, own) = self.entries.split_at_mut(row * size);
            let (factors, rest) = own[..size].split_at_mut(end);
            let pivots = first..end.min(row);
            let of_pivot = |pivot: usize| above[pivot * size..][end..size].as_chunks::<LANES>().0;
            let blocks = rest.as_chunks_mut::<LANES>().0;
            if pivots.len() == LANES {
                let rows: [_; LANES] = std::array::from_fn(|index| of_pivot(first + index));
                let factors: [f64; LANES] = std::array::from_fn(|index| factors[first + index]);
                for (index, block) in blocks.iter_mut().enumerate() {
                    let mut sum = zero.load(block);
                    for pivot in 0..LANES {
                        sum = sum - zero.load(&rows[pivot][index]) * factors[pivot];
                    }
                    *block = sum.block();
                }
                continue;
            }
            for pivot in pivots {
                for (block, of_pivot) in blocks.iter_mut().zip(of_pivot(pivot)) {
                    *block = (zero.load(block) - zero.load(of_pivot) * factors[pivot]).block();
                }
            }
        }
    }

    /// Turns the right side into the solution.
    #[inline]
    pub fn solve(&self, values: &mut [f64]) {
        let size = self.size;
        for (step, &other) in self.swaps.iter().enumerate() {
            values.swap(step, other);
        }
        for row in 1..size {
            values[row] -= inner_product(&self.entries[row * size..][..row], &values[..row]);
        }
        for row in (0..size).rev() {
            let entries = &self.entries[row * size..][..size];
            values[row] = (values[row] - inner_product(&entries[row + 1..], &values[row + 1..])) / entries[row];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_satisfies_the_equations() {
        for size in [1, 3, 16, 43] {
            let entries: Vec<f64> = (0..size * size).map(|index| libm::sin((1 + index * index) as f64)).collect();
            let mut system = RealSystem { entries: entries.clone(), ..RealSystem::new(size) };
            system.factorise();
            let mut values: Vec<f64> = (0..size).map(|row| 1.0 + row as f64).collect();
            system.solve(&mut values);
            for (row, entries) in entries.chunks(size).enumerate() {
                let left: f64 = entries.iter().zip(&values).map(|(a, x)| a * x).sum();
                assert!((left - 1.0 - row as f64).abs() < 1e-10);
            }
        }
    }
}
