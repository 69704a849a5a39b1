//! A probe of the field itself, as a receiver.

use std::sync::Arc;

use super::pattern::Pattern;
use super::receiver::Receiver;
use super::response::Extent;
use super::wave::{Angles, Waves};
use crate::numerics::chebyshev::Pair;
use crate::numerics::lanes::{Lanes, turn, vectorized};

/// One component of E or of ηH at a point of the z axis, in free space.
#[derive(Clone, Copy)]
pub struct FieldProbe {
    /// 0, 1 or 2 for x, y or z.
    pub axis: usize,
    /// Whether ηH is observed instead of E.
    pub magnetic: bool,
    /// The point's distance from the origin in radians.
    pub kz: f64,
}

impl FieldProbe {
    pub fn receiver(self) -> Receiver {
        Receiver { gain: 1.0, over_ground: false, pattern: Arc::new(self) }
    }

    /// The component of e·exp(−jkz cosθ), for e = θ̂ and for e = φ̂.
    #[inline(always)]
    fn respond_kernel<V: Lanes>(&self, zero: V, waves: &[Waves], responses: &mut [Pair]) {
        for (waves, responses) in waves.iter().zip(responses) {
            let wave = Angles::load(zero, waves);
            let delay = turn(wave.theta.re * -self.kz);
            let [theta_hat, phi_hat] = wave.polarisations();
            // ηH = k̂ × E turns θ̂ into φ̂ and φ̂ into −θ̂.
            let first = if self.magnetic { phi_hat[self.axis] } else { theta_hat[self.axis] };
            let second = if self.magnetic { -theta_hat[self.axis] } else { phi_hat[self.axis] };
            *responses = [delay.scaled(first).block(), delay.scaled(second).block()];
        }
    }
}

impl Pattern for FieldProbe {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        vectorized!(zero => self.respond_kernel(zero, waves, responses));
    }

    fn extent(&self) -> Extent {
        Extent { whole: 0.0, across: 0.0, mirrored: true }
    }
}
