//! A turntable test's strongest response at an end of a lossless line.

use std::f64::consts::{PI, TAU};

use super::pattern::{LinePattern, LosslessEnd};
use crate::numerics::complex::cis;
use crate::numerics::lanes::{Block, Lanes, Real, nearest_whole, vectorized};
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

/// The factors of x and y after their cosines. Each step has a loop of its own, which is short enough for the processor
/// to overlap the long chains of operations in it.
#[inline(always)]
fn tapered_sines<V: Lanes>(zero: V, pattern: &LinePattern, waves: &[Waves]) -> Vec<[Block; 2]> {
    let line_sines = LineSines::new(pattern.kl);
    let mut sines = Vec::with_capacity(waves.len());
    for wave in waves {
        let rest = line_sines.rest_of_half_turns(zero.load(&wave.theta.re));
        sines.push([rest.block(), (rest * rest).block()]);
    }
    for slot in &mut sines {
        let [backward, forward] = line_sines.at(zero.load(&slot[0]), zero.load(&slot[1]));
        *slot = [backward.block(), forward.block()];
    }
    if !pattern.is_classical() {
        for (wave, sines) in waves.iter().zip(&mut sines) {
            let taper = pattern.taper_of(&Angles::load(zero, wave));
            *sines = [(zero.load(&sines[0]) * taper).block(), (zero.load(&sines[1]) * taper).block()];
        }
    }
    sines
}

/// cos(πr) and sin(πr)/r as polynomials in r², fitted at Chebyshev nodes for |r| ≤ ½. They are within 2e-15.
const COS: [f64; 8] = [
    0.9999999999999981,
    -4.934802200543686,
    4.058712126333295,
    -1.3352627661817635,
    0.23533058831317874,
    -0.025806531975921563,
    0.0019278700526981333,
    -0.0001004164642205389,
];
const SIN: [f64; 8] = [
    PI,
    -5.1677127800497855,
    2.5501640398618677,
    -0.599264528825224,
    0.08214587881631043,
    -0.0073703643265304155,
    0.0004659870158043378,
    -2.113362735205297e-05,
];

/// 2·sin(kl/2 ± klu/2) = 2·sin(kl/2)·cos(klu/2) ± 2·cos(kl/2)·sin(klu/2), but for a sign that both have in common.
///
/// That sign drops out of the square, so whole half turns can be taken from klu/2. Short polynomials serve for the rest,
/// with little more than half the work of a general sine and cosine.
struct LineSines {
    wavelengths: f64,
    even: [f64; 8],
    odd: [f64; 8],
}

impl LineSines {
    fn new(kl: f64) -> Self {
        let factors = 2.0 * cis(kl / 2.0);
        Self { wavelengths: kl / TAU, even: COS.map(|term| term * factors.im), odd: SIN.map(|term| term * factors.re) }
    }

    /// klu/2 in half turns, less the nearest whole number.
    #[inline(always)]
    fn rest_of_half_turns<T: Real>(&self, u: T) -> T {
        let half_turns = u * self.wavelengths;
        half_turns - nearest_whole(half_turns)
    }

    #[inline(always)]
    fn at<T: Real>(&self, rest: T, rest_squared: T) -> [T; 2] {
        let even = polynomial(&self.even, rest_squared);
        let odd = polynomial(&self.odd, rest_squared) * rest;
        [even + odd, even - odd]
    }
}

/// Σₙ cₙxⁿ by Estrin's scheme, which has shorter chains of dependent operations than Horner's rule.
#[inline(always)]
fn polynomial<T: Real>(c: &[f64; 8], x: T) -> T {
    let x2 = x * x;
    let low = (x * c[1] + c[0]) + x2 * (x * c[3] + c[2]);
    let high = (x * c[5] + c[4]) + x2 * (x * c[7] + c[6]);
    low + x2 * x2 * high
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn the_sines_are_those_of_libm_but_for_a_common_sign(u in -1.0..=1.0f64, decades in -6.0..3.0f64) {
            let kl = libm::exp10(decades);
            let sines = LineSines::new(kl);
            let rest = sines.rest_of_half_turns(u);
            let [backward, forward] = sines.at(rest, rest * rest);
            let wanted = [1.0 + u, 1.0 - u].map(|factor| 2.0 * libm::sin(kl * factor / 2.0));
            let error_with = |sign: f64| (sign * backward - wanted[0]).abs() + (sign * forward - wanted[1]).abs();
            prop_assert!(error_with(1.0).min(error_with(-1.0)) < 1e-14 * kl);
        }
    }
}
