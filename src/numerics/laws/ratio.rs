//! Ratios of the maximum and the mean of B exponential variables.
//!
//! For independent X and Y, the cdf of X/Y at r is the average of cdf_X(r·y) over the law of Y. That integral keeps
//! its digits for every B, which the alternating sums that it equals do not.

use std::sync::{Arc, LazyLock};

use super::{Gaussian, Law, SharedLaw, Statistic};
use crate::numerics::memo::Memo;
use crate::numerics::search::rising_root;

/// A variable that describes the scatter of a measurement over B draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Uncertainty {
    /// The largest of B exponential variables with mean 1.
    Z,
    /// Their mean.
    Q,
    /// Z/Z′, of two independent sets.
    W,
    /// Z/Q, of two independent sets.
    T,
    /// T over the expectation of Z.
    THat,
}

impl Uncertainty {
    /// The variable's law for `draws` = B.
    pub fn law(self, draws: u32) -> SharedLaw {
        static LAWS: LazyLock<Memo<(Uncertainty, u32), SharedLaw>> = LazyLock::new(|| Memo::new(1024));
        let of = |statistic| Gaussian::EXPONENTIAL.over(statistic, draws);
        let (denominator, scale) = match self {
            Self::Z => return of(Statistic::Maximum),
            Self::Q => return of(Statistic::Mean),
            Self::W => (Statistic::Maximum, 1.0),
            Self::T => (Statistic::Mean, 1.0),
            Self::THat => (Statistic::Mean, of(Statistic::Maximum).mean()),
        };
        LAWS.get((self, draws), 1, || Arc::new(Ratio::new(of(Statistic::Maximum), &*of(denominator), scale)))
    }
}

struct Ratio {
    numerator: SharedLaw,
    /// Values of the denominator with their probabilities.
    divisors: Vec<(f64, f64)>,
    /// The denominator's density at 0 is not 0, so the ratio has no expectation.
    unbounded: bool,
}

impl Ratio {
    fn new(numerator: SharedLaw, denominator: &dyn Law, scale: f64) -> Self {
        // Over ln y both factors are smooth and die away, so the trapezoidal rule converges exponentially.
        const NODES: u32 = 400;
        let [low, high] = [1e-28, 1.0 - 2e-16].map(|share| libm::log(denominator.quantile(share)));
        let values = (0..=NODES).map(|node| libm::exp(low + (high - low) * f64::from(node) / f64::from(NODES)));
        let mut divisors: Vec<(f64, f64)> = values.map(|y| (y * scale, y * denominator.pdf(y))).collect();
        let total: f64 = divisors.iter().map(|divisor| divisor.1).sum();
        divisors.iter_mut().for_each(|divisor| divisor.1 /= total);
        Self { numerator, divisors, unbounded: denominator.pdf(0.0) > 0.0 }
    }

    fn average(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.divisors.iter().map(|&(y, probability)| probability * f(y)).sum()
    }
}

impl Law for Ratio {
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

/// The cdf of ln X, tabulated for speed and accurate to about 1e-8.
pub struct LogTable {
    low: f64,
    step: f64,
    /// The cdf and its slope per step.
    knots: Vec<(f64, f64)>,
}

impl LogTable {
    /// The table of a variable for `draws` = B.
    pub fn of(variable: Uncertainty, draws: u32) -> Arc<Self> {
        static TABLES: LazyLock<Memo<(Uncertainty, u32), Arc<LogTable>>> = LazyLock::new(|| Memo::new(1024));
        const STEPS: u32 = 600;
        TABLES.get((variable, draws), 1, || {
            let law = variable.law(draws);
            let [low, high] = [1e-10, 1.0 - 1e-10].map(|share| libm::log(law.quantile(share)));
            let step = (high - low) / f64::from(STEPS);
            let values = (0..=STEPS).map(|knot| libm::exp(low + step * f64::from(knot)));
            Arc::new(Self { low, step, knots: values.map(|x| (law.cdf(x), x * law.pdf(x) * step)).collect() })
        })
    }

    /// The logarithms below and above which the cdf is taken as 0 and 1.
    pub fn span(&self) -> (f64, f64) {
        (self.low, self.low + self.step * (self.knots.len() - 1) as f64)
    }

    /// The probability that ln X ≤ `log`, by cubic Hermite interpolation.
    pub fn cdf(&self, log: f64) -> f64 {
        let place = (log - self.low) / self.step;
        if place <= 0.0 || place >= (self.knots.len() - 1) as f64 {
            return if place > 0.0 { 1.0 } else { 0.0 };
        }
        let index = place as usize;
        let ((start, start_slope), (end, end_slope)) = (self.knots[index], self.knots[index + 1]);
        let (t, rise) = (place - index as f64, end - start);
        start + t * (rise + (1.0 - t) * ((1.0 - t) * (start_slope - rise) - t * (end_slope - rise)))
    }
}
