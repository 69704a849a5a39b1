//! The laws of the mean, the maximum and the minimum over the stirrer positions \[section 3.3.2\].

use std::sync::{Arc, LazyLock};

use super::gamma::{Gamma, Tails};
use super::gaussian::Gaussian;
use super::mean::MeanOfDraws;
use super::{Law, SharedLaw};
use crate::numerics::memo::Memo;
use crate::numerics::quadrature::integrate;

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

#[derive(Clone, Copy)]
enum Extreme {
    Largest,
    Smallest,
}

impl Extreme {
    /// The tails of this extreme of `count` draws, from the `tails` of one draw.
    fn tails_of(self, tails: Tails, count: f64) -> Tails {
        match self {
            Self::Largest => tails.of_largest(count),
            Self::Smallest => tails.of_smallest(count),
        }
    }
}

struct ExtremeOfDraws {
    single: Gaussian,
    extreme: Extreme,
    draws: f64,
    mean: f64,
}

impl ExtremeOfDraws {
    pub fn new(single: Gaussian, extreme: Extreme, draws: u32) -> Self {
        const NEGLIGIBLE: f64 = 1e-18;
        let draws = f64::from(draws);
        let low = single.value_with(extreme.tails_of(Tails::from_below(NEGLIGIBLE), 1.0 / draws));
        let high = single.value_with(extreme.tails_of(Tails::from_above(NEGLIGIBLE), 1.0 / draws));
        // The expectation of a positive variable is the integral of 1 − cdf, which is 1 up to `low`.
        let mean = low + integrate(low, high, 12, |x| extreme.tails_of(single.tails(x), draws).above);
        Self { single, extreme, draws, mean }
    }
}

impl Law for ExtremeOfDraws {
    fn cdf(&self, x: f64) -> f64 {
        self.extreme.tails_of(self.single.tails(x), self.draws).below
    }

    /// Any one of the draws lies at `x`, and all others lie on one side of it.
    fn pdf(&self, x: f64) -> f64 {
        let others = self.extreme.tails_of(self.single.tails(x), self.draws - 1.0);
        let on_one_side = match self.extreme {
            Extreme::Largest => others.below,
            Extreme::Smallest => others.above,
        };
        self.draws * self.single.pdf(x) * on_one_side
    }

    fn quantile(&self, share: f64) -> f64 {
        self.single.value_with(self.extreme.tails_of(Tails::from_below(share), 1.0 / self.draws))
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}
