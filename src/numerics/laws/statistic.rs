//! The laws of the mean, the maximum and the minimum over the stirrer positions \[section 3.3.2\].

use std::sync::{Arc, LazyLock};

use super::extreme::{Extreme, ExtremeOfDraws};
use super::gamma::Gamma;
use super::gaussian::Gaussian;
use super::law::SharedLaw;
use super::mean::MeanOfDraws;
use crate::numerics::memo::Memo;

/// What is taken of several independent draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StirrerStatistic {
    /// Their mean.
    Mean,
    /// The largest, with cdf Fᴮ.
    Maximum,
    /// The smallest, with cdf 1 − (1 − F)ᴮ.
    Minimum,
}

impl Gaussian {
    /// A quantile of the mean of `draws` values. Every row of a sweep asks for the same few, and each takes a search.
    pub fn quantile_of_mean(self, draws: u32, share: f64) -> f64 {
        static QUANTILES: LazyLock<Memo<(Gaussian, u32, u64), f64>> = LazyLock::new(|| Memo::new(4096));
        QUANTILES.get((self, draws, share.to_bits()), 1, || self.over(StirrerStatistic::Mean, draws).quantile(share))
    }

    /// The law of a `statistic` of independent `draws`.
    pub fn over(self, statistic: StirrerStatistic, draws: u32) -> SharedLaw {
        static LAWS: LazyLock<Memo<(Gaussian, StirrerStatistic, u32), SharedLaw>> = LazyLock::new(|| Memo::new(4096));
        LAWS.get((self, statistic, draws), 1, || self.new_law_over(statistic, draws))
    }

    fn new_law_over(self, statistic: StirrerStatistic, draws: u32) -> SharedLaw {
        if draws == 1 {
            return Arc::new(self);
        }
        match statistic {
            StirrerStatistic::Mean if self.squared => {
                Arc::new(Gamma { shape: f64::from(self.components) * f64::from(draws) })
            }
            StirrerStatistic::Mean => Arc::new(MeanOfDraws::new(self, draws)),
            StirrerStatistic::Maximum => Arc::new(ExtremeOfDraws::new(self, Extreme::Largest, draws)),
            StirrerStatistic::Minimum => Arc::new(ExtremeOfDraws::new(self, Extreme::Smallest, draws)),
        }
    }
}
