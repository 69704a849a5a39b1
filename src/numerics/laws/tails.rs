//! Probabilities that keep their digits near 0 and near 1.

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
