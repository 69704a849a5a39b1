//! Statistics of a sample.

use statrs::statistics::Statistics;

use super::selection::select;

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate_between_ranks() {
        assert_eq!(quantiles(&[16.0, 1.0, 9.0, 4.0], &[0.25, 0.5], f64::sqrt), [1.75, 2.5]);
    }
}
