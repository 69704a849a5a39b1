//! The seam between structures and environments.

use super::sphere;
use super::wave::{Angles, PlaneWave, Waves};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, vectorized};

/// What a receiver observes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The conductor's voltage against the ground or the other wire, in V.
    Voltage,
    /// The current into the load at an end, or towards the far end at a position, in A.
    Current,
    /// The square root of the real power in a load, in √W.
    RootPower,
}

/// Where a receiver observes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// The load at z = 0.
    Near,
    /// The load at z = l.
    Far,
    /// A distance from the near end, in m.
    Along(f64),
}

/// The plane wave of 1 V/m that couples most.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct WorstCase {
    /// The magnitude of the response.
    pub response: f64,
    /// The wave; where several do equally well, one of them.
    pub wave: PlaneWave,
}

/// One voltage or current of a structure at one frequency, as a function of the incident plane wave.
///
/// Responses are to 1 V/m. They are infinite on a resonance of a lossless line between fully reflecting ends.
pub struct Receiver {
    /// A factor common to all waves, kept apart because it may be 0 or infinite where ratios are still finite.
    pub(crate) gain: f64,
    pub(crate) over_ground: bool,
    pub(crate) pattern: Box<dyn Pattern>,
}

impl Receiver {
    /// The phasor that `wave` induces.
    pub fn response(&self, wave: &PlaneWave) -> Complex {
        // The formulas avoid 0/0 by terms of 1e-100, which must not show in a null.
        const LARGEST_NULL: f64 = 1e-80;
        let shape = wave.mix(self.shapes(&[*wave])[0]);
        let part = |part: f64| amplified(self.gain, if part.abs() < LARGEST_NULL { 0.0 } else { part });
        Complex::new(part(shape.re), part(shape.im))
    }

    /// The supremum over all directions and linear polarisations.
    pub fn worst_case(&self) -> WorstCase {
        let (square, wave) = self.pattern.supremum();
        WorstCase { response: amplified(self.gain, square.sqrt()), wave }
    }

    /// The rms response in a reverberation chamber whose total field has an rms value of 1 V/m.
    pub fn chamber_rms(&self) -> f64 {
        amplified(self.gain, (self.pattern.mean_square() * self.sky_share()).sqrt())
    }

    /// D: the largest square over the average square of all directions and polarisations \[6.1\].
    pub fn directivity(&self) -> f64 {
        self.supremum_shape() / self.pattern.mean_square()
    }

    /// The largest square without the gain.
    pub(crate) fn supremum_shape(&self) -> f64 {
        self.pattern.supremum().0
    }

    /// The share of a chamber's waves that are independent. Over ground the other half are their reflections \[5.47\].
    pub(crate) fn sky_share(&self) -> f64 {
        if self.over_ground { 0.5 } else { 1.0 }
    }

    /// For each wave's direction, the responses at α = 0 and α = 90° without the gain.
    pub(crate) fn shapes(&self, waves: &[PlaneWave]) -> Vec<[Complex; 2]> {
        shapes(&*self.pattern, waves)
    }
}

/// gain·value, where an infinite gain stays infinite.
pub(crate) fn amplified(gain: f64, value: f64) -> f64 {
    if gain.is_infinite() { f64::INFINITY } else { gain * value }
}

/// How a response depends on the wave. A structure must say `respond` and `extent`; the rest are shortcuts.
pub(crate) trait Pattern: Send + Sync {
    /// For each direction, the responses at α = 0 and α = 90°.
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]);

    fn extent(&self) -> Extent;

    /// The square averaged over directions and polarisations.
    fn mean_square(&self) -> f64 {
        sphere::mean_square(self)
    }

    /// The largest square and a wave that gives it.
    fn supremum(&self) -> (f64, PlaneWave) {
        sphere::supremum(self)
    }

    /// For each test, the largest square of its waves at α and at α + 90°.
    fn strongest(&self, tests: &Tests, largest: &mut [Block]) {
        strongest_by_responses(self, tests, largest);
    }

    /// The pattern as a series in cosθ, if the structure is a straight line and at most `most_terms` suffice.
    fn axial_series(&self, _most_terms: usize) -> Option<AxialSeries> {
        None
    }
}

/// A structure's size in radians, which bounds how fast its pattern varies.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// k times the largest distance between two of its points, images included.
    pub whole: f64,
    /// The same across the z axis.
    pub across: f64,
    /// The magnitude is the same for a wave and its mirror image in the plane x = 0.
    pub mirrored: bool,
}

/// Groups of waves, of which only the strongest response counts. Each lane belongs to another test.
pub(crate) struct Tests {
    pub waves: Vec<Waves>,
    /// For each wave, e^(j(α + φ)) and e^(j(α − φ)), which every straight line needs.
    pub sums: Vec<Pair>,
    pub waves_per_test: usize,
    /// Each wave stands also for its opposite.
    pub both_ways: bool,
}

/// A pattern of the form taper(sinθ cosφ)·(cosα cosφ·S(cosθ) + sinα sinφ·D(cosθ)).
pub(crate) struct AxialSeries {
    /// The Chebyshev coefficients of S and D.
    pub lobes: Vec<[Complex; 2]>,
    /// The coefficients of the taper's even Chebyshev polynomials T₀, T₂, T₄, ….
    pub taper: Vec<f64>,
}

pub(super) fn shapes(pattern: &(impl Pattern + ?Sized), waves: &[PlaneWave]) -> Vec<[Complex; 2]> {
    let blocks: Vec<Waves> = waves.chunks(LANES).map(Waves::of).collect();
    let mut responses = vec![Pair::default(); blocks.len()];
    pattern.respond(&blocks, &mut responses);
    (0..waves.len()).map(|index| responses[index / LANES].each_ref().map(|part| part.lane(index % LANES))).collect()
}

/// The largest square (|p|² + |q|² + |p² + q²|)/2 of a linear polarisation, from the responses at α = 0 and 90°.
pub(crate) fn best_polarisation([p, q]: [Complex; 2]) -> f64 {
    (p.norm_sqr() + q.norm_sqr() + abs(p * p + q * q)) / 2.0
}

/// The α in radians that gives [`best_polarisation`].
pub(super) fn best_alpha([p, q]: [Complex; 2]) -> f64 {
    libm::atan2(2.0 * (p * q.conj()).re, p.norm_sqr() - q.norm_sqr()) / 2.0
}

pub(super) fn strongest_by_responses(pattern: &(impl Pattern + ?Sized), tests: &Tests, largest: &mut [Block]) {
    largest.fill([0.0; LANES]);
    let mut responses = vec![Pair::default(); tests.waves.len()];
    let mut raise = |waves: &[Waves]| {
        pattern.respond(waves, &mut responses);
        vectorized!(zero => raise_kernel(zero, waves, &responses, largest));
    };
    raise(&tests.waves);
    if tests.both_ways {
        let mut opposites = tests.waves.clone();
        vectorized!(zero => for waves in &mut opposites {
            *waves = Angles::load(zero, waves).opposite().block();
        });
        raise(&opposites);
    }
}

#[inline(always)]
fn raise_kernel<V: Lanes>(zero: V, waves: &[Waves], responses: &[Pair], largest: &mut [Block]) {
    let per_test = waves.len() / largest.len();
    for ((waves, responses), largest) in waves.chunks(per_test).zip(responses.chunks(per_test)).zip(largest) {
        let mut top = zero.load(largest);
        for (wave, [p, q]) in waves.iter().zip(responses) {
            let (alpha, p, q) = (Phasor::load(zero, &wave.alpha), Phasor::load(zero, p), Phasor::load(zero, q));
            top = top.larger((p.scaled(alpha.re) + q.scaled(alpha.im)).square());
            top = top.larger((q.scaled(alpha.re) - p.scaled(alpha.im)).square());
        }
        *largest = top.block();
    }
}
