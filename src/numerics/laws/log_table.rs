//! A table of a law's cdf, for callers that need it thousands of times.

use std::sync::{Arc, LazyLock};

use super::law::Law;
use super::ratio::Uncertainty;
use crate::numerics::memo::Memo;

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
