//! The lobes at an end of a lossless line in air. They need one sine and cosine and no division, unlike those of a
//! [stretch](super::stretch).
//!
//! With u = cosθ and the weights w of the waves a and b of \[4.18\]:
//!
//! ```text
//! A = −2j·w_a·e^(−jkl(1 + u)/2)·sin(kl(1 + u)/2)        S = B + A
//! B =  2j·w_b·e^(−jkl(1 + u)/2)·sin(kl(1 − u)/2)        D = B − A
//! ```
//!
//! Both e^(jkl/2) and e^(jklu/2) enter twice, so their signs do not matter.

use std::f64::consts::TAU;

use super::stretch::{Lobes, WaveWeights};
use crate::numerics::complex::{Complex, J};
use crate::numerics::half_turn::{half_turn, rest_of};
use crate::numerics::lanes::Real;

#[derive(Clone, Copy)]
pub struct LosslessLobes {
    wavelengths: f64,
    /// ±e^(jkl/2).
    half_line: Complex,
    /// The factors of A and B that do not depend on u.
    backward: Complex,
    forward: Complex,
}

impl LosslessLobes {
    pub fn new(kl: f64, weights: WaveWeights) -> Self {
        let wavelengths = kl / TAU;
        // The same function as below gives this, so that the sines are exactly 0 for a wave along the line.
        let half_line = Complex::from(half_turn(rest_of(wavelengths)));
        let common = 2.0 * J * half_line.conj();
        Self { wavelengths, half_line, backward: -common * weights.backward, forward: common * weights.forward }
    }

    #[inline(always)]
    pub fn at<T: Real>(&self, u: T) -> Lobes<T> {
        let shift = half_turn(rest_of(u * self.wavelengths));
        let even = shift.re * self.half_line.im;
        let odd = shift.im * self.half_line.re;
        let a = shift.conj().times(self.backward).scaled(even + odd);
        let b = shift.conj().times(self.forward).scaled(even - odd);
        Lobes { s: b + a, d: b - a }
    }
}
