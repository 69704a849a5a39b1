//! The values at a few ranks of a sample, without sorting all of it.
//!
//! std's `select_nth_unstable` needs a copy of the sample and a pass for each rank. It takes more than twice as long
//! for three percentiles of 10 000 values or more, which is what each row of a simulation asks for.

use super::lanes::vectorized;

const BINS: usize = 1024;

/// The values that a sorted copy would have at `ranks`. The values must not be negative.
pub fn select(values: &[f64], ranks: &[usize]) -> Vec<f64> {
    if ranks.is_empty() {
        return Vec::new();
    }
    // A histogram tells which bins hold the ranks, and only the values in those bins are sorted.
    let bins = Bins::fitting(values);
    let indices = bins.indices_of(values);
    let first_ranks = first_ranks(&indices);
    let bin_of_rank = |rank: usize| first_ranks.partition_point(|&first| first as usize <= rank) - 1;

    let mut is_wanted = [false; BINS];
    let mut wanted_values = 0;
    for &rank in ranks {
        let bin = bin_of_rank(rank);
        if !is_wanted[bin] {
            is_wanted[bin] = true;
            wanted_values += (first_ranks[bin + 1] - first_ranks[bin]) as usize;
        }
    }

    let mut kept = Vec::with_capacity(wanted_values);
    for (&value, &bin) in values.iter().zip(&indices) {
        if is_wanted[usize::from(bin) % BINS] {
            kept.push(value);
        }
    }
    kept.sort_unstable_by_key(|value| value.to_bits());

    let mut selected = Vec::with_capacity(ranks.len());
    for &rank in ranks {
        let bin = bin_of_rank(rank);
        let bin_start = kept.partition_point(|&value| bins.index_of(value) < bin);
        selected.push(kept[bin_start + rank - first_ranks[bin] as usize]);
    }
    selected
}

/// Equal bins over the bits of numbers, which rise with the numbers as long as those are not negative.
#[derive(Clone, Copy)]
struct Bins {
    lowest_bits: u64,
    /// A bin is 2^shift wide.
    shift: u32,
}

impl Bins {
    /// Bins over the range of a few of the `values`. Any range gives the right answer, but a fitting one is faster.
    fn fitting(values: &[f64]) -> Self {
        let mut lowest_bits = u64::MAX;
        let mut highest_bits = 0;
        for value in values.iter().step_by(values.len() / 64 + 1) {
            lowest_bits = lowest_bits.min(value.to_bits());
            highest_bits = highest_bits.max(value.to_bits());
        }
        let width = ((highest_bits - lowest_bits) / BINS as u64 + 1).next_power_of_two();
        Self { lowest_bits, shift: width.trailing_zeros() }
    }

    /// The first and the last bin also take the values outside the range.
    #[inline(always)]
    fn index_of(self, value: f64) -> usize {
        (value.to_bits().saturating_sub(self.lowest_bits) >> self.shift).min(BINS as u64 - 1) as usize
    }

    /// In a loop of its own, the compiler finds these with vector instructions.
    fn indices_of(self, values: &[f64]) -> Vec<u16> {
        let mut indices = vec![0; values.len()];
        vectorized!(_zero => for (index, &value) in indices.iter_mut().zip(values) {
            *index = self.index_of(value) as u16;
        });
        indices
    }
}

/// For each bin, the number of values in the bins before it, and at the end the number of all values.
fn first_ranks(indices: &[u16]) -> [u32; BINS + 1] {
    let mut counts = [0; BINS + 1];
    for &bin in indices {
        counts[usize::from(bin) % BINS + 1] += 1;
    }
    let mut total = 0;
    for count in &mut counts {
        total += *count;
        *count = total;
    }
    counts
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn selection_agrees_with_sorting(
            values in prop::collection::vec(prop_oneof![0.0..1.0f64, 0.0..1e-9f64, Just(0.0), Just(0.5)], 1..3000),
        ) {
            let mut sorted = values.clone();
            sorted.sort_by(f64::total_cmp);
            let ranks = [0, values.len() / 20, values.len() / 2, values.len() - 1];
            prop_assert_eq!(select(&values, &ranks), ranks.map(|rank| sorted[rank]));
        }
    }
}
