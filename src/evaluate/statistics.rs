//! The values that describe a magnitude or a square, from its law or from a sample.

use super::job::Values;
use crate::numerics::laws::{self, Gaussian, Law};
use crate::numerics::sample::{deviation, mean, quantiles};
use crate::physics::amplified;
use crate::scenario::model::ValueKind::{self, *};

pub const OF_LAW: &[ValueKind] = &[Mean, Rms, Std, Percentile, Max, Min, MaxPercentile, MinPercentile, MeanPercentile];
pub const OF_SAMPLE: &[ValueKind] = &[Mean, Rms, Std, Percentile, Max, Min];
pub const RATIOS: &[ValueKind] = &[MaxToMean, MeanToMin, StirringRatio];

/// What turns a shape into a result: the factor of a magnitude, and whether the result is its square.
#[derive(Clone, Copy)]
pub struct Size {
    pub factor: f64,
    pub squared: bool,
}

impl Size {
    /// The result for a shape's magnitude or square, whichever the result is.
    pub fn of(self, shape: f64) -> f64 {
        amplified(if self.squared { self.factor * self.factor } else { self.factor }, shape)
    }

    /// A shape's square as the magnitude or square that the result is.
    pub fn shape(self, square: f64) -> f64 {
        if self.squared { square } else { square.sqrt() }
    }
}

/// One of [`OF_LAW`] or [`RATIOS`], for a variable of as many `components` whose rms value is the size's factor.
pub fn of_law(size: Size, components: u32, positions: u32, (statistic, share): (ValueKind, f64)) -> f64 {
    let law = Gaussian { components, squared: size.squared };
    let over = |statistic| law.over(statistic, positions);
    let (largest, smallest) = (|| over(laws::Statistic::Maximum), || over(laws::Statistic::Minimum));
    size.of(match statistic {
        Mean => law.mean(),
        Rms => law.rms(),
        Std => law.deviation(),
        Percentile => law.quantile(share),
        Max => largest().mean(),
        Min => smallest().mean(),
        MaxPercentile => largest().quantile(share),
        MinPercentile => smallest().quantile(share),
        MeanPercentile => law.quantile_of_mean(positions, share),
        _ => return ratio(statistic, largest().mean(), law.mean(), smallest().mean()),
    })
}

fn ratio(statistic: ValueKind, largest: f64, mean: f64, smallest: f64) -> f64 {
    match statistic {
        MaxToMean => largest / mean,
        MeanToMin => mean / smallest,
        _ => largest / smallest,
    }
}

/// The `values` of a sample of `squares`. Those that are not [`OF_SAMPLE`] or [`RATIOS`] are left to `other`.
pub fn of_sample(size: Size, squares: &[f64], values: Values, other: impl Fn(ValueKind, f64) -> f64) -> Vec<f64> {
    let shares: Vec<f64> = values.clone().filter(|value| value.0 == Percentile).map(|value| value.1).collect();
    let mut percentiles = quantiles(squares, &shares, |square| size.shape(square)).into_iter();
    let shapes = || squares.iter().map(|&square| size.shape(square));
    let extreme = |pick: fn(f64, f64) -> f64| size.shape(squares.iter().copied().fold(squares[0], pick));
    let value = |(statistic, share)| match statistic {
        Mean => size.of(mean(shapes())),
        Rms => size.of(mean(squares.iter().map(|&square| if size.squared { square * square } else { square })).sqrt()),
        Std => size.of(deviation(shapes())),
        Percentile => size.of(percentiles.next().expect("one for each share")),
        Max => size.of(extreme(f64::max)),
        Min => size.of(extreme(f64::min)),
        MaxToMean | MeanToMin | StirringRatio => ratio(statistic, extreme(f64::max), mean(shapes()), extreme(f64::min)),
        _ => other(statistic, share),
    };
    values.map(value).collect()
}

/// How a device with a threshold fares in a test.
pub enum Exposure<'a> {
    /// The rms response to 1 V/m, and the stirrer positions.
    Chamber(f64, u32),
    /// The gain to 1 V/m, and the test's largest squares.
    Hall(f64, &'a [f64]),
}

impl Exposure<'_> {
    /// The probability that the response to `field` exceeds `threshold` during the test.
    pub fn failure_probability(&self, field: f64, threshold: f64) -> f64 {
        match *self {
            Self::Chamber(rms, positions) => {
                Gaussian { components: 1, squared: false }.exceeded(threshold / (field * rms), positions)
            }
            Self::Hall(gain, squares) => {
                mean(squares.iter().map(|square| f64::from(amplified(gain * field, square.sqrt()) > threshold)))
            }
        }
    }

    /// The field at which that probability is `share`.
    pub fn failure_field(&self, threshold: f64, share: f64) -> f64 {
        threshold
            / match *self {
                Self::Chamber(rms, positions) => {
                    rms * Gaussian { components: 1, squared: false }
                        .over(laws::Statistic::Maximum, positions)
                        .quantile(1.0 - share)
                }
                Self::Hall(gain, squares) => amplified(gain, quantiles(squares, &[1.0 - share], f64::sqrt)[0]),
            }
    }
}
