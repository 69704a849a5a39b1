//! What a load makes of each amplitude that reaches it. The curve need not rise.

use super::steady::Rectified;
use crate::evaluate::control::RunError;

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
