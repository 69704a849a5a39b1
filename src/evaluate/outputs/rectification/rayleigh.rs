//! A chamber's law for what a curve makes of an amplitude x, which exceeds any a with the probability exp(−a²/rms²).

use super::amplitude_curve::{AmplitudeCurve, CurvePiece};
use crate::evaluate::outputs::common::layout::Request;
use crate::numerics::quadrature::integrate;
use crate::numerics::search::rising_root;
use crate::scenario::model::ValueKind::{self, *};

pub const OF_MAPPED_LAW: &[ValueKind] = &[Mean, Rms, Std, Percentile, Max, Min, MaxPercentile, MinPercentile];

/// Amplitudes that a whole test reaches less often than this are left out.
const NEGLECTED: f64 = 1e-9;

pub struct MappedLaw {
    /// It reaches [`Self::reach`] times the rms value.
    pub curve: AmplitudeCurve,
    pub rms: f64,
    pub positions: f64,
}

impl MappedLaw {
    pub fn reach(positions: f64) -> f64 {
        libm::log(positions / NEGLECTED).sqrt()
    }

    /// The probability that one position exceeds a value.
    fn above(&self, value: f64) -> f64 {
        let beyond = |amplitude: f64| {
            if amplitude == 0.0 { 1.0 } else { libm::exp(-(amplitude / self.rms) * (amplitude / self.rms)) }
        };
        let mut probability = f64::from(self.curve.points[0].value > value);
        for piece @ CurvePiece(low, high) in self.curve.pieces() {
            match (low.value > value, high.value > value) {
                (false, true) => probability += beyond(piece.amplitude_of(value)),
                (true, false) => probability -= beyond(piece.amplitude_of(value)),
                _ => {}
            }
        }
        probability.clamp(0.0, 1.0)
    }

    /// The probability that any position does.
    pub fn exceeded(&self, value: f64) -> f64 {
        0.0 - libm::expm1(self.positions * libm::log1p(-self.above(value)))
    }

    fn sorted_values(&self) -> Vec<f64> {
        let mut values: Vec<f64> = self.curve.points.iter().map(|point| point.value).collect();
        values.sort_by(f64::total_cmp);
        values
    }

    /// The value that one position exceeds with this probability.
    fn value_above(&self, probability: f64) -> f64 {
        let values = self.sorted_values();
        let after = values.partition_point(|&value| self.above(value) > probability).min(values.len() - 1);
        let [low, high] = [values[after.saturating_sub(1)], values[after]];
        low + (high - low) * rising_root(0.0, 1.0, |share| probability - self.above(low + share * (high - low)))
    }

    /// The lowest value, and the integral of `f` from there to the highest.
    fn over_values(&self, f: impl Fn(f64, f64) -> f64) -> (f64, f64) {
        let values = self.sorted_values();
        (
            values[0],
            values.windows(2).map(|pair| integrate(pair[0], pair[1], 1, |value| f(value, value - values[0]))).sum(),
        )
    }

    /// The mean of a variable that exceeds each value with the probability that `above` gives.
    fn expectation(&self, above: impl Fn(f64) -> f64) -> f64 {
        let (lowest, excess) = self.over_values(|value, _| above(value));
        lowest + excess
    }

    fn deviation(&self) -> f64 {
        let (_, excess) = self.over_values(|value, _| self.above(value));
        let (_, square) = self.over_values(|value, excess| 2.0 * excess * self.above(value));
        (square - excess * excess).max(0.0).sqrt()
    }

    /// One of [`OF_MAPPED_LAW`].
    pub fn statistic(&self, Request { kind, share }: Request) -> f64 {
        let mean = || self.expectation(|value| self.above(value));
        match kind {
            Mean => mean(),
            Rms => libm::hypot(mean(), self.deviation()),
            Std => self.deviation(),
            Max => self.expectation(|value| self.exceeded(value)),
            Min => self.expectation(|value| libm::pow(self.above(value), self.positions)),
            MaxPercentile => self.value_above(-libm::expm1(libm::log(share) / self.positions)),
            MinPercentile => self.value_above(libm::pow(1.0 - share, 1.0 / self.positions)),
            _ => self.value_above(1.0 - share),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluate::outputs::common::statistics::{Scaling, of_law};
    use crate::evaluate::outputs::rectification::steady::Rectified;
    use crate::numerics::assert_close;

    fn law_of(function: fn(f64) -> f64) -> MappedLaw {
        let mut curve = AmplitudeCurve::default();
        let mut solve = |amplitude, _| {
            Ok(Rectified { magnitude: function(amplitude), small: 1e-6, monitored: 0.0, enough_harmonics: 8 })
        };
        curve.extend_to(2.0 * MappedLaw::reach(36.0), &mut solve).ok().unwrap();
        MappedLaw { curve, rms: 2.0, positions: 36.0 }
    }

    #[test]
    fn a_square_law_detector_has_the_law_of_a_power() {
        let law = law_of(|amplitude| amplitude * amplitude);
        for &kind in OF_MAPPED_LAW {
            let request = Request { kind, share: 0.9 };
            assert_close(
                law.statistic(request),
                of_law(Scaling { factor: 2.0, is_squared: true }, 1, 36, request),
                1e-5,
            );
        }
    }

    #[test]
    fn a_curve_that_falls_again_is_mapped_as_a_fine_sample_is() {
        let function = |amplitude: f64| (amplitude * (2.5 - amplitude)).abs();
        let law = law_of(function);
        let sample: Vec<f64> =
            (0..100_000).map(|n| function(2.0 * (-libm::log((f64::from(n) + 0.5) / 1e5)).sqrt())).collect();
        assert_close(law.statistic(Request { kind: Mean, share: 0.5 }), sample.iter().sum::<f64>() / 1e5, 2e-3);
        assert_close(law.above(1.2), sample.iter().filter(|&&value| value > 1.2).count() as f64 / 1e5, 2e-3);
    }
}
