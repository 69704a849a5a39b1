//! The largest square of a line's pattern: over all directions and polarisations with a wave that gives it, and over the
//! waves of a turntable test.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::pattern::{LinePattern, LineSide, LosslessEnd};
use crate::numerics::complex::{Complex, abs, arg, cis};
use crate::numerics::half_turn::{ScaledHalfTurn, half_turn, rest_of};
use crate::numerics::lanes::{Block, Lanes, Phasor, turn, vectorized};
use crate::numerics::peaks::{BetweenSamples, CurvePoint, even_places, hidden_peak, highest_lobe, sharpest_bend};
use crate::numerics::square;
use crate::physics::environments::turntable::TurntableWaves;
use crate::physics::receiving::pattern::{best_alpha, best_polarisation};
use crate::physics::receiving::wave::{Angles, PlaneWave, Waves};

/// \[4.26\] to \[4.36\], with χ taken in \[0, 2π), which the printed formula omits. They hold at an end of a classical,
/// lossless line whose other end is passive and has a real Γ.
pub fn in_closed_form(pattern: &LinePattern) -> Option<(f64, PlaneWave)> {
    let end = pattern.lossless_end?;
    let reflection = end.other_reflection.re.abs();
    if !pattern.is_classical() || end.other_reflection.im != 0.0 || reflection > 1.0 {
        return None;
    }
    let kl = pattern.kl;
    let (largest, theta_for_near_end) = if kl <= FRAC_PI_2 {
        (4.0 * square(libm::sin(kl)), 0.0)
    } else {
        let sum = 1.0 + reflection * cis(2.0 * kl);
        let chi = (arg(sum) + PI) % TAU;
        let cos_theta = (chi / kl - 1.0).min(1.0);
        (square(abs(sum) + 1.0 + reflection), libm::acos(cos_theta).to_degrees())
    };
    let theta = match end.side {
        LineSide::Near => theta_for_near_end,
        LineSide::Far => 180.0 - theta_for_near_end,
    };
    let phi = if end.other_reflection.re > 0.0 { 0.0 } else { 90.0 };
    Some((largest, PlaneWave::new(theta, phi, -phi)))
}

/// Searches along θ. The square is convex in cos²φ, so in the classical model it is largest at φ = 0, where it is |S|²,
/// or at φ = 90°, where it is |D|². A finite height leaves |D|² as it is, and can move the other maximum to any φ
/// within the taper's first lobe.
pub fn by_search(pattern: &LinePattern) -> (f64, PlaneWave) {
    let intervals = (4.0 * (pattern.kl + 2.0 * pattern.kh)) as usize + 24;
    let cones: Vec<WaveCone> = even_places(0.0, PI, intervals).map(|theta| WaveCone::new(pattern, theta)).collect();
    let from_side = best_from_side(pattern, &cones);
    let from_elsewhere = best_from_elsewhere(pattern, &cones, from_side.value);
    if from_elsewhere.value <= from_side.value * (1.0 + 1e-13) {
        return (from_side.value, PlaneWave::new(from_side.place.to_degrees(), 90.0, -90.0));
    }
    let cone = WaveCone::new(pattern, from_elsewhere.place);
    let cos_phi = cone.best_cos_phi().place;
    let alpha = best_alpha(cone.responses(cos_phi));
    (from_elsewhere.value, PlaneWave::from_radians(cone.theta, libm::acos(cos_phi), alpha))
}

/// The θ with the largest square at φ = 90°.
fn best_from_side(pattern: &LinePattern, cones: &[WaveCone]) -> CurvePoint {
    let square_at = |theta: f64| WaveCone::new(pattern, theta).d.norm_sqr();
    let samples = sampled(cones, |cone| cone.d.norm_sqr());
    let visible = highest_lobe(&samples, square_at);
    hidden_peak(&samples, BetweenSamples::Smooth, visible.value, square_at).unwrap_or(visible)
}

/// The θ with the largest square at the other φ. Hidden peaks below `square_from_side` are not looked for.
fn best_from_elsewhere(pattern: &LinePattern, cones: &[WaveCone], square_from_side: f64) -> CurvePoint {
    let mut samples = sampled(cones, |cone| cone.best_cos_phi().value);
    let visible = highest_lobe(&samples, |theta| WaveCone::new(pattern, theta).best_cos_phi().value);

    // With a finite height those samples are the largest over φ, so a lobe of D can hide a higher one of S in them.
    // Only where |S|² exceeds |D|² is there more to find, and capping at |S|² keeps the search away from the rest.
    let caps = sampled(cones, |cone| cone.s.norm_sqr());
    for (sample, cap) in samples.iter_mut().zip(&caps) {
        sample.value = sample.value.min(cap.value);
    }
    let capped_square_at = |theta: f64| {
        let cone = WaveCone::new(pattern, theta);
        cone.best_cos_phi().value.min(cone.s.norm_sqr())
    };
    let between = if pattern.is_classical() {
        BetweenSamples::Smooth
    } else {
        BetweenSamples::Envelope { bend: sharpest_bend(&caps) }
    };
    hidden_peak(&samples, between, visible.value.max(square_from_side), capped_square_at).unwrap_or(visible)
}

fn sampled(cones: &[WaveCone], value_of: impl Fn(&WaveCone) -> f64) -> Vec<CurvePoint> {
    cones.iter().map(|cone| CurvePoint { place: cone.theta, value: value_of(cone) }).collect()
}

/// The waves that make one angle θ with the line.
struct WaveCone<'a> {
    pattern: &'a LinePattern,
    theta: f64,
    sin_theta: f64,
    /// S(cosθ).
    s: Complex,
    /// D(cosθ).
    d: Complex,
}

impl<'a> WaveCone<'a> {
    fn new(pattern: &'a LinePattern, theta: f64) -> Self {
        let angle = turn(theta);
        let lobes = pattern.lobes(angle.re);
        Self { pattern, theta, sin_theta: angle.im.abs(), s: lobes.s.into(), d: lobes.d.into() }
    }

    /// The responses at α = 0 and α = 90°, without the taper.
    fn responses(&self, cos_phi: f64) -> [Complex; 2] {
        [self.s * cos_phi, self.d * (1.0 - cos_phi * cos_phi).sqrt()]
    }

    /// The cosφ with the largest square. In the classical model only φ = 0 is tried, since φ = 90° has its own search.
    fn best_cos_phi(&self) -> CurvePoint {
        if self.pattern.is_classical() {
            return CurvePoint { place: 1.0, value: self.s.norm_sqr() };
        }
        let squared = |cos_phi: f64| {
            square(self.pattern.taper(self.sin_theta * cos_phi)) * best_polarisation(self.responses(cos_phi))
        };
        let point = |place: f64| CurvePoint { place, value: squared(place) };
        // No φ gives more than the larger of |S|² and |D|².
        if self.s.norm_sqr() <= self.d.norm_sqr() {
            return point(0.0);
        }
        let largest_cos_phi = (FRAC_PI_2 / (self.pattern.kh * self.sin_theta)).min(1.0);
        let samples: Vec<CurvePoint> = even_places(0.0, largest_cos_phi, 8).map(point).collect();
        highest_lobe(&samples, squared)
    }
}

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
