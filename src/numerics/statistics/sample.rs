//! Statistics of a sample.

use std::collections::BTreeMap;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u16x32};
use statrs::statistics::Statistics;

use crate::numerics::lanes::{level, vectorized};

/// The mean, which is 0 for no values. statrs's running mean would turn a sample of infinite values into NaN.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0usize;
    for value in values {
        sum += value;
        count += 1;
    }
    sum / count.max(1) as f64
}

/// The standard deviation with n − 1 in the denominator, which is 0 for one value.
pub fn deviation(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    if values.len() < 2 { 0.0 } else { values.std_dev() }
}

/// The quantiles at `shares` of `rising(value)`, interpolated between ranks as NumPy and spreadsheets do
/// (Hyndman and Fan's type 7; statrs has only their type 8). The values must not be negative.
pub fn quantiles(values: &[f64], shares: &[f64], rising: impl Fn(f64) -> f64) -> Vec<f64> {
    let last = values.len() - 1;
    let mut ranks = Vec::with_capacity(2 * shares.len());
    for share in shares {
        let below = (share * last as f64) as usize;
        ranks.extend([below, usize::min(below + 1, last)]);
    }
    let mut quantiles = Vec::with_capacity(shares.len());
    for (share, neighbours) in shares.iter().zip(select(values, &ranks).chunks(2)) {
        let low = rising(neighbours[0]);
        let high = rising(neighbours[1]);
        let fraction = (share * last as f64).fract();
        // Interpolating needlessly would give NaN beside an infinite value.
        quantiles.push(if low == high || fraction == 0.0 { low } else { low + fraction * (high - low) });
    }
    quantiles
}

const BINS: usize = 1024;

/// So many indices of bins fill a vector.
const RUN: usize = 32;

/// The values that a sorted copy would have at `ranks`. The values must not be negative.
///
/// std's `select_nth_unstable` needs a copy of the sample and a pass for each rank. It takes more than twice as long
/// for three percentiles of 10 000 values or more, which is what each row of a simulation asks for.
fn select(values: &[f64], ranks: &[usize]) -> Vec<f64> {
    if ranks.is_empty() {
        return Vec::new();
    }
    // A histogram tells which bins hold the ranks, and only the values in those bins are sorted.
    let bins = Bins::fitting(values);
    let indices = bins.indices_of(values);
    let first_ranks = first_ranks(&indices.as_flattened()[..values.len()]);

    let mut sorted_bins = BTreeMap::new();
    let mut selected = Vec::with_capacity(ranks.len());
    for &rank in ranks {
        let bin = first_ranks.partition_point(|&first| first as usize <= rank) - 1;
        let sorted = sorted_bins.entry(bin).or_insert_with(|| sorted_values_in(bin as u16, values, &indices));
        selected.push(sorted[rank - first_ranks[bin] as usize]);
    }
    selected
}

/// The `values` in one `bin`. They are few, so a whole run of `indices` is compared with it at once.
fn sorted_values_in(bin: u16, values: &[f64], indices: &[[u16; RUN]]) -> Vec<f64> {
    let mut kept = Vec::new();
    dispatch!(level(), simd => for (values, indices) in values.chunks(RUN).zip(indices) {
        let mut matches = u16x32::load_array_ref(simd, indices).simd_eq(bin).to_bitmask();
        while matches != 0 {
            kept.push(values[matches.trailing_zeros() as usize]);
            // This clears the lowest bit that is set.
            matches &= matches - 1;
        }
    });
    kept.sort_unstable_by_key(|value| value.to_bits());
    kept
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

    /// In a loop of its own, the compiler finds these with vector instructions. The last run is filled up with no bin.
    fn indices_of(self, values: &[f64]) -> Vec<[u16; RUN]> {
        let mut indices = vec![[u16::MAX; RUN]; values.len().div_ceil(RUN)];
        vectorized!(_zero => for (index, &value) in indices.as_flattened_mut().iter_mut().zip(values) {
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

    #[test]
    fn quantiles_interpolate_between_ranks() {
        assert_eq!(quantiles(&[16.0, 1.0, 9.0, 4.0], &[0.25, 0.5], f64::sqrt), [1.75, 2.5]);
    }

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
