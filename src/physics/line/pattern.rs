//! The response of one probe on a line to any plane wave.
//!
//! Without the receiver's gain, it is taper·(cosα cosφ·S(cosθ) + sinα sinφ·D(cosθ)). The lobes S and D are summed over
//! the line's stretches. The taper sin(kₓh)/(kₓh) is the mean of the wave's phase factor across the line.

use super::averages::{axial_series_of, mean_square_by_quadrature, mean_square_in_closed_form};
use super::lossless_lobes::LosslessLobes;
use super::stretch::{LineStretch, Lobes, StretchResponse};
use super::supremum::{self, strongest_at_lossless_end};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, Lanes, Real, sinc, vectorized};
use crate::physics::environments::turntable::{TurntableWaves, strongest_by_responses};
use crate::physics::receiving::pattern::{AxialSeries, Extent, Pattern};
use crate::physics::receiving::wave::{Angles, PlaneWave, Waves};

pub struct LinePattern {
    /// The stretch that begins at the near end. It is the whole line unless a probe between the ends, or a riser, cuts it.
    pub first: LineStretch,
    pub later: Vec<LineStretch>,
    pub kl: f64,
    /// 0 in the classical model.
    pub kh: f64,
    pub lossless_end: Option<LosslessEnd>,
}

/// A probe at an end of a lossless line in air, for which there are closed forms.
#[derive(Clone, Copy)]
pub struct LosslessEnd {
    pub side: LineSide,
    /// Γ of the end that is not observed.
    pub other_reflection: Complex,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LineSide {
    Near,
    Far,
}

impl LinePattern {
    /// Whether the field is taken as uniform across the line, so that the taper is 1.
    #[inline(always)]
    pub fn is_classical(&self) -> bool {
        self.kh == 0.0
    }

    /// S(u) and D(u). The incident wave reaches each stretch later than the one before.
    #[inline(always)]
    pub fn lobes<T: Real>(&self, u: T) -> Lobes<T> {
        let StretchResponse { lobes: mut sum, mut delay } = self.first.response(u);
        for stretch in &self.later {
            let own = stretch.response(u);
            sum = Lobes { s: sum.s + own.lobes.s * delay, d: sum.d + own.lobes.d * delay };
            delay = delay * own.delay;
        }
        sum
    }

    /// They take some work to set up, which pays for a loop over many waves.
    fn lossless_lobes(&self) -> Option<LosslessLobes> {
        self.lossless_end.map(|_| LosslessLobes::new(self.kl, self.first.weights))
    }

    #[inline(always)]
    fn fastest_lobes<T: Real>(&self, lossless: &Option<LosslessLobes>, u: T) -> Lobes<T> {
        match lossless {
            Some(lossless) => lossless.at(u),
            None => self.lobes(u),
        }
    }

    /// S and D at each of the `cosines` of θ.
    pub fn lobes_at(&self, cosines: &[Block]) -> Vec<Pair> {
        let mut pairs = vec![Pair::default(); cosines.len()];
        let lossless = self.lossless_lobes();
        vectorized!(zero => for (cosine, pair) in cosines.iter().zip(&mut pairs) {
            let lobes = self.fastest_lobes(&lossless, zero.load(cosine));
            *pair = [lobes.s.block(), lobes.d.block()];
        });
        pairs
    }

    /// The taper for kₓ/k = `upward`, which is sinθ cosφ.
    pub fn taper(&self, upward: f64) -> f64 {
        if self.is_classical() { 1.0 } else { sinc(self.kh * upward) }
    }

    /// The taper for eight waves.
    #[inline(always)]
    pub fn taper_of<V: Lanes>(&self, wave: &Angles<V>) -> V {
        sinc(wave.theta.im * wave.phi.re * self.kh)
    }
}

/// Which method answers each question about a line's pattern. All are faster than those that serve any pattern.
impl Pattern for LinePattern {
    /// taper·cosφ·S(cosθ) at α = 0, and taper·sinφ·D(cosθ) at α = 90°.
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        let lossless = self.lossless_lobes();
        vectorized!(zero => for (waves, responses) in waves.iter().zip(responses) {
            let wave = Angles::load(zero, waves);
            let lobes = self.fastest_lobes(&lossless, wave.theta.re);
            let tapered_phi = if self.is_classical() { wave.phi } else { wave.phi.scaled(self.taper_of(&wave)) };
            *responses = [lobes.s.scaled(tapered_phi.re).block(), lobes.d.scaled(tapered_phi.im).block()];
        });
    }

    fn extent(&self) -> Extent {
        Extent { whole: self.kl + 2.0 * self.kh, across: 2.0 * self.kh, mirrored: true }
    }

    fn mean_square(&self) -> f64 {
        mean_square_in_closed_form(self).unwrap_or_else(|| mean_square_by_quadrature(self))
    }

    fn supremum(&self) -> (f64, PlaneWave) {
        supremum::in_closed_form(self).unwrap_or_else(|| supremum::by_search(self))
    }

    fn strongest(&self, tests: &TurntableWaves, largest: &mut [Block]) {
        match self.lossless_end {
            Some(end) if tests.both_ways => strongest_at_lossless_end(self, end, tests, largest),
            _ => strongest_by_responses(&|waves, responses| self.respond(waves, responses), tests, largest),
        }
    }

    fn axial_series(&self, most_terms: usize) -> Option<AxialSeries> {
        axial_series_of(self, most_terms)
    }
}
