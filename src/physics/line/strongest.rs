//! A turntable test's strongest response at an end of a lossless line.

use std::f64::consts::TAU;

use super::pattern::{LinePattern, LosslessEnd};
use crate::numerics::complex::cis;
use crate::numerics::half_turn::{ScaledHalfTurn, rest_of};
use crate::numerics::lanes::{Block, Lanes, Phasor, vectorized};
use crate::physics::turntable_waves::TurntableWaves;
use crate::physics::wave::{Angles, Waves};

/// Writes the largest square of each test, whose waves must each stand for their opposites too.
pub fn strongest_at_lossless_end(
    pattern: &LinePattern,
    end: LosslessEnd,
    tests: &TurntableWaves,
    largest: &mut [Block],
) {
    vectorized!(zero => strongest_kernel(zero, pattern, end, tests, largest));
}

/// By \[4.18\] the square at the near end is |x + Gy|² = x² + |G|²y² + 2·Re G·xy, with G = −Γ₂e^(−jkl) and
///
/// ```text
/// x = cos(α + φ)·2·taper·sin(kl(1 + u)/2)        y = cos(α − φ)·2·taper·sin(kl(1 − u)/2)        u = cosθ
/// ```
///
/// The far end swaps x and y, and so does the opposite wave. The larger of both orders therefore serves either end.
#[inline(always)]
fn strongest_kernel<V: Lanes>(
    zero: V,
    pattern: &LinePattern,
    end: LosslessEnd,
    tests: &TurntableWaves,
    largest: &mut [Block],
) {
    let sines = tapered_sines(zero, pattern, &tests.waves);
    let g = -end.other_reflection * cis(-pattern.kl);
    let twice_re_g = 2.0 * g.re;
    let g_squared = g.norm_sqr();
    let by_test = sines.chunks(tests.waves_per_test).zip(tests.alpha_and_phi.chunks(tests.waves_per_test));
    for ((sines, angles), largest) in by_test.zip(largest) {
        let mut top = zero;
        for ([backward, forward], [sum, difference]) in sines.iter().zip(angles) {
            // The real parts are the cosines at α. The imaginary parts are those at α + 90°, both with the other sign.
            for (cos_sum, cos_difference) in [(&sum.re, &difference.re), (&sum.im, &difference.im)] {
                let x = zero.load(cos_sum) * zero.load(backward);
                let y = zero.load(cos_difference) * zero.load(forward);
                let xx = x * x;
                let yy = y * y;
                top = top.larger((xx + yy * g_squared).larger(yy + xx * g_squared) + x * y * twice_re_g);
            }
        }
        *largest = top.block();
    }
}

/// The factors of x and y after their cosines, but for a sign that both have in common and that drops out of the square:
///
/// ```text
/// 2·sin(kl/2 ± klu/2) = 2·sin(kl/2)·cos(klu/2) ± 2·cos(kl/2)·sin(klu/2)
/// ```
///
/// Each step has a loop of its own, which is short enough for the processor to overlap the long chains of operations in it.
#[inline(always)]
fn tapered_sines<V: Lanes>(zero: V, pattern: &LinePattern, waves: &[Waves]) -> Vec<[Block; 2]> {
    let wavelengths = pattern.kl / TAU;
    let mut sines = Vec::with_capacity(waves.len());
    for wave in waves {
        let rest = rest_of(zero.load(&wave.theta.re) * wavelengths);
        sines.push([rest.block(), (rest * rest).block()]);
    }
    let half_line = cis(pattern.kl / 2.0);
    let terms = ScaledHalfTurn::new(2.0 * half_line.im, 2.0 * half_line.re);
    for slot in &mut sines {
        let Phasor { re: even, im: odd } = terms.at(zero.load(&slot[0]), zero.load(&slot[1]));
        *slot = [(even + odd).block(), (even - odd).block()];
    }
    if !pattern.is_classical() {
        for (wave, sines) in waves.iter().zip(&mut sines) {
            let taper = pattern.taper_of(&Angles::load(zero, wave));
            *sines = [(zero.load(&sines[0]) * taper).block(), (zero.load(&sines[1]) * taper).block()];
        }
    }
    sines
}
