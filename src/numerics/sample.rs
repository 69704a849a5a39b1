//! Statistics of a sample.

use std::f64::consts::PI;

use super::square;

/// The mean, which is 0 for no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0usize), |(sum, count), value| (sum + value, count + 1));
    sum / count.max(1) as f64
}

/// The standard deviation with n − 1 in the denominator, which is 0 for one value.
pub fn deviation(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    if values.len() < 2 { 0.0 } else { statrs::statistics::Statistics::std_dev(values) }
}

/// The quantiles at `shares` of `rising(value)`, interpolated between ranks as NumPy and spreadsheets do.
/// The values must not be negative.
pub fn quantiles(values: &[f64], shares: &[f64], rising: impl Fn(f64) -> f64) -> Vec<f64> {
    let last = values.len() - 1;
    let places: Vec<f64> = shares.iter().map(|share| share * last as f64).collect();
    let ranks: Vec<usize> = places.iter().flat_map(|&place| [place as usize, last.min(place as usize + 1)]).collect();
    let ranked = select(values, &ranks);
    let between = |(place, pair): (&f64, &[f64])| {
        let (low, high) = (rising(pair[0]), rising(pair[1]));
        if low == high || place.fract() == 0.0 { low } else { low + place.fract() * (high - low) }
    };
    places.iter().zip(ranked.chunks(2)).map(between).collect()
}

/// The values at `ranks` in ascending order. Two passes over a histogram leave only a few values to be ordered.
fn select(values: &[f64], ranks: &[usize]) -> Vec<f64> {
    const BINS: usize = 1024;
    if ranks.is_empty() {
        return Vec::new();
    }
    // Numbers that are not negative rise with their bits. Any range gives the right answer, a fitting one is faster.
    let probes = values.iter().step_by(values.len() / 64 + 1).map(|value| value.to_bits());
    let (low, high) = probes.fold((u64::MAX, 0), |(low, high), bits| (low.min(bits), high.max(bits)));
    let shift = ((high - low) / BINS as u64 + 1).next_power_of_two().trailing_zeros();
    let bin_of = |value: f64| (value.to_bits().saturating_sub(low) >> shift).min(BINS as u64 - 1) as usize;

    let mut below = [0u32; BINS];
    values.iter().for_each(|&value| below[bin_of(value)] += 1);
    below.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
    let bin_of_rank = |rank: usize| below.partition_point(|&count| count as usize <= rank) - 1;

    let size = |bin: usize| below.get(bin + 1).map_or(values.len(), |&next| next as usize) - below[bin] as usize;

    let mut wanted = [false; BINS];
    ranks.iter().for_each(|&rank| wanted[bin_of_rank(rank)] = true);
    // Without a branch, which the processor could not predict.
    let (mut kept, mut count) = (vec![0.0; (0..BINS).filter(|&bin| wanted[bin]).map(size).sum::<usize>() + 1], 0);
    for &value in values {
        kept[count] = value;
        count += usize::from(wanted[bin_of(value)]);
    }
    kept.pop();
    kept.sort_unstable_by_key(|value| value.to_bits());
    let value_at = |&rank: &usize| {
        let bin = bin_of_rank(rank);
        kept[kept.partition_point(|&value| bin_of(value) < bin) + rank - below[bin] as usize]
    };
    ranks.iter().map(value_at).collect()
}

/// The correlation coefficient of `values` with themselves shifted around by `lag`; 1 if they do not vary.
pub fn circular_correlation(values: &[f64], lag: usize) -> f64 {
    let centre = mean(values.iter().copied());
    let shifted = values.iter().cycle().skip(lag % values.len());
    let covariance: f64 = values.iter().zip(shifted).map(|(a, b)| (a - centre) * (b - centre)).sum();
    let variance: f64 = values.iter().map(|value| square(value - centre)).sum();
    if variance > 0.0 { covariance / variance } else { 1.0 }
}

/// Where sampled `magnitudes` dip through the lower half of their range and come up again. The bottom of each dip is
/// that of the parabola through the three lowest squares. Ripple of less than a quarter of the range is passed over.
pub fn dips(places: &[f64], magnitudes: &[f64]) -> Vec<f64> {
    let (low, high) =
        magnitudes.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let level = |share: f64| low + share * (high - low);
    let (mut bottoms, mut start) = (Vec::new(), 0);
    for stretch in magnitudes.split(|&value| value > level(0.75)) {
        let lowest = (start..start + stretch.len()).min_by(|&a, &b| magnitudes[a].total_cmp(&magnitudes[b]));
        start += stretch.len() + 1;
        let Some(lowest) = lowest.filter(|&index| magnitudes[index] < level(0.5)) else { continue };
        let rises = |side: &[f64]| side.iter().any(|&value| value > magnitudes[lowest] + 0.1 * (high - low));
        if rises(&magnitudes[..lowest]) && rises(&magnitudes[lowest..]) && low < 0.9 * high {
            let [(before, fall), (after, rise)] = [lowest - 1, lowest + 1]
                .map(|index| (places[index] - places[lowest], square(magnitudes[index]) - square(magnitudes[lowest])));
            let bend = fall * after - rise * before;
            bottoms.push(
                places[lowest]
                    + if bend > 0.0 { (fall * after * after - rise * before * before) / (2.0 * bend) } else { 0.0 },
            );
        }
    }
    bottoms
}

/// The Kolmogorov–Smirnov test of a sample against a law.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// The largest gap between the sample's cdf and the law's.
    pub distance: f64,
    /// The probability of a gap as large, if the values are independent draws from the law.
    pub p_value: f64,
}

impl Fit {
    /// Tests the ascending values `sorted` against `cdf`.
    pub fn of(sorted: &[f64], cdf: impl Fn(f64) -> f64) -> Self {
        let count = sorted.len() as f64;
        let gap = |(index, &value): (usize, &f64)| (cdf(value) - (index as f64 + 0.5) / count).abs() + 0.5 / count;
        let distance = sorted.iter().enumerate().map(gap).fold(0.0, f64::max);
        // Stephens's correction makes the limiting law hold for small samples too.
        Self { distance, p_value: kolmogorov_survival(distance * (count.sqrt() + 0.12 + 0.11 / count.sqrt())) }
    }
}

fn kolmogorov_survival(x: f64) -> f64 {
    let terms = (1..=8).map(f64::from);
    if x < 1.0 {
        1.0 - (2.0 * PI).sqrt() / x * terms.map(|k| libm::exp(-square((2.0 * k - 1.0) * PI / x) / 8.0)).sum::<f64>()
    } else {
        2.0 * terms.rev().fold(0.0, |rest, k| libm::exp(-2.0 * square(k * x)) - rest)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::{assert_close, seeded};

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

    #[test]
    fn quantiles_interpolate_between_ranks() {
        assert_eq!(quantiles(&[16.0, 1.0, 9.0, 4.0], &[0.25, 0.5], f64::sqrt), [1.75, 2.5]);
    }

    #[test]
    fn dips_are_found_between_samples_and_not_at_the_edges() {
        let places: Vec<f64> = (0..=300).map(|index| 0.01 * f64::from(index) + 0.003).collect();
        let found = dips(&places, &places.iter().map(|x| libm::sin(PI * x).abs()).collect::<Vec<_>>());
        assert_eq!(found.len(), 2);
        assert_close(found[1], 2.0, 1e-5);
    }

    #[test]
    fn kolmogorov_law_has_its_tabulated_critical_values() {
        assert_close(kolmogorov_survival(1.3581), 0.05, 1e-4);
        assert_close(kolmogorov_survival(0.82757), 0.5, 1e-4);
    }
}
