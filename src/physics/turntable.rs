//! The test in an anechoic hall \[section 4.3.3\].

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

use super::monte_carlo::{fill_uniform, random_waves};
use super::receiver::{Tests, amplified};
use super::wave::Angles;
use super::{Error, Receiver};
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES, Lanes, vectorized};
use crate::physics::Culprit;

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
        let squares = self.simulate(&[receiver], &AtomicBool::new(false)).squares(0);
        squares.into_iter().map(|square| amplified(receiver.gain, square.sqrt())).collect()
    }

    /// Puts many receivers into the same orientations.
    /// Once `stop` is set the rest is left out, and the result must not be used.
    pub(crate) fn simulate(&self, receivers: &[&Receiver], stop: &AtomicBool) -> Trials {
        let both_ways = self.directions.is_multiple_of(2);
        let steps = 0..if both_ways { self.directions / 2 } else { self.directions };
        let turns: Vec<Complex> = steps.map(|step| cis(TAU * f64::from(step) / f64::from(self.directions))).collect();
        let waves_per_test = turns.len() * self.planes as usize;
        // The waves of one stretch stay in the cache while every receiver answers them.
        let stretch = (64 / waves_per_test).max(1);
        let blocks = (self.orientations as usize).div_ceil(LANES);
        let stretch = stretch.min(blocks);
        let mut largest = vec![[0.0; LANES]; blocks.next_multiple_of(stretch) * receivers.len()];
        let stretches = largest.par_chunks_mut(stretch * receivers.len()).enumerate();
        stretches.filter(|_| !stop.load(Ordering::Relaxed)).for_each_init(
            || Tests { waves: Vec::new(), sums: Vec::new(), waves_per_test, both_ways },
            |tests, (index, largest)| {
                let uniform = self.draw(index * stretch, stretch);
                let signs = self.field_signs(index * stretch, stretch);
                vectorized!(zero => self.make_waves(zero, &uniform, &signs, &turns, tests));
                for (receiver, largest) in receivers.iter().zip(largest.chunks_mut(stretch)) {
                    receiver.pattern.strongest(tests, largest);
                }
            },
        );
        Trials { largest, stretch, receivers: receivers.len(), orientations: self.orientations as usize }
    }

    /// Three uniform blocks for each of `count` blocks of orientations.
    fn draw(&self, first: usize, count: usize) -> Vec<Block> {
        self.uniform_blocks(3 * first as u128, 3 * count)
    }

    /// For each of `count` blocks of orientations, the sign of the random wave's field.
    ///
    /// A random wave's α covers half a turn, so its frame covers only half of all rotations. The other half is the frame
    /// turned by 180° about the wave's direction. That turn maps the first plane's directions onto themselves, and those
    /// of the other planes onto their opposites, so it changes only a test of several planes with odd `directions`.
    fn field_signs(&self, first: usize, count: usize) -> Vec<Block> {
        /// Beyond all that [`Turntable::draw`] reads.
        const START: u128 = 1 << 39;
        if self.planes == 1 || self.directions.is_multiple_of(2) {
            return vec![[1.0; LANES]; count];
        }
        self.uniform_blocks(START + first as u128, count).into_iter().map(|block| block.map(f64::signum)).collect()
    }

    /// Numbers between −1 and 1. Each lane reads its own part of the sequence from `start` on, so an orientation is the
    /// same for any number of directions, planes and orientations.
    fn uniform_blocks(&self, start: u128, count: usize) -> Vec<Block> {
        let mut source = ChaCha8Rng::seed_from_u64(self.seed);
        // Apart from the streams of a chamber with the same seed.
        source.set_stream(u64::MAX);
        let mut uniform = vec![[0.0; LANES]; count];
        fill_uniform(&mut source, std::array::from_fn(|lane| ((lane as u128) << 40) + start), &mut uniform);
        uniform
    }

    /// With p and n the direction and field of a random wave and q = n × p, the planes are those of (p, q), (q, n)
    /// and (n, p), each starting from its first vector.
    #[inline(always)]
    fn make_waves<V: Lanes>(&self, zero: V, uniform: &[Block], signs: &[Block], turns: &[Complex], tests: &mut Tests) {
        tests.waves.clear();
        tests.sums.clear();
        for (uniform, sign) in uniform.chunks(3).zip(signs) {
            let wave = random_waves(zero, uniform);
            let p = wave.direction();
            let field = wave.field();
            let sign = zero.load(sign);
            let n = [field[0] * sign, field[1] * sign, field[2] * sign];
            let q = [n[1] * p[2] - n[2] * p[1], n[2] * p[0] - n[0] * p[2], n[0] * p[1] - n[1] * p[0]];
            for [first, second, normal] in &[[p, q, n], [q, n, p], [n, p, q]][..self.planes as usize] {
                for turn in turns {
                    let x = first[0] * turn.re + second[0] * turn.im;
                    let y = first[1] * turn.re + second[1] * turn.im;
                    let z = first[2] * turn.re + second[2] * turn.im;
                    let wave = Angles::of_vectors([x, y, z], *normal, (x * x + y * y).root());
                    tests.waves.push(wave.block());
                    tests.sums.push([(wave.alpha * wave.phi).block(), (wave.alpha * wave.phi.conj()).block()]);
                }
            }
        }
    }
}

/// What several receivers got in every orientation.
pub(crate) struct Trials {
    /// Stretch by stretch, and within each receiver by receiver.
    largest: Vec<Block>,
    stretch: usize,
    receivers: usize,
    orientations: usize,
}

impl Trials {
    /// The largest squares of one receiver, without its gain.
    pub fn squares(&self, receiver: usize) -> Vec<f64> {
        let mut squares = Vec::with_capacity(self.largest.len() / self.receivers * LANES);
        for largest in self.largest.chunks(self.stretch * self.receivers) {
            squares.extend_from_slice(largest[receiver * self.stretch..][..self.stretch].as_flattened());
        }
        squares.truncate(self.orientations);
        squares
    }
}

#[cfg(test)]
impl Turntable {
    /// The direction and the field of the random wave that fixes an orientation.
    pub(super) fn frame(&self, orientation: usize) -> [crate::numerics::vector::Vector; 2] {
        let uniform = self.draw(orientation / LANES, 1);
        let wave = vectorized!(zero => random_waves(zero, &uniform).block()).wave(orientation % LANES);
        let sign = self.field_signs(orientation / LANES, 1)[0][orientation % LANES];
        let (direction, field) = wave.vectors();
        [direction, field.map(|part| part * sign)]
    }
}
