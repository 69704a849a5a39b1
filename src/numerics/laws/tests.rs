use std::f64::consts::PI;
use std::sync::Arc;

use statrs::distribution::{self, Beta, Chi, ChiSquared, Continuous, ContinuousCDF, FisherSnedecor, Weibull};
use statrs::function::harmonic::harmonic;
use statrs::statistics::Distribution;

use super::*;
use crate::numerics::assert_close;
use crate::numerics::quadrature::integrate;

const RAYLEIGH: Gaussian = Gaussian { components: 1, squared: false };

fn every_law(draws: u32) -> Vec<SharedLaw> {
    let mut laws: Vec<SharedLaw> = vec![Arc::new(Normal)];
    for (components, squared) in [(1, false), (1, true), (3, false), (3, true)] {
        let statistics = [StirrerStatistic::Mean, StirrerStatistic::Maximum, StirrerStatistic::Minimum];
        laws.extend(statistics.map(|statistic| Gaussian { components, squared }.over(statistic, draws)));
    }
    laws.extend([Uncertainty::W, Uncertainty::T, Uncertainty::THat].map(|variable| variable.law(draws)));
    laws
}

#[test]
fn every_density_integrates_to_its_cdf_which_its_quantile_inverts() {
    for draws in [1, 2, 3, 36, 1000, 100_000] {
        for law in every_law(draws) {
            let low = law.quantile(0.01);
            let high = law.quantile(0.9);
            assert_close(law.cdf(low), 0.01, 1e-10);
            assert_close(integrate(low, high, 4, |x| law.pdf(x)), 0.89, 1e-9);
        }
    }
}

#[test]
fn every_expectation_is_the_integral_of_its_density() {
    for law in every_law(36).iter().skip(1) {
        let low = law.quantile(1e-11);
        let high = law.quantile(1.0 - 1e-11);
        assert_close(integrate(low, high, 16, |x| x * law.pdf(x)), law.mean(), 1e-8);
    }
}

/// Fails unless `scale` times our variable has the cdf and the density of statrs's law.
#[track_caller]
fn assert_agrees(ours: &dyn Law, scale: f64, theirs: &(impl ContinuousCDF<f64, f64> + Continuous<f64, f64>)) {
    for share in [1e-6, 0.05, 0.5, 0.999] {
        let x = ours.quantile(share);
        assert_close(theirs.cdf(scale * x), share, 1e-8);
        assert_close(scale * libm::exp(theirs.ln_pdf(scale * x)), ours.pdf(x), 1e-8);
    }
}

#[test]
fn gamma_law_agrees_with_statrs() {
    for draws in [2, 29, 30, 1000, 100_000] {
        let shape = f64::from(draws);
        assert_agrees(&*Uncertainty::Q.law(draws), 1.0, &distribution::Gamma::new(shape, shape).unwrap());
    }
}

#[test]
fn normal_law_agrees_with_statrs() {
    let theirs = distribution::Normal::new(0.0, 0.5f64.sqrt()).unwrap();
    for share in [1e-6, 0.05, 0.4, 0.999] {
        assert_close(Normal.quantile(share), theirs.inverse_cdf(share), 1e-9);
    }
}

#[test]
fn magnitudes_and_their_squares_agree_with_statrs() {
    for components in [1, 3] {
        let freedom = f64::from(2 * components);
        let magnitude = Gaussian { components, squared: false };
        let chi = Chi::new(freedom as u64).unwrap();
        assert_agrees(&magnitude, freedom.sqrt(), &chi);
        assert_close(freedom.sqrt() * magnitude.mean(), chi.mean().unwrap(), 1e-12);
        assert_close(freedom.sqrt() * magnitude.deviation(), chi.std_dev().unwrap(), 1e-12);
        assert_agrees(&Gaussian { components, squared: true }, freedom, &ChiSquared::new(freedom).unwrap());
    }
}

#[test]
fn extremes_agree_with_statrs() {
    for draws in [2, 36, 1000] {
        let count = f64::from(draws);
        assert_agrees(
            &*RAYLEIGH.over(StirrerStatistic::Minimum, draws),
            count.sqrt(),
            &Weibull::new(2.0, 1.0).unwrap(),
        );
        // The largest of B uniform variables follows a beta law.
        let largest_share = RAYLEIGH.cdf(RAYLEIGH.over(StirrerStatistic::Maximum, draws).quantile(0.05));
        assert_close(Beta::new(count, 1.0).unwrap().cdf(largest_share), 0.05, 1e-9);
        assert_close(Uncertainty::Z.law(draws).mean(), harmonic(draws.into()), 1e-12);
    }
}

#[test]
fn ratios_of_single_draws_agree_with_statrs() {
    for variable in [Uncertainty::W, Uncertainty::T, Uncertainty::THat] {
        assert_agrees(&*variable.law(1), 1.0, &FisherSnedecor::new(2.0, 2.0).unwrap());
    }
}

#[test]
fn expected_extremes_have_their_closed_forms() {
    for draws in [2, 12, 1000, 100_000, 1_000_000] {
        let harmonic: f64 = (1..=draws).rev().map(|k| 1.0 / f64::from(k)).sum();
        assert_close(Uncertainty::Z.law(draws).mean(), harmonic, 1e-13);
        assert_close(
            Gaussian::EXPONENTIAL.over(StirrerStatistic::Minimum, draws).mean(),
            1.0 / f64::from(draws),
            1e-13,
        );
        assert_close(RAYLEIGH.over(StirrerStatistic::Minimum, draws).mean(), (PI / f64::from(4 * draws)).sqrt(), 1e-13);
    }
}

#[test]
fn mean_of_two_rayleigh_variables_has_its_closed_form() {
    for mean in [0.1, 0.7, 2.0] {
        let sum = 2.0 * mean;
        let half = 2.0 * mean / 2f64.sqrt();
        let cdf = 1.0 - libm::exp(-sum * sum) - PI.sqrt() * half * libm::exp(-half * half) * libm::erf(half);
        assert!((RAYLEIGH.over(StirrerStatistic::Mean, 2).cdf(mean) - cdf).abs() < 1e-10);
    }
}

#[test]
fn mean_of_many_rayleigh_variables_follows_the_cornish_fisher_expansion() {
    let draws = 100_000.0f64;
    let z = 1.6448536269514722;
    let skewness = 2.0 * PI.sqrt() * (PI - 3.0) / libm::pow(4.0 - PI, 1.5);
    let spread = RAYLEIGH.deviation() / draws.sqrt();
    let wanted = RAYLEIGH.mean() + spread * (z + skewness * (z * z - 1.0) / (6.0 * draws.sqrt()));
    assert_close(RAYLEIGH.over(StirrerStatistic::Mean, 100_000).quantile(0.95), wanted, 1e-9);
}

#[test]
fn ratios_agree_with_their_finite_sums_and_symmetry() {
    assert_close(Uncertainty::W.law(1).cdf(3.0), 0.75, 1e-13);
    assert_eq!(Uncertainty::T.law(1).mean(), f64::INFINITY);
    // ⟨(1 − e^(−tQ))³⟩ with ⟨e^(−sQ)⟩ = (1 + s/3)⁻³.
    let laplace = |s: f64| libm::pow(1.0 + s / 3.0, -3.0);
    assert_close(Uncertainty::T.law(3).cdf(2.0), 1.0 - 3.0 * laplace(2.0) + 3.0 * laplace(4.0) - laplace(6.0), 1e-13);
    for draws in [2, 360, 100_000] {
        let law = Uncertainty::W.law(draws);
        assert_close(law.quantile(0.05) * law.quantile(0.95), 1.0, 1e-11);
    }
}

#[test]
fn log_table_follows_its_law() {
    for draws in [1, 12, 100_000] {
        let law = Uncertainty::THat.law(draws);
        let table = LogCdfTable::of(Uncertainty::THat, draws);
        for share in [0.001, 0.3, 0.95] {
            assert!((table.cdf(libm::log(law.quantile(share))) - share).abs() < 3e-8);
        }
    }
}
