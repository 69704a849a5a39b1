//! A chamber test against a deterministic one \[chapter 6\].
//!
//! With the plane wave's E² equal to the chamber's largest squared component \[6.14\], the ratio of the largest squared
//! responses, chamber over hall, is the conversion factor 3X/(L·D) \[6.18\], halved over ground. L is the hall test's
//! largest square over the supremum, D the directivity, and X the chamber's own scatter, independent of L.

use std::sync::Arc;

use crate::numerics::laws::{LogCdfTable, SharedLaw, Uncertainty};
use crate::numerics::sample::{mean, quantiles};
use crate::numerics::search::rising_root;
use crate::physics::receiving::receiver::Receiver;

/// The law of the conversion factor.
pub enum ConversionFactor {
    /// Only the hall test scatters, since X = 1. This holds the factor in each orientation.
    Sampled(Vec<f64>),
    /// Only the chamber scatters, since the hall test has one result. The conversion factor is `factor`·X.
    Scaled { factor: f64, scatter: SharedLaw },
    /// Both scatter. The `bins` hold the factors without X in rising order, and `scatter` is the law of ln X.
    Mixed { bins: Vec<FactorBin>, scatter: Arc<LogCdfTable> },
}

/// The orientations whose factors are nearly equal.
pub struct FactorBin {
    mean_log: f64,
    probability: f64,
}

impl ConversionFactor {
    /// `squares` are the hall test's largest squares without the receiver's gain, one for each orientation;
    /// `scatter` is X with the number of stirrer positions, or `None` for X = 1.
    pub fn new(receiver: &Receiver, squares: &[f64], scatter: Option<(Uncertainty, u32)>) -> Self {
        let chamber_square = 3.0 * receiver.sky_share() * receiver.pattern.mean_square();
        let factors: Vec<f64> = squares.iter().map(|square| chamber_square / square).collect();
        let Some((variable, positions)) = scatter else { return Self::Sampled(factors) };
        if let [factor] = factors[..] {
            Self::Scaled { factor, scatter: variable.law(positions) }
        } else {
            Self::Mixed { bins: binned(factors), scatter: LogCdfTable::of(variable, positions) }
        }
    }

    /// The factor that is not exceeded with probability `share`.
    pub fn quantile(&self, share: f64) -> f64 {
        match self {
            Self::Sampled(factors) => quantiles(factors, &[share], |factor| factor)[0],
            Self::Scaled { factor, scatter } => factor * scatter.quantile(share),
            Self::Mixed { bins, scatter } => {
                let low = bins[0].mean_log + scatter.lowest();
                let high = bins[bins.len() - 1].mean_log + scatter.highest();
                libm::exp(rising_root(low, high, |log| mixed_cdf(bins, scatter, log) - share))
            }
        }
    }

    /// The probability that the factor exceeds 1.
    pub fn chamber_harsher(&self) -> f64 {
        match self {
            Self::Sampled(factors) => mean(factors.iter().map(|&factor| f64::from(factor > 1.0))),
            Self::Scaled { factor, scatter } => 1.0 - scatter.cdf(1.0 / factor),
            Self::Mixed { bins, scatter } => (1.0 - mixed_cdf(bins, scatter, 0.0)).clamp(0.0, 1.0),
        }
    }
}

/// The probability that the logarithm of the conversion factor is at most `log`, by the law of total probability.
fn mixed_cdf(bins: &[FactorBin], scatter: &LogCdfTable, log: f64) -> f64 {
    bins.iter().map(|bin| bin.probability * scatter.cdf(log - bin.mean_log)).sum()
}

/// Gathers the logarithms in bins of 0.05 dB, each at the mean of its members. X scatters ten times as much or more,
/// so this moves a percentile by less than 0.001 dB.
fn binned(factors: Vec<f64>) -> Vec<FactorBin> {
    const BIN_WIDTH: f64 = 0.005 * std::f64::consts::LN_10;
    let logs: Vec<f64> = factors.into_iter().map(finite_log).collect();
    let low = logs.iter().copied().fold(f64::MAX, f64::min);
    let high = logs.iter().copied().fold(f64::MIN, f64::max);
    let index_of = |log: f64| ((log - low) / BIN_WIDTH) as usize;
    let mut sums = vec![0.0; index_of(high) + 1];
    let mut counts = vec![0.0; sums.len()];
    for &log in &logs {
        let index = index_of(log);
        sums[index] += log;
        counts[index] += 1.0;
    }
    let mut bins = Vec::new();
    for (sum, count) in sums.into_iter().zip(counts) {
        if count > 0.0 {
            bins.push(FactorBin { mean_log: sum / count, probability: count / logs.len() as f64 });
        }
    }
    bins
}

/// The logarithm within ±300 dB. Where neither test sees a response, the factor 0/0 counts as 1.
fn finite_log(factor: f64) -> f64 {
    if factor.is_nan() { 0.0 } else { libm::log(factor.clamp(1e-30, 1e30)) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::{Conductor, Line, Model, Place, Quantity, Termination, Turntable};

    #[test]
    fn binned_law_agrees_with_the_sum_over_every_orientation() {
        let line = Line::two_wire(1.0, 0.02, Conductor::Radius(1e-3)).unwrap();
        let ends = [Termination::MATCHED, Termination::Relative(4.0)];
        let receiver = line.receiver(3e8, Model::Classical, &ends, Quantity::Current, Place::Near).unwrap();
        let squares =
            Turntable::new(4, 1, 300, 0).unwrap().simulate(&[&receiver], &Default::default()).squares(0).to_vec();
        for positions in [1, 12, 100_000] {
            let factor = ConversionFactor::new(&receiver, &squares, Some((Uncertainty::W, positions)));
            let law = Uncertainty::W.law(positions);
            let chamber = 3.0 * receiver.pattern.mean_square();
            let cdf = |value: f64| mean(squares.iter().map(|square| law.cdf(value * square / chamber)));
            assert!((cdf(factor.quantile(0.05)) - 0.05).abs() < 2e-5);
            assert!((1.0 - cdf(1.0) - factor.chamber_harsher()).abs() < 2e-5);
        }
    }
}
