//! How a response depends on the direction and the polarisation of the incident wave.
//!
//! If p and q are the responses at α = 0 and α = 90°, the response at any α is p·cosα + q·sinα.

use super::wave::{PlaneWave, Waves};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::lanes::{Block, LANES};
use crate::physics::environments::turntable::{TurntableWaves, strongest_by_responses};
use crate::physics::sphere;

/// A receiving pattern. A structure must implement `respond` and `extent`. The other methods follow from those two, and
/// a structure overrides them only where it knows a faster way.
pub(crate) trait Pattern: Send + Sync {
    /// Writes, for each direction, the responses at α = 0 and α = 90°.
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]);

    /// The structure's size, which says how densely the directions must be sampled.
    fn extent(&self) -> Extent;

    /// The responses at α = 0 and α = 90° for the direction of one wave.
    fn respond_to_one(&self, wave: &PlaneWave) -> [Complex; 2] {
        let mut responses = [Pair::default()];
        self.respond(&[Waves::of(&[*wave])], &mut responses);
        responses[0].map(|response| response.lane(0))
    }

    /// The square averaged over directions and polarisations.
    fn mean_square(&self) -> f64 {
        sphere::mean_square(&|waves, responses| self.respond(waves, responses), self.extent())
    }

    /// The largest square and a wave that gives it.
    fn supremum(&self) -> (f64, PlaneWave) {
        sphere::supremum(&|waves, responses| self.respond(waves, responses), self.extent())
    }

    /// Writes, for each turntable test, the largest square of its waves at α and at α + 90°.
    fn strongest(&self, tests: &TurntableWaves, largest: &mut [Block]) {
        strongest_by_responses(&|waves, responses| self.respond(waves, responses), tests, largest);
    }

    /// The pattern as a series in cosθ, if the structure is a straight line and at most `most_terms` suffice.
    fn axial_series(&self, _most_terms: usize) -> Option<AxialSeries> {
        None
    }
}

/// A pattern of the form taper(sinθ cosφ)·(cosα cosφ·S(cosθ) + sinα sinφ·D(cosθ)).
pub(crate) struct AxialSeries {
    /// The Chebyshev coefficients of S and D.
    pub lobes: Vec<[Complex; 2]>,
    /// The coefficients of the taper's even Chebyshev polynomials T₀, T₂, T₄, ….
    pub taper: Vec<f64>,
}

/// A function that writes p and q for each direction in blocks of waves.
pub(in crate::physics) type Respond<'a> = &'a dyn Fn(&[Waves], &mut [Pair]);

/// A structure's size in radians, which bounds how fast its pattern varies.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// k times the largest distance between two of its points, images included.
    pub whole: f64,
    /// k times the largest distance across the z axis.
    pub across: f64,
    /// The magnitude is the same for a wave and its mirror image in the plane x = 0.
    pub mirrored: bool,
}

/// p and q for the direction of each wave.
pub(in crate::physics) fn responses_to(respond: Respond, waves: &[PlaneWave]) -> Vec<[Complex; 2]> {
    let blocks: Vec<Waves> = waves.chunks(LANES).map(Waves::of).collect();
    let mut response_blocks = vec![Pair::default(); blocks.len()];
    respond(&blocks, &mut response_blocks);
    let mut responses = Vec::with_capacity(waves.len());
    for index in 0..waves.len() {
        let [p, q] = &response_blocks[index / LANES];
        responses.push([p.lane(index % LANES), q.lane(index % LANES)]);
    }
    responses
}

/// The largest square of any linear polarisation. It is the squared major semi-axis of the polarisation ellipse of the
/// vector (p, q): (|p|² + |q|² + |p² + q²|)/2.
pub(crate) fn best_polarisation([p, q]: [Complex; 2]) -> f64 {
    (p.norm_sqr() + q.norm_sqr() + abs(p * p + q * q)) / 2.0
}

/// The α in radians that gives [`best_polarisation`].
pub(in crate::physics) fn best_alpha([p, q]: [Complex; 2]) -> f64 {
    libm::atan2(2.0 * (p * q.conj()).re, p.norm_sqr() - q.norm_sqr()) / 2.0
}
