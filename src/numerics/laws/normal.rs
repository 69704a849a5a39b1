//! The normal law. statrs's is not used: its error function calls the platform's `exp`, whose last bit differs between
//! systems, and libm has one that does not.

use std::f64::consts::PI;

use super::law::Law;
use crate::numerics::search::rising_root;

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
