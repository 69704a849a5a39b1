//! A turntable test's strongest response at an end of a lossless line.

use super::pattern::{LinePattern, LosslessEnd};
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES, Lanes, turn, vectorized};
use crate::physics::turntable_waves::TurntableWaves;
use crate::physics::wave::{Angles, Waves};

/// The sines of so many waves are computed in a loop of their own. That loop is short enough for the processor to
/// overlap the long chains of operations in it.
const BATCH: usize = 32;

/// 2·taper·sin(kl(1 + u)/2) and 2·taper·sin(kl(1 − u)/2) for eight waves, with u = cosθ.
#[derive(Clone, Copy, Default)]
struct Sines {
    backward: Block,
    forward: Block,
}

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
/// x = cos(α + φ)·2·taper·sin(kl(1 + u)/2)        y = cos(α − φ)·2·taper·sin(kl(1 − u)/2)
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
    let half_line = cis(pattern.kl / 2.0);
    let g = -end.other_reflection * cis(-pattern.kl);
    let twice_re_g = 2.0 * g.re;
    let g_squared = g.norm_sqr();
    largest.fill([0.0; LANES]);
    let mut test = 0;
    let mut waves_left = tests.waves_per_test;
    let mut sines = [Sines::default(); BATCH];
    for (waves, angles) in tests.waves.chunks(BATCH).zip(tests.alpha_and_phi.chunks(BATCH)) {
        sines_kernel(zero, pattern, half_line, waves, &mut sines);
        for ([sum, difference], sines) in angles.iter().zip(&sines) {
            let mut top = zero.load(&largest[test]);
            // The real parts are the cosines at α. The imaginary parts are those at α + 90°, both with the other sign.
            for (cos_sum, cos_difference) in [(&sum.re, &difference.re), (&sum.im, &difference.im)] {
                let x = zero.load(cos_sum) * zero.load(&sines.backward);
                let y = zero.load(cos_difference) * zero.load(&sines.forward);
                let xx = x * x;
                let yy = y * y;
                top = top.larger((xx + yy * g_squared).larger(yy + xx * g_squared) + x * y * twice_re_g);
            }
            largest[test] = top.block();
            waves_left -= 1;
            if waves_left == 0 {
                test += 1;
                waves_left = tests.waves_per_test;
            }
        }
    }
}

/// sin(kl/2 ± klu/2) = sin(kl/2)·cos(klu/2) ± cos(kl/2)·sin(klu/2), with `half_line` = e^(jkl/2).
#[inline(always)]
fn sines_kernel<V: Lanes>(
    zero: V,
    pattern: &LinePattern,
    half_line: Complex,
    waves: &[Waves],
    sines: &mut [Sines; BATCH],
) {
    for (wave, sines) in waves.iter().zip(sines.iter_mut()) {
        let shift = turn(zero.load(&wave.theta.re) * (pattern.kl / 2.0));
        let even = shift.re * (2.0 * half_line.im);
        let odd = shift.im * (2.0 * half_line.re);
        *sines = Sines { backward: (even + odd).block(), forward: (even - odd).block() };
    }
    if pattern.is_classical() {
        return;
    }
    for (wave, sines) in waves.iter().zip(sines) {
        let taper = pattern.taper_of(&Angles::load(zero, wave));
        sines.backward = (zero.load(&sines.backward) * taper).block();
        sines.forward = (zero.load(&sines.forward) * taper).block();
    }
}
