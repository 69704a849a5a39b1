//! The cosine and sine of an angle that is given in half turns, for inner loops.
//!
//! This takes fewer steps than [`turn`](super::lanes::turn). It serves where the angle is known to lie within a quarter
//! turn of 0, or where a sign that cosine and sine have in common drops out.
//!
//! The two keep polynomials of their own, since they differ in the last bits. A seed's random waves are drawn with these,
//! and every phase along a line comes from those of `turn`, so either change would alter released results.

use std::f64::consts::PI;

use super::lanes::{Phasor, Real, nearest_whole};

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

/// e^(jπr) for |r| ≤ ½.
#[inline(always)]
pub fn half_turn<T: Real>(r: T) -> Phasor<T> {
    ScaledHalfTurn { cos: COS, sin: SIN }.at(r, r * r)
}

/// What is left of `half_turns` without the nearest whole number of them. Each of those only changes the sign.
#[inline(always)]
pub fn rest_of<T: Real>(half_turns: T) -> T {
    half_turns - nearest_whole(half_turns)
}

/// a·cos(πr) + jb·sin(πr). The factors a and b are taken into the polynomials, so that they cost nothing.
pub struct ScaledHalfTurn {
    cos: [f64; 8],
    sin: [f64; 8],
}

impl ScaledHalfTurn {
    pub fn new(factor_of_cos: f64, factor_of_sin: f64) -> Self {
        Self { cos: COS.map(|term| term * factor_of_cos), sin: SIN.map(|term| term * factor_of_sin) }
    }

    #[inline(always)]
    pub fn at<T: Real>(&self, r: T, r_squared: T) -> Phasor<T> {
        Phasor { re: polynomial(&self.cos, r_squared), im: polynomial(&self.sin, r_squared) * r }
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
    use crate::numerics::complex::{Complex, abs, cis};
    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn it_agrees_with_libm_but_for_the_sign_of_whole_half_turns(r in -0.5..0.5f64, whole in -999..999) {
            prop_assert!(abs(Complex::from(half_turn(r)) - cis(PI * r)) < 3e-15);
            prop_assert!((rest_of(r + f64::from(whole)) - r).abs() < 1e-13);
        }

        /// A line's pattern needs 2·sin(kl/2 ± klu/2) to all digits, however short the line is.
        #[test]
        fn scaled_terms_give_the_sines_of_libm_but_for_a_common_sign(u in -1.0..=1.0f64, decades in -6.0..3.0f64) {
            let kl = libm::exp10(decades);
            let wavelengths = kl / (2.0 * PI);
            let half_line = half_turn(rest_of(wavelengths));
            let rest = rest_of(u * wavelengths);
            let terms = ScaledHalfTurn::new(2.0 * half_line.im, 2.0 * half_line.re);
            let Phasor { re: even, im: odd } = terms.at(rest, rest * rest);
            let wanted = [1.0 + u, 1.0 - u].map(|factor| 2.0 * libm::sin(kl * factor / 2.0));
            let error_with = |sign: f64| (sign * (even + odd) - wanted[0]).abs() + (sign * (even - odd) - wanted[1]).abs();
            prop_assert!(error_with(1.0).min(error_with(-1.0)) < 1e-14 * kl);
        }
    }
}
