//! The receiving patterns of several probes on one bundle.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;
use std::sync::{Arc, LazyLock, OnceLock};

use super::radiator::{Phases, Radiator, WaveVectors};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES, vectorized};
use crate::numerics::memo::Memo;
use crate::numerics::quadrature::gauss_legendre;
use crate::physics::pattern::Pattern;
use crate::physics::receiver::Receiver;
use crate::physics::response::Extent;
use crate::physics::wave::Waves;

/// So many blocks of directions meet each radiator in turn, while its weights are in the cache.
const BLOCKS_AT_ONCE: usize = 8;

pub fn receivers(radiators: Vec<Radiator>, probes: usize, wavenumber: f64, extent: Extent) -> Vec<Receiver> {
    let pickup = Arc::new(Pickup { radiators, probes, wavenumber, extent, mean_squares: OnceLock::new() });
    let receiver = |probe| {
        let pattern = Box::new(ProbePattern { pickup: pickup.clone(), probe });
        Receiver { gain: 1.0, over_ground: true, pattern }
    };
    (0..probes).map(receiver).collect()
}

struct Pickup {
    radiators: Vec<Radiator>,
    probes: usize,
    wavenumber: f64,
    extent: Extent,
    /// Those of all probes are found together, since they share the waves' phases.
    mean_squares: OnceLock<Vec<f64>>,
}

struct ProbePattern {
    pickup: Arc<Pickup>,
    probe: usize,
}

impl Pattern for ProbePattern {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        self.pickup.respond(waves, self.probe..self.probe + 1, responses);
    }

    fn extent(&self) -> Extent {
        self.pickup.extent
    }

    fn mean_square(&self) -> f64 {
        self.pickup.mean_squares.get_or_init(|| self.pickup.mean_squares())[self.probe]
    }
}

impl Pickup {
    /// Writes for each block of waves the responses of all the `probes`.
    fn respond(&self, waves: &[Waves], probes: Range<usize>, responses: &mut [Pair]) {
        responses.fill(Pair::default());
        let mut phases = Phases::default();
        vectorized!(zero => for radiator in &self.radiators {
            for (block, of_block) in waves.iter().zip(responses.chunks_mut(probes.len())) {
                let wave = WaveVectors::new(zero, block, self.wavenumber);
                radiator.add_responses(zero, &wave, probes.clone(), &mut phases, of_block);
            }
        });
    }

    /// (1/4π) ∬ ½(|p|² + |q|²) sinθ dθ dφ.
    fn mean_squares(&self) -> Vec<f64> {
        let (waves, weights) = upper_half_sphere(self.extent);
        let mut sums = vec![[0.0; LANES]; self.probes];
        let mut responses = vec![Pair::default(); BLOCKS_AT_ONCE * self.probes];
        for (waves, weights) in waves.chunks(BLOCKS_AT_ONCE).zip(weights.chunks(BLOCKS_AT_ONCE)) {
            self.respond(waves, 0..self.probes, &mut responses);
            for (of_block, weights) in responses.chunks(self.probes).zip(weights) {
                for (sum, [p, q]) in sums.iter_mut().zip(of_block) {
                    for lane in 0..LANES {
                        sum[lane] += weights[lane] * (p.lane(lane).norm_sqr() + q.lane(lane).norm_sqr());
                    }
                }
            }
        }
        sums.iter().map(|sum| sum.iter().sum()).collect()
    }
}

/// The highest harmonic that matters in a pattern of so many radians, by the fall of the Bessel functions.
fn harmonics(radians: f64) -> f64 {
    radians + 6.0 * libm::cbrt(radians) + 4.0
}

/// The waves that come from above, with weights that add up to ½: Gauss–Legendre in cosθ, and evenly spaced in φ.
fn upper_half_sphere(extent: Extent) -> (Vec<Waves>, Vec<Block>) {
    type Rule = Arc<Vec<(f64, f64)>>;
    static RULES: LazyLock<Memo<usize, Rule>> = LazyLock::new(|| Memo::new(1 << 20));
    let rings = (harmonics(extent.whole) / 2.0).ceil() as usize;
    // A rule costs the square of its order, so a sweep over a long cable shares a few.
    let rings = rings.next_multiple_of(rings.next_power_of_two().div_ceil(32));
    let mut waves: Vec<Waves> = Vec::new();
    let mut weights: Vec<Block> = Vec::new();
    let mut count = 0;
    for &(cos_theta, ring_weight) in RULES.get(rings, rings, || Arc::new(gauss_legendre(rings))).iter() {
        let sin_theta = (1.0 - cos_theta * cos_theta).sqrt();
        let on_ring = (harmonics(extent.across * sin_theta) / 2.0).ceil() as usize;
        let turn = cis(PI / on_ring as f64);
        let mut phi = cis(FRAC_PI_2 + FRAC_PI_2 / on_ring as f64);
        for _ in 0..on_ring {
            let (block, lane) = (count / LANES, count % LANES);
            if lane == 0 {
                waves.push(Waves::default());
                weights.push([0.0; LANES]);
            }
            waves[block].theta.set_lane(lane, Complex::new(cos_theta, sin_theta));
            waves[block].phi.set_lane(lane, phi);
            weights[block][lane] = ring_weight / (4 * on_ring) as f64;
            phi *= turn;
            count += 1;
        }
    }
    (waves, weights)
}
