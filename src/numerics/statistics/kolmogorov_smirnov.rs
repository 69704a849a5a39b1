//! The Kolmogorov–Smirnov test.
//!
//! statrs finds the distance. Its p-value is not used, since it lacks Stephens's correction for small samples.

use std::f64::consts::PI;

use statrs::distribution::Uniform;
use statrs::stats_tests::NaNPolicy;
use statrs::stats_tests::ks_test::{KSOneSampleAlternativeMethod::TwoSidedAsymptotic, ks_onesample};

use crate::numerics::square;

/// The Kolmogorov–Smirnov test of a sample against a law.
#[derive(Clone, Copy, Debug)]
pub struct KolmogorovSmirnov {
    /// The largest gap between the sample's cdf and the law's.
    pub distance: f64,
    /// The probability of a gap as large, if the values are independent draws from the law.
    pub p_value: f64,
}

impl KolmogorovSmirnov {
    /// Tests a `sample` against `cdf`.
    pub fn of(sample: &[f64], cdf: impl Fn(f64) -> f64) -> Self {
        // A law's own cdf turns its draws into uniform ones.
        let shares = sample.iter().map(|&value| cdf(value)).collect();
        let test = ks_onesample(shares, &Uniform::standard(), TwoSidedAsymptotic, NaNPolicy::Emit);
        let distance = test.map_or(0.0, |(distance, _)| distance);
        let count = sample.len() as f64;
        // Stephens's correction makes the limiting law hold for small samples too.
        let scaled_distance = distance * (count.sqrt() + 0.12 + 0.11 / count.sqrt());
        Self { distance, p_value: kolmogorov_survival(scaled_distance) }
    }
}

/// The probability that Kolmogorov's limiting law exceeds `x`, by whichever of its two series converges faster.
fn kolmogorov_survival(x: f64) -> f64 {
    const TERMS: u32 = 8;
    let mut sum = 0.0;
    if x < 1.0 {
        // 1 − (√(2π)/x) Σₖ exp(−(2k − 1)²π²/(8x²)).
        for k in 1..=TERMS {
            sum += libm::exp(-square((2.0 * f64::from(k) - 1.0) * PI / x) / 8.0);
        }
        1.0 - (2.0 * PI).sqrt() / x * sum
    } else {
        // 2 Σₖ (−1)ᵏ⁻¹ exp(−2k²x²), summed from the smallest term.
        for k in (1..=TERMS).rev() {
            sum = libm::exp(-2.0 * square(f64::from(k) * x)) - sum;
        }
        2.0 * sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn kolmogorov_law_has_its_tabulated_critical_values() {
        assert_close(kolmogorov_survival(1.3581), 0.05, 1e-4);
        assert_close(kolmogorov_survival(0.82757), 0.5, 1e-4);
    }

    #[test]
    fn kolmogorov_law_agrees_with_statrs_on_both_sides_of_its_switch() {
        for power in [1.1, 1.2, 1.3, 1.7] {
            let shares = (0..100).map(|index| libm::pow((f64::from(index) + 0.5) / 100.0, power)).collect();
            let (distance, p_value) =
                ks_onesample(shares, &Uniform::standard(), TwoSidedAsymptotic, NaNPolicy::Error).unwrap();
            assert_close(kolmogorov_survival(10.0 * distance), p_value, 1e-9);
        }
    }
}
