//! The waves that a plane wave launches on a stretch of line.
//!
//! The field acts as a series voltage and a shunt current along the line, as in Taylor's form of the telegrapher's
//! equations. With u = cosθ, p = (k_z e_x − k_x e_z)/k and q = e_x, their integrals over a stretch of length d are the
//! voltage waves that leave its two ends:
//!
//! ```text
//! a = −h (jk·p + γ·q) d · E(−(γ + jku) d)                 backwards, with E(x) = (eˣ − 1)/x
//! b =  h (jk·p − γ·q) d · E(−(γ − jku) d) e^(−jkud)       forwards
//! ```
//!
//! Since p = cosα cosφ − u·sinα sinφ and q = u·cosα cosφ − sinα sinφ, any weighted sum of a and b has the form
//! h·(cosα cosφ·S(u) + sinα sinφ·D(u)). The functions S and D are called the lobes.

use crate::numerics::complex::{Complex, exp};
use crate::numerics::lanes::{Phasor, Real, turn};

/// S(u) and D(u).
#[derive(Clone, Copy)]
pub struct Lobes<T> {
    pub s: Phasor<T>,
    pub d: Phasor<T>,
}

/// How much of each wave that leaves a stretch reaches the probe.
#[derive(Clone, Copy)]
pub struct WaveWeights {
    /// The factor of a.
    pub backward: Complex,
    /// The factor of b.
    pub forward: Complex,
}

/// A part of a line, between two places that are each an end or the probe.
#[derive(Clone, Copy)]
pub struct LineStretch {
    pub kd: f64,
    gamma_d: Complex,
    /// e^(−Re γd) − 1.
    decay_minus_one: f64,
    pub weights: WaveWeights,
}

/// What a stretch adds to a response.
pub struct StretchResponse<T> {
    pub lobes: Lobes<T>,
    /// e^(−jkud), by which the incident wave is later at the stretch's end than at its start.
    pub delay: Phasor<T>,
}

impl LineStretch {
    pub fn new(length: f64, k: f64, gamma: Complex, weights: WaveWeights) -> Self {
        // A loss too small to matter keeps E(x) from 0/0 without a branch in the kernels.
        const LEAST_LOSS: f64 = 1e-100;
        let gamma_d = Complex::new((gamma.re * length).max(LEAST_LOSS), gamma.im * length);
        let decay_minus_one = if gamma.re > 0.0 { libm::expm1(-gamma_d.re) } else { -LEAST_LOSS };
        Self { kd: k * length, gamma_d, decay_minus_one, weights }
    }

    /// The current that the probe drives at this `share` of the stretch's length. An emf there launches half of itself each
    /// way, and backwards with the other sign.
    pub fn current(&self, share: f64) -> Complex {
        let WaveWeights { backward, forward } = self.weights;
        (forward * exp(-self.gamma_d * (1.0 - share)) - backward * exp(-self.gamma_d * share)) / 2.0
    }

    /// With A and B for the weighted factors E(…) of a and b, the response over h is p·P − q·Q, where P = jkd·(B − A)
    /// and Q = γd·(A + B). So S = P − u·Q and D = Q − u·P.
    #[inline(always)]
    pub fn response<T: Real>(&self, u: T) -> StretchResponse<T> {
        let backward_phase = u * self.kd + self.gamma_d.im;
        let backward_half_turn = turn(backward_phase * -0.5);
        let backward_mean = self.mean_of_exponential(backward_phase, backward_half_turn);
        let forward_phase = u * -self.kd + self.gamma_d.im;
        let forward_half_turn = turn(forward_phase * -0.5);
        let forward_mean = self.mean_of_exponential(forward_phase, forward_half_turn);
        let delay = backward_half_turn * forward_half_turn.conj();

        let a = backward_mean.times(self.weights.backward);
        let b = (forward_mean * delay).times(self.weights.forward);
        let series_part = Phasor { re: (a.im - b.im) * self.kd, im: (b.re - a.re) * self.kd };
        let shunt_part = (a + b).times(self.gamma_d);
        let lobes = Lobes { s: series_part - shunt_part.scaled(u), d: shunt_part - series_part.scaled(u) };
        StretchResponse { lobes, delay }
    }

    /// E(x) = (eˣ − 1)/x for x = −Re γd − j·`phase`, given `half_turn` = e^(−j·phase/2).
    /// The half-angle formulas keep the digits of eˣ − 1 for a small x.
    #[inline(always)]
    fn mean_of_exponential<T: Real>(&self, phase: T, half_turn: Phasor<T>) -> Phasor<T> {
        let chord = half_turn.im * (2.0 * (1.0 + self.decay_minus_one));
        let numerator = Phasor { re: -(chord * half_turn.im) + self.decay_minus_one, im: chord * half_turn.re };
        let x_conjugate = Phasor { re: phase.filled(-self.gamma_d.re), im: phase };
        (numerator * x_conjugate).scaled(phase.filled(1.0) / x_conjugate.square())
    }
}
