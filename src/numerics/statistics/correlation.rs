//! The autocorrelation of a sample, and the law of a sample's correlation coefficient.

use super::sample::mean;
use crate::numerics::complex::Complex;
use crate::numerics::fourier::{samples_of, spectrum_of};
use crate::numerics::quadrature::integrate;
use crate::numerics::search::rising_root;
use crate::numerics::square;

/// Up to this lag, summing each one directly is faster than transforming.
const MOST_DIRECT_LAGS: usize = 32;

/// The lag, interpolated, at which the circular autocorrelation first falls below `threshold`, if it does.
pub fn decorrelation_lag(values: &[f64], threshold: f64) -> Option<f64> {
    let mut all_lags = None;
    let mut before = 1.0;
    for lag in 1..=values.len() / 2 {
        let correlation = if lag <= MOST_DIRECT_LAGS {
            circular_correlation(values, lag)
        } else {
            all_lags.get_or_insert_with(|| circular_correlations(values))[lag]
        };
        if correlation < threshold {
            return Some(lag as f64 - (threshold - correlation) / (before - correlation));
        }
        before = correlation;
    }
    None
}

/// The correlation coefficient of `values` with themselves shifted around by `lag`; 1 if they do not vary.
pub fn circular_correlation(values: &[f64], lag: usize) -> f64 {
    let centre = mean(values.iter().copied());
    let shifted = values.iter().cycle().skip(lag % values.len());
    let covariance: f64 = values.iter().zip(shifted).map(|(a, b)| (a - centre) * (b - centre)).sum();
    let variance: f64 = values.iter().map(|value| square(value - centre)).sum();
    if variance > 0.0 { covariance / variance } else { 1.0 }
}

/// [`circular_correlation`] at every lag, as the transform of the power spectrum (Wiener–Khinchin).
fn circular_correlations(values: &[f64]) -> Vec<f64> {
    let count = values.len();
    let centre = mean(values.iter().copied());
    // With this much padding the transform gives the sums that do not wrap around, for any count.
    let mut padded: Vec<f64> = values.iter().map(|value| value - centre).collect();
    padded.resize((2 * count).next_power_of_two(), 0.0);
    let powers: Vec<Complex> = spectrum_of(&padded).iter().map(|bin| bin.norm_sqr().into()).collect();
    let sums = samples_of(&powers);
    let variance = sums[0];
    let correlation = |lag: usize| (sums[lag] + sums[count - lag]) / variance;
    (0..count).map(|lag| if variance > 0.0 { correlation(lag) } else { 1.0 }).collect()
}

/// The value below which Pearson's coefficient of `count` normal pairs falls with the probability `share`, if their
/// true correlation is `rho`. It holds from a count of about 10.
///
/// The density of r is proportional to (1 − r²)^((n − 4)/2) · (1 − ρr)^(3/2 − n) · ₂F₁(½, ½; n − ½; (1 + ρr)/2), as in
/// mpylab's `CalcPsi`. It is integrated over Fisher's z = artanh r, in which it is nearly normal.
pub fn coefficient_quantile(count: usize, rho: f64, share: f64) -> f64 {
    const PANELS: usize = 6;
    let n = count as f64;
    let logarithm = |r: f64| (n - 2.0) / 2.0 * libm::log1p(-r * r) + (1.5 - n) * libm::log1p(-rho * r);
    let density = |z: f64| {
        let r = libm::tanh(z);
        libm::exp(logarithm(r) - logarithm(rho)) * hypergeometric_of_halves(n - 0.5, (1.0 + rho * r) / 2.0)
    };
    let reach = 14.0 / (n - 3.0).sqrt();
    let low = libm::atanh(rho) - reach;
    let high = libm::atanh(rho) + reach;
    let total = integrate(low, high, PANELS, density);
    libm::tanh(rising_root(low, high, |z| integrate(low, z, PANELS, density) / total - share))
}

/// ₂F₁(½, ½; c; x) by its series, for x in [0, 1).
fn hypergeometric_of_halves(c: f64, x: f64) -> f64 {
    let mut sum = 1.0;
    let mut term = 1.0;
    let mut k = 0.0;
    while term > f64::EPSILON {
        term *= (k + 0.5) * (k + 0.5) / ((c + k) * (k + 1.0)) * x;
        sum += term;
        k += 1.0;
    }
    sum
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use proptest::prelude::*;
    use statrs::distribution::{ContinuousCDF, StudentsT};

    use super::*;
    use crate::numerics::{assert_close, seeded};

    proptest! {
        #![proptest_config(seeded(50))]
        #[test]
        fn the_transform_agrees_with_the_direct_sums(values in prop::collection::vec(0.0..1.0f64, 2..200)) {
            for (lag, correlation) in circular_correlations(&values).into_iter().enumerate() {
                prop_assert!((correlation - circular_correlation(&values, lag)).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn a_long_cosine_decorrelates_where_it_falls_to_the_threshold() {
        let values: Vec<f64> = (0..100_000).map(|index| 2.0 + libm::cos(TAU * f64::from(index) / 1e5)).collect();
        assert_close(decorrelation_lag(&values, 0.5).unwrap(), 1e5 / 6.0, 1e-8);
        assert_eq!(decorrelation_lag(&[1.0; 1000], 0.5), None);
    }

    /// The references are SciPy's adaptive integrals of the density over r.
    #[test]
    fn quantiles_of_the_coefficient_agree_with_scipy() {
        for (count, quantile) in [(15, 0.0180260264), (36, 0.1907384358), (100, 0.2982546079), (1500, 0.4052104103)] {
            assert!((coefficient_quantile(count, 0.44, 0.05) - quantile).abs() < 1e-9, "{count}");
        }
    }

    /// Without a true correlation, r·√((n − 2)/(1 − r²)) follows Student's law.
    #[test]
    fn quantiles_of_the_coefficient_agree_with_statrs() {
        for count in [15, 36, 1500] {
            let freedom = count as f64 - 2.0;
            let r = coefficient_quantile(count, 0.0, 0.05);
            let t = r * (freedom / (1.0 - r * r)).sqrt();
            assert_close(StudentsT::new(0.0, 1.0, freedom).unwrap().cdf(t), 0.05, 1e-9);
        }
    }
}
