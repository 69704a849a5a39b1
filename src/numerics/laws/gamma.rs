//! The gamma law with a whole shape n and mean 1, which is that of the mean of n exponential variables \[6.26\].
//!
//! statrs's gamma law is not used: it calls the platform's `exp` and `ln`, whose last bit differs between systems. A
//! test holds ours against it.

use std::f64::consts::TAU;

use super::Law;
use crate::numerics::search::rising_root;

#[derive(Clone, Copy)]
pub struct Gamma {
    pub shape: f64,
}

impl Gamma {
    /// The Poisson term e^(−nx) (nx)ⁿ/n!, in Stirling's form, whose exponent stays small for a large n.
    fn poisson_term(self, x: f64) -> f64 {
        let n = self.shape;
        libm::exp(n * (libm::log(x) - (x - 1.0)) - stirling_error(n)) / (TAU * n).sqrt()
    }

    /// For a whole shape, the lower tail is the sum of the Poisson terms from the n-th on, and the upper tail is the
    /// sum of those before it. Only the tail whose terms fall from the start is summed.
    pub fn tails(self, x: f64) -> Tails {
        let n = self.shape;
        if x <= 0.0 {
            Tails::from_below(0.0)
        } else if x == f64::INFINITY {
            Tails::from_below(1.0)
        } else if n == 1.0 {
            Tails { below: -libm::expm1(-x), above: libm::exp(-x) }
        } else if x < 1.0 {
            Tails::from_below(sum_falling_terms(self.poisson_term(x), |k| n * x / (n + k)))
        } else {
            Tails::from_above(sum_falling_terms(self.poisson_term(x) / x, |k| (n - k) / (n * x)))
        }
    }

    /// The value that has these `tails`.
    pub fn value_with(self, tails: Tails) -> f64 {
        let is_in_lower_half = tails.below < 0.5;
        if self.shape == 1.0 {
            return if is_in_lower_half { -libm::log1p(-tails.below) } else { -libm::log(tails.above) };
        }
        // The search compares the smaller tail, which has all its digits, on logarithmic scales.
        let mismatch = |log_x: f64| {
            let found = self.tails(libm::exp(log_x));
            if is_in_lower_half { libm::log(found.below / tails.below) } else { libm::log(tails.above / found.above) }
        };
        let forty_deviations = 40.0 / self.shape.sqrt();
        let lowest_log = -forty_deviations - 200.0 / self.shape;
        let highest_log = libm::log1p(2.0 * forty_deviations);
        libm::exp(rising_root(lowest_log, highest_log, mismatch))
    }
}

/// ln n! − ln(√(2πn)·(n/e)ⁿ), by Stirling's series where the difference would lose digits.
fn stirling_error(n: f64) -> f64 {
    if n < 30.0 {
        return libm::lgamma(n + 1.0) - (n * libm::log(n) - n + 0.5 * libm::log(TAU * n));
    }
    let r = 1.0 / (n * n);
    (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r / 1680.0))) / n
}

/// Sums a series to rounding. `ratio(k)` is the term after the k-th over the k-th, counting from 1.
fn sum_falling_terms(first_term: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let mut sum = 0.0;
    let mut term = first_term;
    let mut k = 1.0;
    while term > 1e-17 * sum {
        sum += term;
        term *= ratio(k);
        k += 1.0;
    }
    sum
}

impl Law for Gamma {
    fn cdf(&self, x: f64) -> f64 {
        self.tails(x).below
    }

    fn pdf(&self, x: f64) -> f64 {
        if x > 0.0 {
            self.shape * self.poisson_term(x) / x
        } else if x == 0.0 && self.shape == 1.0 {
            1.0
        } else {
            0.0
        }
    }

    fn quantile(&self, share: f64) -> f64 {
        self.value_with(Tails::from_below(share))
    }

    fn mean(&self) -> f64 {
        1.0
    }
}

/// The probabilities of a value below and above some limit. They add up to 1, but each is accurate when it is small.
#[derive(Clone, Copy)]
pub struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    pub fn from_below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    pub fn from_above(above: f64) -> Self {
        Self { below: 1.0 - above, above }
    }

    fn swapped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// The tails of the largest of B = `count` draws, whose cdf is Fᴮ \[3.26\]. A `count` of 1/B undoes that.
    pub fn of_largest(self, count: f64) -> Self {
        let log = if self.below < 0.5 { libm::log(self.below) } else { libm::log1p(-self.above) };
        Self { below: libm::exp(count * log), above: -libm::expm1(count * log) }
    }

    /// The tails of the smallest of B = `count` draws, whose cdf is 1 − (1 − F)ᴮ \[3.27\].
    pub fn of_smallest(self, count: f64) -> Self {
        self.swapped().of_largest(count).swapped()
    }
}
