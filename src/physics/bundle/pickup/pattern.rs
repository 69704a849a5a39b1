//! The receiving patterns of several probes on one bundle.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use super::radiator::{Radiator, Scratch, WaveVectors};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, vectorized};
use crate::numerics::memo::Memo;
use crate::numerics::quadrature::gauss_legendre;
use crate::physics::receiving::pattern::{Extent, Pattern};
use crate::physics::receiving::receiver::Receiver;
use crate::physics::receiving::wave::{PlaneWave, Waves};

pub fn receivers(radiators: Vec<Radiator>, probes: usize, wavenumber: f64, extent: Extent) -> Vec<Receiver> {
    let pickup = Arc::new(Pickup {
        radiators,
        probes,
        wavenumber,
        extent,
        mean_squares: OnceLock::new(),
        of_directions: Mutex::default(),
    });
    let receiver = |probe| {
        let pattern = Arc::new(ProbePattern { pickup: pickup.clone(), probe });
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
    /// Likewise their responses to single waves, by direction and then eight probes to a block.
    of_directions: Mutex<Vec<([Complex; 2], Vec<Pair>)>>,
}

struct ProbePattern {
    pickup: Arc<Pickup>,
    probe: usize,
}

impl Pattern for ProbePattern {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        self.pickup.respond(waves, self.probe..self.probe + 1, &mut Scratch::default(), responses);
    }

    fn respond_to_one(&self, wave: &PlaneWave) -> [Complex; 2] {
        let mut of_directions = self.pickup.of_directions.lock().unwrap_or_else(PoisonError::into_inner);
        let direction = wave.direction_angles();
        let index = of_directions.iter().position(|(known, _)| *known == direction).unwrap_or_else(|| {
            of_directions.push((direction, self.pickup.respond_to_one(wave)));
            of_directions.len() - 1
        });
        of_directions[index].1[self.probe / LANES].map(|responses| responses.lane(self.probe % LANES))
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
    fn respond(&self, waves: &[Waves], probes: Range<usize>, scratch: &mut Scratch, responses: &mut [Pair]) {
        responses.fill(Pair::default());
        vectorized!(zero => for radiator in &self.radiators {
            scratch.forget();
            for (block, of_block) in waves.iter().zip(responses.chunks_mut(probes.len())) {
                let wave = WaveVectors::new(zero, block, self.wavenumber);
                radiator.add_responses(zero, &wave, probes.clone(), scratch, of_block);
            }
        });
    }

    /// The responses of all probes, eight to a block.
    fn respond_to_one(&self, wave: &PlaneWave) -> Vec<Pair> {
        let mut responses = vec![Pair::default(); self.probes.div_ceil(LANES)];
        let waves = Waves::of(&[*wave]);
        let mut scratch = Scratch::default();
        vectorized!(zero => for radiator in &self.radiators {
            radiator.add_responses_to_one(zero, &WaveVectors::new(zero, &waves, self.wavenumber), &mut scratch, &mut responses);
        });
        responses
    }

    /// (1/4π) ∬ ½(|p|² + |q|²) sinθ dθ dφ.
    fn mean_squares(&self) -> Vec<f64> {
        let mut sums = vec![[0.0; LANES]; self.probes];
        let mut scratch = Scratch::default();
        let mut responses = Vec::new();
        for rings in rule_for_cos_theta(self.extent).chunks(LANES) {
            let (waves, weights) = waves_on_rings(rings, self.extent);
            responses.resize(waves.len() * self.probes, Pair::default());
            self.respond(&waves, 0..self.probes, &mut scratch, &mut responses);
            vectorized!(zero => for of_block in responses.chunks(self.probes) {
                for (sum, [p, q]) in sums.iter_mut().zip(of_block) {
                    let square = Phasor::load(zero, p).square() + Phasor::load(zero, q).square();
                    *sum = (zero.load(sum) + zero.load(&weights) * square).block();
                }
            });
        }
        sums.iter().map(|sum| sum.iter().sum()).collect()
    }
}

/// The highest harmonic that matters in a pattern of so many radians, by the fall of the Bessel functions.
fn harmonics(radians: f64) -> f64 {
    radians + 6.0 * libm::cbrt(radians) + 4.0
}

/// The nodes and weights of a Gauss–Legendre rule, a multiple of eight in number.
fn rule_for_cos_theta(extent: Extent) -> Arc<Vec<(f64, f64)>> {
    type Rule = Arc<Vec<(f64, f64)>>;
    static RULES: LazyLock<Memo<usize, Rule>> = LazyLock::new(|| Memo::new(1 << 20));
    let rings = (harmonics(extent.whole) / 2.0).ceil() as usize;
    // A rule costs the square of its order, so a sweep over a long cable shares a few.
    let rings = rings.next_multiple_of(rings.next_power_of_two().div_ceil(32).max(LANES));
    RULES.get(rings, rings, || Arc::new(gauss_legendre(rings)))
}

/// The waves from above on eight `rings` of constant θ, evenly spaced in φ, and the weight of each ring's waves.
/// Over all rings the weights add up to ½.
fn waves_on_rings(rings: &[(f64, f64)], extent: Extent) -> (Vec<Waves>, Block) {
    let cosines: Block = std::array::from_fn(|lane| rings[lane].0);
    let sines = cosines.map(|cosine| (1.0 - cosine * cosine).sqrt());
    let widest = sines.iter().copied().fold(0.0, f64::max);
    let on_ring = (harmonics(extent.across * widest) / 2.0).ceil() as usize;
    let at_phi = |index: usize| {
        let phi = cis(FRAC_PI_2 + PI * (index as f64 + 0.5) / on_ring as f64);
        let phi = Phasor { re: [phi.re; LANES], im: [phi.im; LANES] };
        Waves { theta: Phasor { re: cosines, im: sines }, phi, ..Waves::default() }
    };
    ((0..on_ring).map(at_phi).collect(), std::array::from_fn(|lane| rings[lane].1 / (4 * on_ring) as f64))
}
