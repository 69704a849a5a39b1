//! The laws of a circular Gaussian variable or vector with mean square 1 \[section 3.3.1\]: the Rayleigh, χ and χ² laws
//! of its size, and the normal law of its parts.

use std::f64::consts::PI;

use super::Law;
use super::gamma::{Gamma, Tails};
use crate::numerics::search::rising_root;

/// The magnitude (χ law) or its square (χ² law), with two degrees of freedom for each complex component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gaussian {
    /// Complex components: 1 for a response or a field component, 3 for a field vector.
    pub components: u32,
    /// Whether the square is meant.
    pub squared: bool,
}

impl Gaussian {
    /// The exponential law.
    pub const EXPONENTIAL: Self = Self { components: 1, squared: true };

    /// The law of the square.
    fn gamma(self) -> Gamma {
        Gamma { shape: f64::from(self.components) }
    }

    pub(super) fn tails(self, x: f64) -> Tails {
        // The square keeps the sign of x, so that nothing lies below a negative magnitude.
        self.gamma().tails(if self.squared { x } else { x * x.abs() })
    }

    /// The value that has these `tails`.
    pub(super) fn value_with(self, tails: Tails) -> f64 {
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

    /// The χ law of n complex components has the expectation Γ(n + ½)/(Γ(n)·√n).
    fn mean(&self) -> f64 {
        let n = f64::from(self.components);
        if self.squared { 1.0 } else { libm::tgamma(n + 0.5) / (libm::tgamma(n) * n.sqrt()) }
    }
}

/// The real or imaginary part of a circular Gaussian variable with mean square 1: normal with variance ½.
///
/// statrs's normal law is not used: its error function calls the platform's `exp`, whose last bit differs between
/// systems.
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
