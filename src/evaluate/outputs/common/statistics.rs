//! The values that describe a magnitude or a square, from its law or from a sample.

use super::layout::{Request, Requests};
use crate::numerics::laws::{Gaussian, Law, StirrerStatistic};
use crate::numerics::sample::{deviation, mean, quantiles};
use crate::physics::amplified;
use crate::scenario::model::ValueKind::{self, *};

pub const OF_LAW: &[ValueKind] = &[Mean, Rms, Std, Percentile, Max, Min, MaxPercentile, MinPercentile, MeanPercentile];
pub const OF_SAMPLE: &[ValueKind] = &[Mean, Rms, Std, Percentile, Max, Min];
pub const RATIOS: &[ValueKind] = &[MaxToMean, MeanToMin, StirringRatio];

/// Laws and samples are of a unit response. This scales such a response to the output's quantity.
#[derive(Clone, Copy)]
pub struct Scaling {
    /// What the magnitude is multiplied by. It is infinite on an undamped resonance.
    pub factor: f64,
    /// Whether the quantity is the square of that magnitude.
    pub is_squared: bool,
}

impl Scaling {
    /// The quantity for a unit response, which is given as a square if the quantity is one.
    pub fn apply(self, unit_response: f64) -> f64 {
        amplified(if self.is_squared { self.factor * self.factor } else { self.factor }, unit_response)
    }

    /// A unit response's square as [`Self::apply`] takes it.
    pub fn magnitude_or_square(self, square: f64) -> f64 {
        if self.is_squared { square } else { square.sqrt() }
    }

    pub fn apply_to_square(self, square: f64) -> f64 {
        self.apply(self.magnitude_or_square(square))
    }
}

/// One of [`OF_LAW`] or [`RATIOS`], for a variable of as many `components` whose rms value is the scaling's factor.
pub fn of_law(scaling: Scaling, components: u32, positions: u32, Request { kind, share }: Request) -> f64 {
    let law = Gaussian { components, squared: scaling.is_squared };
    let largest = || law.over(StirrerStatistic::Maximum, positions);
    let smallest = || law.over(StirrerStatistic::Minimum, positions);
    scaling.apply(match kind {
        Mean => law.mean(),
        Rms => law.rms(),
        Std => law.deviation(),
        Percentile => law.quantile(share),
        Max => largest().mean(),
        Min => smallest().mean(),
        MaxPercentile => largest().quantile(share),
        MinPercentile => smallest().quantile(share),
        MeanPercentile => law.quantile_of_mean(positions, share),
        _ => return ratio(kind, largest().mean(), law.mean(), smallest().mean()),
    })
}

fn ratio(kind: ValueKind, largest: f64, mean: f64, smallest: f64) -> f64 {
    match kind {
        MaxToMean => largest / mean,
        MeanToMin => mean / smallest,
        _ => largest / smallest,
    }
}

/// The row for a sample of unit responses' `squares`. Values beyond [`OF_SAMPLE`] and [`RATIOS`] are left to `other`.
pub fn of_sample(scaling: Scaling, squares: &[f64], requests: &Requests, other: impl Fn(Request) -> f64) -> Vec<f64> {
    let unscaled = |square: f64| scaling.magnitude_or_square(square);
    // All percentiles are found in one pass over the sample.
    let shares: Vec<f64> = requests.iter().filter(|it| it.kind == Percentile).map(|it| it.share).collect();
    let mut percentiles = quantiles(squares, &shares, unscaled).into_iter();
    let sample = || squares.iter().copied().map(unscaled);
    let largest = || unscaled(squares.iter().copied().fold(squares[0], f64::max));
    let smallest = || unscaled(squares.iter().copied().fold(squares[0], f64::min));
    let squared_again = |&square: &f64| if scaling.is_squared { square * square } else { square };
    requests.row(|request| match request.kind {
        Mean => scaling.apply(mean(sample())),
        Rms => scaling.apply(mean(squares.iter().map(squared_again)).sqrt()),
        Std => scaling.apply(deviation(sample())),
        Percentile => scaling.apply(percentiles.next().expect("there is one for each share")),
        Max => scaling.apply(largest()),
        Min => scaling.apply(smallest()),
        MaxToMean | MeanToMin | StirringRatio => ratio(request.kind, largest(), mean(sample()), smallest()),
        _ => other(request),
    })
}

/// What a test does to a device at 1 V/m, from which follows how it fares against a threshold.
pub enum Exposure<'a> {
    Chamber {
        rms: f64,
        positions: u32,
    },
    /// With the test's largest square in each orientation, without the gain.
    Turntable {
        gain: f64,
        squares: &'a [f64],
    },
}

const RAYLEIGH: Gaussian = Gaussian { components: 1, squared: false };

impl Exposure<'_> {
    /// The probability that the response to `field` exceeds `threshold` during the test.
    pub fn failure_probability(&self, field: f64, threshold: f64) -> f64 {
        match *self {
            Self::Chamber { rms, positions } => RAYLEIGH.exceeded(threshold / (field * rms), positions),
            Self::Turntable { gain, squares } => {
                mean(squares.iter().map(|square| f64::from(amplified(gain * field, square.sqrt()) > threshold)))
            }
        }
    }

    /// The field at which that probability is `share`.
    pub fn failure_field(&self, threshold: f64, share: f64) -> f64 {
        let exceeded_in_that_share = match *self {
            Self::Chamber { rms, positions } => {
                rms * RAYLEIGH.over(StirrerStatistic::Maximum, positions).quantile(1.0 - share)
            }
            Self::Turntable { gain, squares } => amplified(gain, quantiles(squares, &[1.0 - share], f64::sqrt)[0]),
        };
        threshold / exceeded_in_that_share
    }
}
