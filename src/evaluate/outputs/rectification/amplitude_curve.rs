//! What a load makes of each amplitude that reaches it, which need not rise, and a chamber's law for that. There an
//! amplitude exceeds any a with the probability exp(−a²/rms²).

use super::steady::Rectified;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::layout::Request;
use crate::numerics::quadrature::integrate;
use crate::numerics::search::rising_root;
use crate::scenario::model::ValueKind::{self, *};

/// A piece is halved while its middle is further than this share from the line through its ends.
/// What then remains is about a quarter of it.
const MISS: f64 = 4e-3;

/// The widest and the narrowest piece, as ratios of amplitudes.
const WIDEST_PIECE: f64 = 4.0;
const NARROWEST_PIECE: f64 = 1.01;

/// The first point after 0 lies at this share of the first amplitude that is asked for.
const FIRST_SHARE: f64 = 1.0 / 16384.0;

#[derive(Clone, Copy)]
pub struct CurvePoint {
    pub amplitude: f64,
    pub value: f64,
    enough_harmonics: usize,
}

/// Between two points it is a power of the amplitude, or a straight line where that cannot be.
#[derive(Clone, Default)]
pub struct AmplitudeCurve {
    /// From the amplitude 0 up.
    pub points: Vec<CurvePoint>,
}

/// The part of a curve between two neighbouring points.
#[derive(Clone, Copy)]
pub struct CurvePiece(pub CurvePoint, pub CurvePoint);

impl CurvePiece {
    fn is_power_law(self) -> bool {
        self.0.amplitude > 0.0 && self.0.value > 0.0 && self.1.value > 0.0
    }

    fn at(self, amplitude: f64) -> f64 {
        let Self(low, high) = self;
        if self.is_power_law() {
            let share = libm::log(amplitude / low.amplitude) / libm::log(high.amplitude / low.amplitude);
            return low.value * libm::pow(high.value / low.value, share);
        }
        low.value + (high.value - low.value) * (amplitude - low.amplitude) / (high.amplitude - low.amplitude)
    }

    /// Where it has a `value` that lies between those of its ends.
    pub fn amplitude_of(self, value: f64) -> f64 {
        let Self(low, high) = self;
        if self.is_power_law() {
            let share = libm::log(value / low.value) / libm::log(high.value / low.value);
            return low.amplitude * libm::pow(high.amplitude / low.amplitude, share);
        }
        low.amplitude + (high.amplitude - low.amplitude) * (value - low.value) / (high.value - low.value)
    }
}

/// Takes an amplitude, and the count of harmonics if that is known.
type Solve<'a> = dyn FnMut(f64, Option<usize>) -> Result<Rectified, RunError> + 'a;

impl CurvePoint {
    fn new(amplitude: f64, solved: Rectified) -> Self {
        Self { amplitude, value: solved.magnitude, enough_harmonics: solved.enough_harmonics }
    }
}

impl AmplitudeCurve {
    /// Makes the curve reach up to an amplitude.
    pub fn extend_to(&mut self, top: f64, solve: &mut Solve) -> Result<(), RunError> {
        if self.points.is_empty() {
            self.points.push(CurvePoint::new(0.0, solve(0.0, None)?));
        }
        while self.last().amplitude < top {
            let from = self.last().amplitude;
            let amplitude = if from == 0.0 { FIRST_SHARE * top } else { top.min(WIDEST_PIECE * from) };
            let next = CurvePoint::new(amplitude, solve(amplitude, None)?);
            if from == 0.0 { self.points.push(next) } else { self.refine_towards(next, solve)? }
        }
        Ok(())
    }

    fn refine_towards(&mut self, end: CurvePoint, solve: &mut Solve) -> Result<(), RunError> {
        let start = self.last();
        let ratio = end.amplitude / start.amplitude;
        if ratio < NARROWEST_PIECE {
            self.points.push(end);
            return Ok(());
        }
        let amplitude = start.amplitude * ratio.sqrt();
        let is_wide = ratio > 1.01 * WIDEST_PIECE.sqrt();
        let solved = solve(amplitude, (!is_wide).then_some(start.enough_harmonics.max(end.enough_harmonics)))?;
        let middle = CurvePoint::new(amplitude, solved);
        let miss = (CurvePiece(start, end).at(amplitude) - middle.value).abs();
        // A wide piece may be S-shaped, with its middle on the line by chance.
        if is_wide || miss > MISS * middle.value.max(solved.small) {
            self.refine_towards(middle, solve)?;
            return self.refine_towards(end, solve);
        }
        self.points.extend([middle, end]);
        Ok(())
    }

    pub fn last(&self) -> CurvePoint {
        self.points[self.points.len() - 1]
    }

    pub fn pieces(&self) -> impl Iterator<Item = CurvePiece> {
        self.points.windows(2).map(|pair| CurvePiece(pair[0], pair[1]))
    }

    pub fn at(&self, amplitude: f64) -> f64 {
        let after = self.points.partition_point(|point| point.amplitude <= amplitude);
        self.points.get(after).map_or(self.last().value, |&next| CurvePiece(self.points[after - 1], next).at(amplitude))
    }

    /// Whether it never falls by more than its own accuracy.
    pub fn is_rising(&self) -> bool {
        let mut highest = 0.0_f64;
        self.points.iter().all(|point| {
            highest = highest.max(point.value);
            point.value >= (1.0 - MISS / 4.0) * highest
        })
    }

    /// Its highest value up to an amplitude.
    pub fn highest_up_to(&self, amplitude: f64) -> f64 {
        self.points
            .iter()
            .filter(|point| point.amplitude < amplitude)
            .map(|point| point.value)
            .fold(self.at(amplitude), f64::max)
    }

    /// The lowest amplitude at which it exceeds a `value`.
    pub fn first_above(&self, value: f64) -> Option<f64> {
        let after = self.points.iter().position(|point| point.value > value)?;
        Some(
            after
                .checked_sub(1)
                .map_or(0.0, |before| CurvePiece(self.points[before], self.points[after]).amplitude_of(value)),
        )
    }

    pub fn squared(&self) -> Self {
        Self {
            points: self.points.iter().map(|point| CurvePoint { value: point.value * point.value, ..*point }).collect(),
        }
    }
}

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
