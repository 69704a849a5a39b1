//! A chamber test against a deterministic one \[chapter 6\].
//!
//! With the plane wave's E² equal to the chamber's largest squared component \[6.14\], the ratio of the largest squared
//! responses, chamber over hall, is the conversion factor 3X/(L·D) \[6.18\], halved over ground. L is the hall test's
//! largest square over the supremum, D the directivity, and X the chamber's own scatter, independent of L.

use std::sync::Arc;

use super::Receiver;
use crate::numerics::laws::{LogTable, SharedLaw, Uncertainty};
use crate::numerics::sample::{mean, quantiles};
use crate::numerics::search::rising_root;

/// The law of the conversion factor.
pub enum ConversionFactor {
    /// X = 1: the factor in each orientation.
    Sampled(Vec<f64>),
    /// L = 1: the factor is a multiple of X.
    Scaled(f64, SharedLaw),
    /// Both scatter: the logarithms of the factors without X, with their probabilities, and the law of ln X.
    Mixed(Vec<(f64, f64)>, Arc<LogTable>),
}

impl ConversionFactor {
    /// `squares` are the hall test's largest squares without the receiver's gain, one for each orientation;
    /// `scatter` is X with the number of stirrer positions, or `None` for X = 1.
    pub fn new(receiver: &Receiver, squares: &[f64], scatter: Option<(Uncertainty, u32)>) -> Self {
        let chamber = 3.0 * receiver.sky_share() * receiver.pattern.mean_square();
        let factors = squares.iter().map(|square| chamber / square);
        match (scatter, squares) {
            (None, _) => Self::Sampled(factors.collect()),
            (Some((variable, positions)), [square]) => Self::Scaled(chamber / square, variable.law(positions)),
            (Some((variable, positions)), _) => Self::Mixed(binned(factors), LogTable::of(variable, positions)),
        }
    }

    /// The factor that is not exceeded with probability `share`.
    pub fn quantile(&self, share: f64) -> f64 {
        match self {
            Self::Sampled(factors) => quantiles(factors, &[share], |factor| factor)[0],
            Self::Scaled(factor, scatter) => factor * scatter.quantile(share),
            Self::Mixed(logs, scatter) => {
                let (low, high) = (logs[0].0 + scatter.span().0, logs[logs.len() - 1].0 + scatter.span().1);
                libm::exp(rising_root(low, high, |log| mixed_cdf(logs, scatter, log) - share))
            }
        }
    }

    /// The probability that the factor exceeds 1.
    pub fn chamber_harsher(&self) -> f64 {
        match self {
            Self::Sampled(factors) => mean(factors.iter().map(|&factor| f64::from(factor > 1.0))),
            Self::Scaled(factor, scatter) => 1.0 - scatter.cdf(1.0 / factor),
            Self::Mixed(logs, scatter) => (1.0 - mixed_cdf(logs, scatter, 0.0)).clamp(0.0, 1.0),
        }
    }
}

fn mixed_cdf(logs: &[(f64, f64)], scatter: &LogTable, log: f64) -> f64 {
    logs.iter().map(|(offset, probability)| probability * scatter.cdf(log - offset)).sum()
}

/// Gathers the logarithms in bins of 0.05 dB, each at the mean of its members. X scatters ten times as much or more,
/// so this moves a percentile by less than 0.001 dB.
fn binned(factors: impl Iterator<Item = f64>) -> Vec<(f64, f64)> {
    const BIN: f64 = 0.005 * std::f64::consts::LN_10;
    let logs: Vec<f64> =
        factors.map(|factor| if factor.is_nan() { 0.0 } else { libm::log(factor.clamp(1e-30, 1e30)) }).collect();
    let (low, high) = logs.iter().fold((f64::MAX, f64::MIN), |(low, high), &log| (low.min(log), high.max(log)));
    let mut bins = vec![(0.0, 0.0); ((high - low) / BIN) as usize + 1];
    for log in &logs {
        let bin = &mut bins[((log - low) / BIN) as usize];
        *bin = (bin.0 + log, bin.1 + 1.0);
    }
    bins.into_iter().filter(|bin| bin.1 > 0.0).map(|(sum, count)| (sum / count, count / logs.len() as f64)).collect()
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
        let squares = Turntable::new(4, 1, 300, 0).unwrap().simulate(&[&receiver], &Default::default()).squares(0);
        for positions in [1, 12, 100_000] {
            let factor = ConversionFactor::new(&receiver, &squares, Some((Uncertainty::W, positions)));
            let (law, chamber) = (Uncertainty::W.law(positions), 3.0 * receiver.pattern.mean_square());
            let cdf = |value: f64| mean(squares.iter().map(|square| law.cdf(value * square / chamber)));
            assert!((cdf(factor.quantile(0.05)) - 0.05).abs() < 2e-5);
            assert!((1.0 - cdf(1.0) - factor.chamber_harsher()).abs() < 2e-5);
        }
    }
}
