//! Which method answers each question about a line's pattern. All are faster than those that serve any pattern.

use super::pattern::LinePattern;
use super::strongest::strongest_at_lossless_end;
use super::{axial_series, mean_square, supremum};
use crate::numerics::chebyshev::Pair;
use crate::numerics::lanes::{Block, vectorized};
use crate::physics::pattern::{AxialSeries, Pattern};
use crate::physics::response::Extent;
use crate::physics::turntable_waves::{TurntableWaves, strongest_by_responses};
use crate::physics::wave::{PlaneWave, Waves};

impl Pattern for LinePattern {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        vectorized!(zero => self.respond_kernel(zero, waves, responses));
    }

    fn extent(&self) -> Extent {
        Extent { whole: self.kl + 2.0 * self.kh, across: 2.0 * self.kh, mirrored: true }
    }

    fn mean_square(&self) -> f64 {
        mean_square::in_closed_form(self).unwrap_or_else(|| mean_square::by_quadrature(self))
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
        axial_series::expand(self, most_terms)
    }
}
