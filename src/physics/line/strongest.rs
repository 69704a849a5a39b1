//! A turntable test's strongest response at an end of a lossless line.

use std::f64::consts::TAU;

use super::pattern::{LinePattern, LosslessEnd};
use crate::numerics::complex::Complex;
use crate::numerics::half_turn::{ScaledHalfTurn, half_turn, rest_of};
use crate::numerics::lanes::{Block, Lanes, Phasor, vectorized};
use crate::physics::environments::turntable::TurntableWaves;
use crate::physics::receiving::wave::{Angles, Waves};

/// The sines of so many waves are computed at a time.
const BATCH: usize = 16;

/// The factors of x and of y after their cosines, for eight waves. Aligned memory makes storing them faster.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Sines([Block; 2]);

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
/// Its squares come to ½(1 + |G|²)(x² + y²) + ½|1 − |G|²|·|x² − y²|.
#[inline(always)]
fn strongest_kernel<V: Lanes>(
    zero: V,
    pattern: &LinePattern,
    end: LosslessEnd,
    tests: &TurntableWaves,
    largest: &mut [Block],
) {
    // Only squares and products of the sines enter, so the sign of e^(jkl/2) does not matter.
    let half_line = Complex::from(half_turn(rest_of(pattern.kl / TAU)));
    let terms = ScaledHalfTurn::new(2.0 * half_line.im, 2.0 * half_line.re);
    let g = -end.other_reflection * (half_line * half_line).conj();
    // The factor of x² + y² is applied last, so the others are relative to it.
    let of_sum = (1.0 + g.norm_sqr()) / 2.0;
    let of_difference = (1.0 - g.norm_sqr()).abs() / 2.0 / of_sum;
    let of_product = 2.0 * g.re / of_sum;
    let mut sines = [Sines::default(); BATCH];
    let mut test = 0;
    let mut waves_left = tests.waves_per_test;
    let mut top = zero;
    for (waves, products) in tests.waves.chunks(BATCH).zip(tests.products.chunks(BATCH)) {
        write_sines(zero, pattern, &terms, waves, &mut sines[..waves.len()]);
        for (Sines(sines), products) in sines.iter().zip(products) {
            let backward = zero.load(&sines[0]);
            let forward = zero.load(&sines[1]);
            let mixed = backward * forward * of_product;
            let xx = backward * backward * zero.load(&products.cos_sum_squared);
            let yy = forward * forward * zero.load(&products.cos_difference_squared);
            // At α + 90°, sines take the place of the cosines.
            let crossed = (backward * backward - xx, forward * forward - yy, &products.of_sines);
            for (xx, yy, product) in [(xx, yy, &products.of_cosines), crossed] {
                top = top.larger(xx + yy + mixed * zero.load(product) + (xx - yy).magnitude() * of_difference);
            }
            waves_left -= 1;
            if waves_left == 0 {
                largest[test] = (top * of_sum).block();
                test += 1;
                waves_left = tests.waves_per_test;
                top = zero;
            }
        }
    }
}

/// The sines lack a sign that both have in common, which drops out of the square. `terms` gives the two terms of
///
/// ```text
/// 2·sin(kl/2 ± klu/2) = 2·sin(kl/2)·cos(klu/2) ± 2·cos(kl/2)·sin(klu/2)
/// ```
///
/// Each step has a loop of its own, which is short enough for the processor to overlap the long chains of operations in it.
#[inline(always)]
fn write_sines<V: Lanes>(zero: V, pattern: &LinePattern, terms: &ScaledHalfTurn, waves: &[Waves], sines: &mut [Sines]) {
    let wavelengths = pattern.kl / TAU;
    for (wave, Sines(slot)) in waves.iter().zip(sines.iter_mut()) {
        let rest = rest_of(zero.load(&wave.theta.re) * wavelengths);
        *slot = [rest.block(), (rest * rest).block()];
    }
    for Sines(slot) in sines.iter_mut() {
        let Phasor { re: even, im: odd } = terms.at(zero.load(&slot[0]), zero.load(&slot[1]));
        *slot = [(even + odd).block(), (even - odd).block()];
    }
    if pattern.is_classical() {
        return;
    }
    for (wave, Sines(slot)) in waves.iter().zip(sines) {
        let taper = pattern.taper_of(&Angles::load(zero, wave));
        *slot = [(zero.load(&slot[0]) * taper).block(), (zero.load(&slot[1]) * taper).block()];
    }
}
