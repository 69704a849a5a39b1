//! The waves of turntable tests, and the strongest response to them.

use super::response::Respond;
use super::wave::{Angles, Waves};
use crate::numerics::chebyshev::Pair;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, vectorized};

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
pub(super) fn strongest_by_responses(respond: Respond, tests: &TurntableWaves, largest: &mut [Block]) {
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
