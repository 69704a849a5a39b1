//! Dense real equations, by Gaussian elimination with partial pivoting. faer's last bits would vary by processor.

use super::lanes::vectorized;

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
    #[inline]
    pub fn factorise(&mut self) {
        const WORTH_VECTORS: usize = 8;
        if self.size < WORTH_VECTORS { self.eliminate() } else { vectorized!(_zero => self.eliminate()) }
    }

    #[inline(always)]
    fn eliminate(&mut self) {
        let size = self.size;
        for step in 0..size {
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
                for (entry, above) in row[step + 1..].iter_mut().zip(&own[step + 1..]) {
                    *entry -= factor * above;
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
            let known: f64 = self.entries[row * size..][..row].iter().zip(&*values).map(|(a, x)| a * x).sum();
            values[row] -= known;
        }
        for row in (0..size).rev() {
            let entries = &self.entries[row * size..][..size];
            let known: f64 = entries[row + 1..].iter().zip(&values[row + 1..]).map(|(a, x)| a * x).sum();
            values[row] = (values[row] - known) / entries[row];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_satisfies_the_equations() {
        for size in [1, 3, 40] {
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
