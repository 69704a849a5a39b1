//! The size of a circular Gaussian variable or vector with mean square 1, alone and over several draws.

use std::f64::consts::PI;
use std::sync::{Arc, LazyLock};

use super::gamma::{Gamma, Tails};
use super::mean::MeanOfDraws;
use super::{Law, SharedLaw};
use crate::numerics::memo::Memo;
use crate::numerics::quadrature::integrate;
use crate::numerics::search::rising_root;

/// The magnitude (χ law) or its square (χ² law), with two degrees of freedom for each complex component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gaussian {
    /// Complex components: 1 for a response or a field component, 3 for a field vector.
    pub components: u32,
    /// Whether the square is meant.
    pub squared: bool,
}

/// What is taken of several independent draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statistic {
    /// Their mean.
    Mean,
    /// The largest, with cdf Fᴮ.
    Maximum,
    /// The smallest, with cdf 1 − (1 − F)ᴮ.
    Minimum,
}

impl Gaussian {
    /// The exponential law.
    pub const EXPONENTIAL: Self = Self { components: 1, squared: true };

    fn gamma(self) -> Gamma {
        Gamma { shape: f64::from(self.components) }
    }

    fn tails(self, x: f64) -> Tails {
        self.gamma().tails(if self.squared { x } else { x * x.abs() })
    }

    fn value_with(self, tails: Tails) -> f64 {
        let square = self.gamma().value_with(tails);
        if self.squared { square } else { square.sqrt() }
    }

    /// The root of the mean square.
    pub fn rms(self) -> f64 {
        if self.squared { (1.0 + 1.0 / f64::from(self.components)).sqrt() } else { 1.0 }
    }

    /// The standard deviation.
    pub fn deviation(self) -> f64 {
        (self.rms() * self.rms() - self.mean() * self.mean()).sqrt()
    }

    /// The probability that at least one of `draws` values exceeds `x`.
    pub fn exceeded(self, x: f64, draws: u32) -> f64 {
        self.tails(x).of_largest(f64::from(draws)).above
    }

    /// A quantile of the mean of `draws` values. Every row of a sweep asks for the same few, and each takes a search.
    pub fn quantile_of_mean(self, draws: u32, share: f64) -> f64 {
        static QUANTILES: LazyLock<Memo<(Gaussian, u32, u64), f64>> = LazyLock::new(|| Memo::new(4096));
        QUANTILES.get((self, draws, share.to_bits()), 1, || self.over(Statistic::Mean, draws).quantile(share))
    }

    /// The law of a `statistic` of independent `draws`.
    pub fn over(self, statistic: Statistic, draws: u32) -> SharedLaw {
        static LAWS: LazyLock<Memo<(Gaussian, Statistic, u32), SharedLaw>> = LazyLock::new(|| Memo::new(4096));
        LAWS.get((self, statistic, draws), 1, || match statistic {
            _ if draws == 1 => Arc::new(self),
            Statistic::Mean if self.squared => Arc::new(Gamma { shape: f64::from(self.components) * f64::from(draws) }),
            Statistic::Mean => Arc::new(MeanOfDraws::new(self, draws)),
            _ => Arc::new(Extreme::new(self, statistic == Statistic::Maximum, f64::from(draws))),
        })
    }
}

impl Law for Gaussian {
    fn cdf(&self, x: f64) -> f64 {
        self.tails(x).below
    }

    fn pdf(&self, x: f64) -> f64 {
        if self.squared { self.gamma().pdf(x) } else { 2.0 * x.max(0.0) * self.gamma().pdf(x * x) }
    }

    fn quantile(&self, share: f64) -> f64 {
        self.value_with(Tails::from_below(share))
    }

    fn mean(&self) -> f64 {
        let n = f64::from(self.components);
        if self.squared { 1.0 } else { libm::tgamma(n + 0.5) / (libm::tgamma(n) * n.sqrt()) }
    }
}

struct Extreme {
    single: Gaussian,
    largest: bool,
    draws: f64,
    mean: f64,
}

impl Extreme {
    fn new(single: Gaussian, largest: bool, draws: f64) -> Self {
        let mut law = Self { single, largest, draws, mean: 0.0 };
        let rare = Tails::from_below(1e-18);
        let [low, high] = [rare, rare.swapped()].map(|tails| single.value_with(law.raised(tails, 1.0 / draws)));
        law.mean = low + integrate(low, high, 12, |x| law.raised(single.tails(x), draws).above);
        law
    }

    fn raised(&self, tails: Tails, power: f64) -> Tails {
        if self.largest { tails.of_largest(power) } else { tails.swapped().of_largest(power).swapped() }
    }
}

impl Law for Extreme {
    fn cdf(&self, x: f64) -> f64 {
        self.raised(self.single.tails(x), self.draws).below
    }

    fn pdf(&self, x: f64) -> f64 {
        let others = self.raised(self.single.tails(x), self.draws - 1.0);
        self.draws * self.single.pdf(x) * if self.largest { others.below } else { others.above }
    }

    fn quantile(&self, share: f64) -> f64 {
        self.single.value_with(self.raised(Tails::from_below(share), 1.0 / self.draws))
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}

/// The real or imaginary part of a circular Gaussian variable with mean square 1: normal with variance ½.
pub struct Normal;

impl Law for Normal {
    fn cdf(&self, x: f64) -> f64 {
        libm::erfc(-x) / 2.0
    }

    fn pdf(&self, x: f64) -> f64 {
        libm::exp(-x * x) / PI.sqrt()
    }

    fn quantile(&self, share: f64) -> f64 {
        rising_root(-10.0, 10.0, |x| self.cdf(x) - share)
    }

    fn mean(&self) -> f64 {
        0.0
    }
}
