//! How a response depends on the direction and the polarisation of the incident wave.

use super::response::Extent;
use super::sphere;
use super::turntable_waves::{TurntableWaves, strongest_by_responses};
use super::wave::{PlaneWave, Waves};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::Block;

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
