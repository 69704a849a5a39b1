//! The largest or the smallest of B independent draws \[3.26, 3.27\].

use super::gaussian::Gaussian;
use super::law::Law;
use super::tails::Tails;
use crate::numerics::quadrature::integrate;

#[derive(Clone, Copy)]
pub enum Extreme {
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

pub struct ExtremeOfDraws {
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
