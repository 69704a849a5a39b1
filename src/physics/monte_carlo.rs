//! A reverberation chamber as sums of random plane waves \[section 3.1.2\].
//!
//! The waves come from one endless ChaCha8 sequence per seed, of which each stirrer position takes a window.
//! Eight positions share a vector. A straight line needs only the Chebyshev moments of a position's waves in cosθ,
//! which are the same for every frequency, length, load and loss; other receivers answer wave by wave.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};
use std::sync::atomic::{AtomicBool, Ordering};

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::receiver::{AxialSeries, amplified};
use super::wave::{Angles, Waves};
use super::{Error, Receiver};
use crate::numerics::chebyshev::{self, Pair};
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, quadrupled, vectorized};
use crate::physics::Culprit;

/// Waves of a position that are drawn and summed together, few enough to stay in the cache.
const STRETCH: usize = 64;

/// A simulated chamber whose total field has an rms value of 1 V/m.
///
/// Each position sums N waves of strength 1/√N, or 1/√(2N) over ground, with cosθ, φ, α and the phase uniform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MonteCarlo {
    pub(crate) positions: u32,
    pub(crate) waves: u32,
    pub(crate) seed: u64,
    pub(crate) standing: bool,
    /// Waves that are new at each position.
    pub(crate) fresh: u32,
    /// Selects another sequence of the same seed; 0 is the one that all frequencies share.
    pub(crate) draw: u64,
}

impl MonteCarlo {
    /// Independent stirrer `positions` of as many travelling `waves` each.
    pub fn new(positions: u32, waves: u32, seed: u64) -> Result<Self, Error> {
        Error::unless(
            positions > 0 && waves > 0,
            Culprit::Sampling,
            "a simulation needs at least one position and one wave",
        )?;
        Ok(Self { positions, waves, seed, standing: false, fresh: waves, draw: 0 })
    }

    /// The chamber with standing waves: two opposite waves with the same field, and phases β ± δ \[3.23\].
    pub fn standing(self) -> Self {
        Self { standing: true, ..self }
    }

    /// The chamber whose positions each keep this `share` of the last one's waves, rounded to whole waves.
    pub fn with_overlap(self, share: f64) -> Result<Self, Error> {
        let kept = (share * f64::from(self.waves)).round();
        let possible = share >= 0.0 && kept < f64::from(self.waves);
        Error::unless(
            possible,
            Culprit::Overlap,
            "the overlap must be at least 0 and leave one new wave at each position",
        )?;
        Ok(Self { fresh: self.waves - kept as u32, ..self })
    }

    /// The response at each position.
    pub fn responses(&self, receiver: &Receiver) -> Vec<Complex> {
        let scale =
            |shape: Complex| Complex::new(amplified(receiver.gain, shape.re), amplified(receiver.gain, shape.im));
        self.simulate(&[receiver], &AtomicBool::new(false)).shapes(0).into_iter().map(scale).collect()
    }

    /// The longest series that is faster than summing wave by wave. A term costs about an eighth of a wave, and the
    /// moments of waves that serve only one frequency never pay.
    pub(crate) fn most_terms(&self) -> usize {
        if self.draw == 0 { (4 * self.waves as usize).min(2048) } else { 0 }
    }

    /// Puts many receivers into the same waves. What one of them gets does not depend on the others.
    /// Once `stop` is set the rest is left out, and the result must not be used.
    pub(crate) fn simulate(&self, receivers: &[&Receiver], stop: &AtomicBool) -> Simulation {
        let most_terms = self.most_terms();
        let series: Vec<_> = receivers.par_iter().map(|receiver| receiver.pattern.axial_series(most_terms)).collect();
        // One allocation for all blocks: threads that each grow their own heap stall one another.
        let mut sums = vec![[[0.0; LANES]; 2]; (self.positions as usize).div_ceil(LANES) * receivers.len()];
        let blocks = sums.par_chunks_mut(receivers.len().max(1)).with_max_len(4).enumerate();
        blocks.filter(|_| !stop.load(Ordering::Relaxed)).for_each(|(block, sums)| {
            sums.iter_mut()
                .zip(self.sum_block(block, receivers, &series))
                .for_each(|(slot, sum)| *slot = [sum.re, sum.im]);
        });
        let waves = f64::from(self.waves) * if self.standing { 2.0 } else { 1.0 };
        Simulation {
            sums,
            strengths: receivers.iter().map(|receiver| (receiver.sky_share() / waves).sqrt()).collect(),
            positions: self.positions as usize,
        }
    }

    /// The sum of waves of strength 1 at eight positions, for each receiver.
    fn sum_block(&self, block: usize, receivers: &[&Receiver], series: &[Option<AxialSeries>]) -> Vec<Phasor<Block>> {
        let terms = series.iter().flatten().map(|series| series.lobes.len()).max().unwrap_or(0);
        let orders = series.iter().flatten().map(|series| series.taper.len()).max().unwrap_or(0);
        let mut moments = vec![vec![Pair::default(); terms]; orders];
        let mut sums = vec![Phasor::<Block>::default(); receivers.len()];
        let direct: Vec<usize> = (0..series.len()).filter(|&index| series[index].is_none()).collect();

        let mut drawn = Drawn::default();
        let mut responses = Vec::new();
        for first in (0..self.waves as usize).step_by(STRETCH) {
            self.draw_waves(block, first, &mut drawn);
            if orders > 0 {
                vectorized!(zero => drawn.add_moments(zero, &mut moments));
            }
            for &index in &direct {
                responses.resize(drawn.waves.len(), Pair::default());
                receivers[index].pattern.respond(&drawn.waves, &mut responses);
                vectorized!(zero => drawn.add_responses(zero, &responses, &mut sums[index]));
            }
        }
        vectorized!(zero => for (series, sum) in series.iter().zip(&mut sums) {
            if let Some(series) = series {
                let mut total = Phasor { re: zero, im: zero };
                for (&taper, moments) in series.taper.iter().zip(&moments) {
                    total = total + chebyshev::dot(zero, &series.lobes, moments).scaled(zero + taper);
                }
                *sum = total.block();
            }
        });
        sums
    }

    /// Draws the next stretch of waves, from the one numbered `first`, for the eight positions of a block.
    fn draw_waves(&self, block: usize, first: usize, drawn: &mut Drawn) {
        let words = if self.standing { 5 } else { 4 };
        drawn.uniform.resize(STRETCH.min(self.waves as usize - first) * words, [0.0; LANES]);
        let mut source = ChaCha8Rng::seed_from_u64(self.seed);
        source.set_stream(self.draw);
        let start =
            |lane: usize| ((block * LANES + lane) as u128 * u128::from(self.fresh) + first as u128) * words as u128;
        fill_uniform(&mut source, std::array::from_fn(start), &mut drawn.uniform);
        vectorized!(zero => drawn.shape_waves(zero, words));
    }
}

/// Fills each lane with numbers uniform in (−1, 1), from the words of `source` that begin at the lane's start.
pub(super) fn fill_uniform(source: &mut ChaCha8Rng, starts: [u128; LANES], uniform: &mut [Block]) {
    let mut words = vec![0i32; uniform.len()];
    for (lane, start) in starts.into_iter().enumerate() {
        source.set_word_pos(start);
        source.fill(&mut words[..]);
        for (block, &word) in uniform.iter_mut().zip(&words) {
            block[lane] = (f64::from(word) + 0.5) / 2_147_483_648.0;
        }
    }
}

/// Eight isotropic, randomly polarised waves from three uniform blocks.
#[inline(always)]
pub(super) fn random_waves<V: Lanes>(zero: V, uniform: &[Block]) -> Angles<V> {
    let u = zero.load(&uniform[0]);
    Angles {
        theta: Phasor { re: u, im: ((u + 1.0) * (-u + 1.0)).root() },
        phi: quadrupled(zero.load(&uniform[1]) * FRAC_PI_4),
        alpha: quadrupled((zero.load(&uniform[2]) + 1.0) * FRAC_PI_8),
    }
}

/// A stretch of waves for eight positions.
#[derive(Default)]
struct Drawn {
    uniform: Vec<Block>,
    waves: Vec<Waves>,
    phases: Vec<Phasor<Block>>,
    cosines: Vec<Block>,
    weights: Vec<Pair>,
}

impl Drawn {
    #[inline(always)]
    fn shape_waves<V: Lanes>(&mut self, zero: V, words: usize) {
        self.waves.clear();
        self.phases.clear();
        for uniform in self.uniform.chunks(words) {
            let (wave, phase) = (random_waves(zero, uniform), quadrupled(zero.load(&uniform[3]) * FRAC_PI_4));
            self.waves.push(wave.block());
            if let Some(offset) = uniform.get(4) {
                let offset = quadrupled((zero.load(offset) + 1.0) * FRAC_PI_8);
                self.waves.push(wave.opposite().block());
                self.phases.extend([(phase * offset).block(), (phase * offset.conj()).block()]);
            } else {
                self.phases.push(phase.block());
            }
        }
    }

    /// Adds Σₙ phaseₙ·T₂ⱼ(sinθ cosφ)·(cosα cosφ, sinα sinφ)·Tₘ(cosθ) to `moments[j][m]`.
    #[inline(always)]
    fn add_moments<V: Lanes>(&mut self, zero: V, moments: &mut [Vec<Pair>]) {
        for (order, moments) in moments.iter_mut().enumerate() {
            self.cosines.clear();
            self.weights.clear();
            for (waves, phase) in self.waves.iter().zip(&self.phases) {
                let wave = Angles::load(zero, waves);
                let upward = wave.theta.im * wave.phi.re;
                let second = upward * upward * 2.0 + -1.0;
                let (mut polynomial, mut before) = (zero + 1.0, second);
                for _ in 0..order {
                    (polynomial, before) = (polynomial * second * 2.0 - before, polynomial);
                }
                let phase = Phasor::load(zero, phase).scaled(polynomial);
                let weights = (phase.scaled(wave.alpha.re * wave.phi.re), phase.scaled(wave.alpha.im * wave.phi.im));
                self.cosines.push(waves.theta.re);
                self.weights.push([weights.0.block(), weights.1.block()]);
            }
            chebyshev::add_moments(&self.cosines, &self.weights, moments);
        }
    }

    /// Adds Σₙ phaseₙ·(cosα·pₙ + sinα·qₙ) to `sum`.
    #[inline(always)]
    fn add_responses<V: Lanes>(&self, zero: V, responses: &[Pair], sum: &mut Phasor<Block>) {
        let mut total = Phasor::load(zero, sum);
        for ((waves, phase), [p, q]) in self.waves.iter().zip(&self.phases).zip(responses) {
            let alpha = Phasor::load(zero, &waves.alpha);
            let response = Phasor::load(zero, p).scaled(alpha.re) + Phasor::load(zero, q).scaled(alpha.im);
            total = total + response * Phasor::load(zero, phase);
        }
        *sum = total.block();
    }
}

/// What several receivers got at every position.
pub(crate) struct Simulation {
    /// Real and imaginary parts, by block of positions and then by receiver.
    sums: Vec<[Block; 2]>,
    strengths: Vec<f64>,
    positions: usize,
}

impl Simulation {
    /// The responses of one receiver, without its gain.
    pub fn shapes(&self, receiver: usize) -> Vec<Complex> {
        let (strength, mut shapes) = (self.strengths[receiver], Vec::with_capacity(self.positions + LANES));
        for [re, im] in self.sums[receiver..].iter().step_by(self.strengths.len()) {
            shapes.extend(re.iter().zip(im).map(|(&re, &im)| Complex::new(re, im) * strength));
        }
        shapes.truncate(self.positions);
        shapes
    }
}

#[cfg(test)]
impl MonteCarlo {
    /// The waves of one position with their phases, for tests that sum them by the plain formula.
    pub(super) fn waves_of(&self, position: usize) -> Vec<(super::PlaneWave, Complex)> {
        let (mut drawn, lane, mut all) = (Drawn::default(), position % LANES, Vec::new());
        for first in (0..self.waves as usize).step_by(STRETCH) {
            self.draw_waves(position / LANES, first, &mut drawn);
            all.extend(
                drawn.waves.iter().zip(&drawn.phases).map(|(waves, phase)| (waves.wave(lane), phase.lane(lane))),
            );
        }
        all
    }
}
