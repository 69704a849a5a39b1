//! The test in an anechoic hall \[section 4.3.3\].

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use crate::numerics::chacha::RandomSequence;
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, vectorized};
use crate::physics::error::{Culprit, Error};
use crate::physics::receiving::pattern::Respond;
use crate::physics::receiving::receiver::{Receiver, amplified};
use crate::physics::receiving::wave::{Angles, PlaneWave, Waves, random_waves};

/// About so many blocks of waves are made at a time, which stay in the cache while every receiver answers them.
const WAVES_PER_BATCH: usize = 64;

/// A test that lights a device from evenly spaced directions in a plane, with E along and across the plane's normal,
/// and keeps the largest response.
///
/// How the line lies in the device is unknown, so the plane and its first direction are uniformly random.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turntable {
    pub(crate) directions: u32,
    pub(crate) planes: u32,
    pub(crate) orientations: u32,
    pub(crate) seed: u64,
}

impl Turntable {
    /// A test with `directions` in each of one to three perpendicular `planes`, for as many random `orientations`.
    pub fn new(directions: u32, planes: u32, orientations: u32, seed: u64) -> Result<Self, Error> {
        Error::unless((1..=3).contains(&planes), Culprit::Sampling, "a test has one, two or three planes")?;
        Error::unless(
            directions > 0 && orientations > 0,
            Culprit::Sampling,
            "a test needs a direction and an orientation",
        )?;
        Ok(Self { directions, planes, orientations, seed })
    }

    /// For each orientation, the magnitude of the test's largest response to 1 V/m.
    pub fn responses(&self, receiver: &Receiver) -> Vec<f64> {
        let simulated = self.simulate(&[receiver], &AtomicBool::new(false));
        simulated.squares(0).iter().map(|square| amplified(receiver.gain, square.sqrt())).collect()
    }

    /// Puts many receivers into the same orientations.
    /// Once `stop` is set the rest is left out, and the result must not be used.
    pub(crate) fn simulate(&self, receivers: &[&Receiver], stop: &AtomicBool) -> TurntableSquares {
        // With an even number of directions, the second half are the opposites of the first.
        let both_ways = self.directions.is_multiple_of(2);
        let turns = self.table_turns(if both_ways { self.directions / 2 } else { self.directions });
        let waves_per_test = turns.len() * self.planes as usize;
        let blocks = (self.orientations as usize).div_ceil(LANES);
        let blocks_per_batch = (WAVES_PER_BATCH / waves_per_test).clamp(1, blocks);
        let mut largest = vec![[0.0; LANES]; blocks * receivers.len()];
        // Each batch gets its part of every receiver's squares to write to.
        let mut batches: Vec<Vec<&mut [Block]>> =
            (0..blocks).step_by(blocks_per_batch).map(|_| Vec::with_capacity(receivers.len())).collect();
        for of_receiver in largest.chunks_mut(blocks) {
            for (batch, part) in batches.iter_mut().zip(of_receiver.chunks_mut(blocks_per_batch)) {
                batch.push(part);
            }
        }
        let no_waves = || TurntableWaves { waves: Vec::new(), products: Vec::new(), waves_per_test, both_ways };
        batches.into_par_iter().enumerate().for_each_init(no_waves, |tests, (batch, parts)| {
            if stop.load(Ordering::Relaxed) {
                return;
            }
            let first = batch * blocks_per_batch;
            let count = blocks_per_batch.min(blocks - first);
            let uniform = self.draw(first, count);
            let signs = self.field_signs(first, count);
            vectorized!(zero => self.make_waves(zero, &uniform, &signs, &turns, tests));
            for (receiver, largest) in receivers.iter().zip(parts) {
                receiver.pattern.strongest(tests, largest);
            }
        });
        TurntableSquares { largest, orientations: self.orientations as usize }
    }

    /// All waves of the test in one orientation.
    pub(crate) fn waves_in(&self, orientation: usize) -> Vec<PlaneWave> {
        let block = orientation / LANES;
        let turns = self.table_turns(self.directions);
        let waves_per_test = turns.len() * self.planes as usize;
        let mut tests = TurntableWaves { waves: Vec::new(), products: Vec::new(), waves_per_test, both_ways: false };
        vectorized!(zero => self.make_waves(zero, &self.draw(block, 1), &self.field_signs(block, 1), &turns, &mut tests));
        tests
            .waves
            .iter()
            .map(|waves| waves.wave(orientation % LANES))
            .flat_map(|wave| [wave, wave.crossed()])
            .collect()
    }

    /// e^(jψ) for the first `count` angles ψ to which the table is turned.
    fn table_turns(&self, count: u32) -> Vec<Complex> {
        (0..count).map(|step| cis(TAU * f64::from(step) / f64::from(self.directions))).collect()
    }

    /// Three uniform blocks for each of `count` blocks of orientations.
    fn draw(&self, first: usize, count: usize) -> Vec<Block> {
        self.uniform_blocks(3 * first as u128, 3 * count)
    }

    /// For each of `count` blocks of orientations, the sign of the random wave's field.
    ///
    /// A random wave's α covers half a turn, so its frame covers only half of all rotations. The other half is the
    /// frame turned by 180° about the wave's direction. That turn maps the first plane's directions onto themselves,
    /// and those of the other planes onto their opposites, so it changes only a test of several planes with odd
    /// `directions`.
    fn field_signs(&self, first: usize, count: usize) -> Vec<Block> {
        /// The signs come from a part of the sequence that [`Turntable::draw`] never reaches.
        const START: u128 = 1 << 39;
        if self.planes == 1 || self.directions.is_multiple_of(2) {
            return vec![[1.0; LANES]; count];
        }
        self.uniform_blocks(START + first as u128, count).into_iter().map(|block| block.map(f64::signum)).collect()
    }

    /// Numbers between −1 and 1. Each lane reads its own part of the sequence from `start` on, so an orientation is the
    /// same for any number of directions, planes and orientations.
    fn uniform_blocks(&self, start: u128, count: usize) -> Vec<Block> {
        // This stream keeps the numbers independent of those of a chamber with the same seed.
        let mut sequence = RandomSequence::new(self.seed, u64::MAX);
        let mut uniform = vec![[0.0; LANES]; count];
        sequence.fill_uniform(std::array::from_fn(|lane| ((lane as u128) << 40) + start), &mut uniform);
        uniform
    }

    /// With p and n the direction and field of a random wave and q = n × p, the planes are those of (p, q), (q, n)
    /// and (n, p), each starting from its first vector. A wave travels along first·cosψ + second·sinψ, with its field
    /// along the normal of the plane.
    #[inline(always)]
    fn make_waves<V: Lanes>(
        &self,
        zero: V,
        uniform: &[Block],
        signs: &[Block],
        turns: &[Complex],
        tests: &mut TurntableWaves,
    ) {
        tests.waves.clear();
        tests.products.clear();
        for (uniform, sign) in uniform.chunks(3).zip(signs) {
            let wave = random_waves(zero, uniform);
            let p = wave.direction();
            let field = wave.field();
            let sign = zero.load(sign);
            let n = [field[0] * sign, field[1] * sign, field[2] * sign];
            let q = [n[1] * p[2] - n[2] * p[1], n[2] * p[0] - n[0] * p[2], n[0] * p[1] - n[1] * p[0]];
            let planes = [[p, q, n], [q, n, p], [n, p, q]];
            for [first, second, normal] in &planes[..self.planes as usize] {
                for turn in turns {
                    let x = first[0] * turn.re + second[0] * turn.im;
                    let y = first[1] * turn.re + second[1] * turn.im;
                    let z = first[2] * turn.re + second[2] * turn.im;
                    let wave = Angles::of_vectors([x, y, z], *normal, (x * x + y * y).root());
                    tests.waves.push(wave.block());
                    tests.products.push(AngleProducts::of(&wave));
                }
            }
        }
    }
}

/// What several receivers got in every orientation.
pub(crate) struct TurntableSquares {
    /// The largest squares, by receiver and then by block of orientations.
    largest: Vec<Block>,
    orientations: usize,
}

impl TurntableSquares {
    /// The largest squares of one receiver, without its gain.
    pub fn squares(&self, receiver: usize) -> &[f64] {
        let first_block = receiver * self.orientations.div_ceil(LANES);
        &self.largest[first_block..].as_flattened()[..self.orientations]
    }
}

#[cfg(test)]
impl Turntable {
    /// The direction and the field of the random wave that fixes an orientation.
    pub(in crate::physics) fn frame(&self, orientation: usize) -> [crate::numerics::vector::Vector; 2] {
        let uniform = self.draw(orientation / LANES, 1);
        let wave = vectorized!(zero => random_waves(zero, &uniform).block()).wave(orientation % LANES);
        let sign = self.field_signs(orientation / LANES, 1)[0][orientation % LANES];
        let (direction, field) = wave.vectors();
        [direction, field.map(|part| part * sign)]
    }
}

/// The waves of many turntable tests. Each lane belongs to another test, whose waves are `waves_per_test` blocks in a
/// row.
pub(crate) struct TurntableWaves {
    pub waves: Vec<Waves>,
    pub products: Vec<AngleProducts>,
    pub waves_per_test: usize,
    /// Whether each wave also stands for the one that travels the opposite way.
    pub both_ways: bool,
}

/// What every straight line needs of eight waves' angles α + φ and α − φ.
#[repr(align(64))]
pub(crate) struct AngleProducts {
    pub cos_sum_squared: Block,
    pub cos_difference_squared: Block,
    /// cos(α + φ)·cos(α − φ).
    pub of_cosines: Block,
    /// sin(α + φ)·sin(α − φ).
    pub of_sines: Block,
}

impl AngleProducts {
    #[inline(always)]
    pub fn of<V: Lanes>(wave: &Angles<V>) -> Self {
        let sum = wave.alpha * wave.phi;
        let difference = wave.alpha * wave.phi.conj();
        Self {
            cos_sum_squared: (sum.re * sum.re).block(),
            cos_difference_squared: (difference.re * difference.re).block(),
            of_cosines: (sum.re * difference.re).block(),
            of_sines: (sum.im * difference.im).block(),
        }
    }
}

/// Writes the largest square of each test, by asking for the response to every wave.
pub(in crate::physics) fn strongest_by_responses(respond: Respond, tests: &TurntableWaves, largest: &mut [Block]) {
    largest.fill([0.0; LANES]);
    let mut responses = vec![Pair::default(); tests.waves.len()];
    let mut keep_largest = |waves: &[Waves]| {
        respond(waves, &mut responses);
        vectorized!(zero => keep_largest_kernel(zero, waves, &responses, largest));
    };
    keep_largest(&tests.waves);
    if tests.both_ways {
        let mut opposites = tests.waves.clone();
        vectorized!(zero => for waves in &mut opposites {
            *waves = Angles::load(zero, waves).opposite().block();
        });
        keep_largest(&opposites);
    }
}

/// largest = max(largest, |p·cosα + q·sinα|², |q·cosα − p·sinα|²) over the waves of each test.
#[inline(always)]
fn keep_largest_kernel<V: Lanes>(zero: V, waves: &[Waves], responses: &[Pair], largest: &mut [Block]) {
    let per_test = waves.len() / largest.len();
    for ((waves, responses), largest) in waves.chunks(per_test).zip(responses.chunks(per_test)).zip(largest) {
        let mut top = zero.load(largest);
        for (wave, [p, q]) in waves.iter().zip(responses) {
            let alpha = Phasor::load(zero, &wave.alpha);
            let p = Phasor::load(zero, p);
            let q = Phasor::load(zero, q);
            top = top.larger((p.scaled(alpha.re) + q.scaled(alpha.im)).square());
            top = top.larger((q.scaled(alpha.re) - p.scaled(alpha.im)).square());
        }
        *largest = top.block();
    }
}
