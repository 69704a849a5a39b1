//! The gamma law with a whole shape n and mean 1: the mean of n exponential variables.

use std::f64::consts::TAU;

use super::Law;
use crate::numerics::search::rising_root;

/// A probability and its complement, each accurate when it is small.
#[derive(Clone, Copy)]
pub struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    pub fn from_below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    pub fn swapped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// The tails of the largest of `count` draws; with a `count` of 1/n, the way back.
    pub fn of_largest(self, count: f64) -> Self {
        let log = if self.below < 0.5 { libm::log(self.below) } else { libm::log1p(-self.above) };
        Self { below: libm::exp(count * log), above: -libm::expm1(count * log) }
    }
}

#[derive(Clone, Copy)]
pub struct Gamma {
    pub shape: f64,
}

impl Gamma {
    /// The Poisson term e^(−nx) (nx)ⁿ/n!, in Stirling's form, whose exponent stays small for a large n.
    fn poisson_term(self, x: f64) -> f64 {
        let n = self.shape;
        let stirling_error = if n < 30.0 {
            libm::lgamma(n + 1.0) - (n * libm::log(n) - n + 0.5 * libm::log(TAU * n))
        } else {
            let r = 1.0 / (n * n);
            (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r / 1680.0))) / n
        };
        libm::exp(n * (libm::log(x) - (x - 1.0)) - stirling_error) / (TAU * n).sqrt()
    }

    pub fn tails(self, x: f64) -> Tails {
        let n = self.shape;
        if x <= 0.0 || x == f64::INFINITY {
            return Tails::from_below(if x > 0.0 { 1.0 } else { 0.0 });
        }
        if n == 1.0 {
            return Tails { below: -libm::expm1(-x), above: libm::exp(-x) };
        }
        // The smaller tail is a sum of Poisson terms that fall away from the n-th.
        let falling_sum = |mut term: f64, ratio: &dyn Fn(f64) -> f64| {
            let (mut sum, mut k) = (0.0, 1.0);
            while term > 1e-17 * sum {
                sum += term;
                term *= ratio(k);
                k += 1.0;
            }
            sum
        };
        if x < 1.0 {
            Tails::from_below(falling_sum(self.poisson_term(x), &|k| n * x / (n + k)))
        } else {
            Tails::from_below(falling_sum(self.poisson_term(x) / x, &|k| (n - k) / (n * x))).swapped()
        }
    }

    pub fn value_with(self, tails: Tails) -> f64 {
        if self.shape == 1.0 {
            return if tails.below < 0.5 { -libm::log1p(-tails.below) } else { -libm::log(tails.above) };
        }
        let mismatch = |log_x: f64| match self.tails(libm::exp(log_x)) {
            found if tails.below < 0.5 => libm::log(found.below / tails.below),
            found => libm::log(tails.above / found.above),
        };
        let reach = 40.0 / self.shape.sqrt();
        libm::exp(rising_root(-reach - 200.0 / self.shape, libm::log1p(2.0 * reach), mismatch))
    }
}

impl Law for Gamma {
    fn cdf(&self, x: f64) -> f64 {
        self.tails(x).below
    }

    fn pdf(&self, x: f64) -> f64 {
        match x {
            _ if x > 0.0 => self.shape * self.poisson_term(x) / x,
            _ if x == 0.0 && self.shape == 1.0 => 1.0,
            _ => 0.0,
        }
    }

    fn quantile(&self, share: f64) -> f64 {
        self.value_with(Tails::from_below(share))
    }

    fn mean(&self) -> f64 {
        1.0
    }
}
