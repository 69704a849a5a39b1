//! A reverberation chamber as sums of random plane waves \[section 3.1.2\].
//!
//! The waves come from one endless ChaCha8 sequence per seed, of which each stirrer position takes a window.
//! Eight positions share a vector. A straight line needs only the Chebyshev moments of a position's waves in cosθ,
//! which are the same for every frequency, length, load and loss; other receivers answer wave by wave.

use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use crate::numerics::chacha::RandomSequence;
use crate::numerics::chebyshev::{self, Pair};
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, vectorized};
use crate::physics::error::{Culprit, Error};
use crate::physics::receiving::pattern::AxialSeries;
use crate::physics::receiving::receiver::{Receiver, amplified};
use crate::physics::receiving::wave::{Angles, Waves, angle_in_half_turn, angle_in_whole_turn, random_waves};

/// So many waves of a position are drawn and summed together, which is few enough for them to stay in the cache.
const BATCH: usize = 32;

/// A travelling wave takes a random number for each of θ, φ, α and its phase β.
const NUMBERS_PER_TRAVELLING_WAVE: usize = 4;

/// A standing wave takes one more, for δ.
const NUMBERS_PER_STANDING_WAVE: usize = 5;

/// A simulated chamber whose total field has an rms value of 1 V/m.
///
/// Each position sums N waves of strength 1/√N, or 1/√(2N) over ground, with cosθ, φ, α and the phase uniform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MonteCarlo {
    pub(crate) positions: u32,
    pub(crate) waves: u32,
    pub(crate) seed: u64,
    pub(crate) standing: bool,
    /// How many of the waves are new at each position.
    pub(crate) fresh: u32,
    /// The generator's stream. All frequencies share stream 0, unless each draws its own waves.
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

    /// The longest series that is faster than summing wave by wave. A term costs about an eighth of a wave. Where each
    /// frequency draws its own waves, their moments cannot be reused, and no series is faster.
    pub(crate) fn most_terms(&self) -> usize {
        if self.draw == 0 { (4 * self.waves as usize).min(2048) } else { 0 }
    }

    /// Puts many receivers into the same waves. What one of them gets does not depend on the others.
    /// Once `stop` is set the rest is left out, and the result must not be used.
    pub(crate) fn simulate(&self, receivers: &[&Receiver], stop: &AtomicBool) -> Simulation {
        let most_terms = self.most_terms();
        let series: Vec<_> = receivers.par_iter().map(|receiver| receiver.pattern.axial_series(most_terms)).collect();
        // All blocks share one allocation, because threads that each grow their own heap stall one another.
        let blocks = (self.positions as usize).div_ceil(LANES);
        let mut sums = vec![[[0.0; LANES]; 2]; blocks * receivers.len()];
        sums.par_chunks_mut(receivers.len().max(1)).with_max_len(4).enumerate().for_each(|(block, slots)| {
            if stop.load(Ordering::Relaxed) {
                return;
            }
            for (slot, sum) in slots.iter_mut().zip(self.sum_block(block, receivers, &series)) {
                *slot = [sum.re, sum.im];
            }
        });
        // A standing wave is two travelling ones [3.22].
        let travelling_waves = f64::from(self.waves) * if self.standing { 2.0 } else { 1.0 };
        let strengths = receivers.iter().map(|receiver| (receiver.sky_share() / travelling_waves).sqrt()).collect();
        Simulation { sums, strengths, positions: self.positions as usize }
    }

    /// The sum of waves of strength 1 at eight positions, for each receiver.
    fn sum_block(&self, block: usize, receivers: &[&Receiver], series: &[Option<AxialSeries>]) -> Vec<Phasor<Block>> {
        let lobe_terms = series.iter().flatten().map(|series| series.lobes.len()).max().unwrap_or(0);
        let taper_terms = series.iter().flatten().map(|series| series.taper.len()).max().unwrap_or(0);
        let mut moments = vec![vec![Pair::default(); lobe_terms]; taper_terms];
        let mut sums = vec![Phasor::<Block>::default(); receivers.len()];
        let without_series: Vec<usize> = (0..series.len()).filter(|&index| series[index].is_none()).collect();

        let mut batch = WaveBatch::new(self);
        let mut responses = Vec::new();
        for first in (0..self.waves as usize).step_by(BATCH) {
            self.draw_waves(block, first, &mut batch);
            if !moments.is_empty() {
                vectorized!(zero => batch.add_moments(zero, &mut moments));
            }
            for &index in &without_series {
                responses.resize(batch.waves.len(), Pair::default());
                receivers[index].pattern.respond(&batch.waves, &mut responses);
                vectorized!(zero => batch.add_responses(zero, &responses, &mut sums[index]));
            }
        }
        vectorized!(zero => for (series, sum) in series.iter().zip(&mut sums) {
            if let Some(series) = series {
                *sum = series_kernel(zero, series, &moments);
            }
        });
        sums
    }

    /// Draws the batch that starts with the wave numbered `first`, for the eight positions of a block.
    fn draw_waves(&self, block: usize, first: usize, batch: &mut WaveBatch) {
        let numbers_per_wave = if self.standing { NUMBERS_PER_STANDING_WAVE } else { NUMBERS_PER_TRAVELLING_WAVE };
        let count = BATCH.min(self.waves as usize - first);
        batch.uniform.resize(count * numbers_per_wave, [0.0; LANES]);
        let starts = std::array::from_fn(|lane| {
            let position = (block * LANES + lane) as u128;
            let first_wave = position * u128::from(self.fresh) + first as u128;
            first_wave * numbers_per_wave as u128
        });
        batch.sequence.fill_uniform(starts, &mut batch.uniform);
        vectorized!(zero => batch.make_waves(zero, numbers_per_wave));
    }
}

/// Σⱼ taperⱼ · Σₘ lobesₘ·moments\[j\]\[m\], which is a straight line's response summed over the waves.
#[inline(always)]
fn series_kernel<V: Lanes>(zero: V, series: &AxialSeries, moments: &[Vec<Pair>]) -> Phasor<Block> {
    let mut total = Phasor { re: zero, im: zero };
    for (&taper, moments) in series.taper.iter().zip(moments) {
        total = total + chebyshev::dot(zero, &series.lobes, moments).scaled(zero + taper);
    }
    total.block()
}

/// Some of the waves of eight positions. Its buffers serve one batch after another.
struct WaveBatch {
    sequence: RandomSequence,
    /// The random numbers from which the waves are made.
    uniform: Vec<Block>,
    waves: Vec<Waves>,
    phases: Vec<Phasor<Block>>,
    /// cosθ of each wave, which with `weights` is working space for the moments.
    cosines: Vec<Block>,
    weights: Vec<Pair>,
}

impl WaveBatch {
    fn new(chamber: &MonteCarlo) -> Self {
        Self {
            sequence: RandomSequence::new(chamber.seed, chamber.draw),
            uniform: Vec::new(),
            waves: Vec::with_capacity(BATCH),
            phases: Vec::with_capacity(BATCH),
            cosines: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Turns the random numbers into waves with the phase β, or into opposite pairs with the phases β ± δ \[3.23\].
    #[inline(always)]
    fn make_waves<V: Lanes>(&mut self, zero: V, numbers_per_wave: usize) {
        let count = self.uniform.len() / numbers_per_wave;
        // Writing in place is faster than pushing, which would copy each wave once more.
        self.waves.resize_with(count, Waves::default);
        self.phases.resize(count, Phasor::default());
        let places = self.waves.iter_mut().zip(&mut self.phases);
        for (uniform, (wave, phase)) in self.uniform.chunks(numbers_per_wave).zip(places) {
            *wave = random_waves(zero, uniform).block();
            *phase = angle_in_whole_turn(zero.load(&uniform[3])).block();
        }
        if numbers_per_wave != NUMBERS_PER_STANDING_WAVE {
            return;
        }
        for (index, uniform) in self.uniform.chunks(numbers_per_wave).enumerate() {
            let beta = Phasor::load(zero, &self.phases[index]);
            let delta = angle_in_half_turn(zero.load(&uniform[4]));
            self.phases[index] = (beta * delta).block();
            self.phases.push((beta * delta.conj()).block());
            self.waves.push(Angles::load(zero, &self.waves[index]).opposite().block());
        }
    }

    /// Adds Σₙ phaseₙ·T₂ⱼ(sinθ cosφ)·(cosα cosφ, sinα sinφ)·Tₘ(cosθ) to `moments[j][m]`.
    #[inline(always)]
    fn add_moments<V: Lanes>(&mut self, zero: V, moments: &mut [Vec<Pair>]) {
        for (j, moments) in moments.iter_mut().enumerate() {
            self.cosines.clear();
            self.weights.clear();
            for (waves, phase) in self.waves.iter().zip(&self.phases) {
                let wave = Angles::load(zero, waves);
                let upward = wave.theta.im * wave.phi.re;
                let weight = Phasor::load(zero, phase).scaled(even_chebyshev(zero, j, upward));
                let weight_of_s = weight.scaled(wave.alpha.re * wave.phi.re);
                let weight_of_d = weight.scaled(wave.alpha.im * wave.phi.im);
                self.cosines.push(waves.theta.re);
                self.weights.push([weight_of_s.block(), weight_of_d.block()]);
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

/// T₂ⱼ(x), by the recurrence T₂ⱼ₊₂ = 2·T₂·T₂ⱼ − T₂ⱼ₋₂ from T₀ = 1 and T₋₂ = T₂.
#[inline(always)]
fn even_chebyshev<V: Lanes>(zero: V, j: usize, x: V) -> V {
    let t2 = x * x * 2.0 + -1.0;
    let mut current = zero + 1.0;
    let mut previous = t2;
    for _ in 0..j {
        let next = current * t2 * 2.0 - previous;
        previous = current;
        current = next;
    }
    current
}

/// What several receivers got at every position.
pub(crate) struct Simulation {
    /// Real and imaginary parts, by block of positions and then by receiver.
    sums: Vec<[Block; 2]>,
    /// For each receiver, the field strength of one wave.
    strengths: Vec<f64>,
    positions: usize,
}

impl Simulation {
    /// The responses of one receiver, without its gain.
    pub fn shapes(&self, receiver: usize) -> Vec<Complex> {
        let strength = self.strengths[receiver];
        let mut shapes = Vec::with_capacity(self.positions + LANES);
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
    pub(in crate::physics) fn waves_of(&self, position: usize) -> Vec<(crate::physics::PlaneWave, Complex)> {
        let lane = position % LANES;
        let mut batch = WaveBatch::new(self);
        let mut all = Vec::new();
        for first in (0..self.waves as usize).step_by(BATCH) {
            self.draw_waves(position / LANES, first, &mut batch);
            for (waves, phase) in batch.waves.iter().zip(&batch.phases) {
                all.push((waves.wave(lane), phase.lane(lane)));
            }
        }
        all
    }
}
