//! Ratios of the maximum and the mean of B exponential variables.
//!
//! For independent X and Y, the cdf of X/Y at r is the average of cdf_X(r·y) over the law of Y \[6.22, 6.30\].
//! That integral keeps its digits for every B, unlike the alternating sums that it equals \[6.23, 6.31\].

use std::sync::{Arc, LazyLock};

use super::gaussian::Gaussian;
use super::stirrer::StirrerStatistic;
use super::{Law, SharedLaw};
use crate::numerics::memo::Memo;
use crate::numerics::search::rising_root;

/// A variable that describes the scatter of a measurement over B draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Uncertainty {
    /// The largest of B exponential variables with mean 1 \[6.20\].
    Z,
    /// Their mean \[6.25\].
    Q,
    /// Z/Z′, of two independent sets \[6.21\].
    W,
    /// Z/Q, of two independent sets \[6.29\].
    T,
    /// T over the expectation of Z \[6.28\].
    THat,
}

impl Uncertainty {
    /// The variable's law for `draws` = B.
    pub fn law(self, draws: u32) -> SharedLaw {
        static LAWS: LazyLock<Memo<(Uncertainty, u32), SharedLaw>> = LazyLock::new(|| Memo::new(1024));
        let maximum = || Gaussian::EXPONENTIAL.over(StirrerStatistic::Maximum, draws);
        let mean = || Gaussian::EXPONENTIAL.over(StirrerStatistic::Mean, draws);
        let maximum_over = |denominator: SharedLaw, scale: f64| {
            LAWS.get((self, draws), 1, || Arc::new(RatioLaw::new(maximum(), &*denominator, scale)))
        };
        match self {
            Self::Z => maximum(),
            Self::Q => mean(),
            Self::W => maximum_over(maximum(), 1.0),
            Self::T => maximum_over(mean(), 1.0),
            Self::THat => maximum_over(mean(), maximum().mean()),
        }
    }
}

/// The law of X/(scale·Y).
struct RatioLaw {
    numerator: SharedLaw,
    divisors: Vec<Divisor>,
    /// The denominator's density at 0 is not 0, so the ratio has no expectation.
    unbounded: bool,
}

/// A value of scale·Y at a node of the quadrature.
struct Divisor {
    value: f64,
    probability: f64,
}

impl RatioLaw {
    fn new(numerator: SharedLaw, denominator: &dyn Law, scale: f64) -> Self {
        // Over ln y both factors are smooth and die away, so the trapezoidal rule converges exponentially.
        const NODES: u32 = 400;
        let low = libm::log(denominator.quantile(1e-28));
        let high = libm::log(denominator.quantile(1.0 - 2e-16));
        let mut divisors = Vec::new();
        for node in 0..=NODES {
            let y = libm::exp(low + (high - low) * f64::from(node) / f64::from(NODES));
            divisors.push(Divisor { value: y * scale, probability: y * denominator.pdf(y) });
        }
        let total: f64 = divisors.iter().map(|divisor| divisor.probability).sum();
        for divisor in &mut divisors {
            divisor.probability /= total;
        }
        Self { numerator, divisors, unbounded: denominator.pdf(0.0) > 0.0 }
    }

    /// The expectation of `f` of the divisor.
    fn average(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.divisors.iter().map(|divisor| divisor.probability * f(divisor.value)).sum()
    }
}

impl Law for RatioLaw {
    fn cdf(&self, x: f64) -> f64 {
        self.average(|y| self.numerator.cdf(x * y)).min(1.0)
    }

    fn pdf(&self, x: f64) -> f64 {
        self.average(|y| y * self.numerator.pdf(x * y))
    }

    fn quantile(&self, share: f64) -> f64 {
        libm::exp(rising_root(-40.0, 40.0, |log_x| self.cdf(libm::exp(log_x)) - share))
    }

    fn mean(&self) -> f64 {
        if self.unbounded { f64::INFINITY } else { self.numerator.mean() * self.average(|y| 1.0 / y) }
    }
}

const STEPS: usize = 600;

/// The cdf of ln X in equal steps, accurate to about 1e-8.
pub struct LogCdfTable {
    low: f64,
    step: f64,
    knots: Vec<CdfKnot>,
}

#[derive(Clone, Copy)]
struct CdfKnot {
    cdf: f64,
    slope_per_step: f64,
}

impl LogCdfTable {
    /// The table of a variable for `draws` = B.
    pub fn of(variable: Uncertainty, draws: u32) -> Arc<Self> {
        static TABLES: LazyLock<Memo<(Uncertainty, u32), Arc<LogCdfTable>>> = LazyLock::new(|| Memo::new(1024));
        TABLES.get((variable, draws), 1, || Arc::new(Self::new(&*variable.law(draws))))
    }

    fn new(law: &dyn Law) -> Self {
        let low = libm::log(law.quantile(1e-10));
        let high = libm::log(law.quantile(1.0 - 1e-10));
        let step = (high - low) / STEPS as f64;
        let mut knots = Vec::new();
        for index in 0..=STEPS {
            let x = libm::exp(low + step * index as f64);
            knots.push(CdfKnot { cdf: law.cdf(x), slope_per_step: x * law.pdf(x) * step });
        }
        Self { low, step, knots }
    }

    /// The logarithm below which the cdf is taken as 0.
    pub fn lowest(&self) -> f64 {
        self.low
    }

    /// The logarithm above which the cdf is taken as 1.
    pub fn highest(&self) -> f64 {
        self.low + self.step * STEPS as f64
    }

    /// The probability that ln X ≤ `log`, by cubic Hermite interpolation.
    pub fn cdf(&self, log: f64) -> f64 {
        let steps = (log - self.low) / self.step;
        if steps <= 0.0 {
            return 0.0;
        }
        if steps >= STEPS as f64 {
            return 1.0;
        }
        let index = steps as usize;
        let start = self.knots[index];
        let end = self.knots[index + 1];
        let t = steps - index as f64;
        let rise = end.cdf - start.cdf;
        let bulge = (1.0 - t) * (start.slope_per_step - rise) - t * (end.slope_per_step - rise);
        start.cdf + t * (rise + (1.0 - t) * bulge)
    }
}
