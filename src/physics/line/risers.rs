//! What line theory leaves out, put back roughly: the length of the risers, and the radiation.
//!
//! Each riser becomes a piece of the line itself, in which the field's vertical emf acts at the foot. That moves the
//! resonances as full wave does, and excites those that a wave just misses without risers. It serves to tell how far
//! line theory may be off on one line with its loads, and never gives a result of its own.

use crate::numerics::one_minus_sinc;
use crate::physics::materials::{WAVE_IMPEDANCE, wavenumber};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Risers {
    /// The length of line that stands for a riser, over the riser's height.
    pub length_over_height: f64,
    /// The resistance that stands for radiation is not causal, so a transient goes without it.
    pub radiate: bool,
}

impl Risers {
    /// In Ω/m of a wire of this `length` at this `height` over the ground: (η/2π)·(kh)²·(1 − sinc 2kl)/l. That is a small
    /// loop's radiation resistance, and half of a long line's, so that no resonance is damped too much.
    pub fn radiation_resistance(self, frequency: f64, height: f64, length: f64) -> f64 {
        if !self.radiate {
            return 0.0;
        }
        let k = wavenumber(frequency);
        // The law ends where line theory does, but a rectifier's harmonics go on.
        let kh = (k * height).min(1.0);
        WAVE_IMPEDANCE / std::f64::consts::TAU * kh * kh * one_minus_sinc(2.0 * k * length) / length
    }
}
