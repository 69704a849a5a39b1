//! The lowest frequency at which a round trip along a line leaves a wave in phase.

use super::uniform::{Line, LineConstants};
use crate::numerics::complex::{abs, arg, cis};
use crate::numerics::search::rising_root;
use crate::physics::constants::SPEED_OF_LIGHT;
use crate::physics::error::Culprit;
use crate::physics::termination::Termination;

/// The phase of a round trip at one frequency.
#[derive(Clone, Copy)]
struct RoundTrip {
    frequency: f64,
    phase: f64,
}

impl RoundTrip {
    /// Whether the phase falls through 0 from here to the `next` frequency.
    fn resonates_before(self, next: Self) -> bool {
        // A larger fall is the phase wrapping around.
        const LARGEST_FALL: f64 = 3.0;
        self.phase > 0.0 && next.phase <= 0.0 && self.phase - next.phase < LARGEST_FALL
    }
}

impl Line {
    /// The phase of Γ₁Γ₂e^(−2jβl); `None` if an end reflects next to nothing.
    fn round_trip_phase(&self, frequency: f64, ends: &[Termination; 2]) -> Option<f64> {
        const LEAST_REFLECTION: f64 = 1e-6;
        let LineConstants { gamma, zc } = self.constants(frequency);
        let near = ends[0].end(frequency, zc, Culprit::NearLoad).ok()?;
        let far = ends[1].end(frequency, zc, Culprit::FarLoad).ok()?;
        let round_trip = near.reflection * far.reflection * cis(-2.0 * gamma.im * self.length);
        (abs(round_trip) > LEAST_REFLECTION).then(|| arg(round_trip))
    }

    /// The lowest resonance; `None` if an end reflects nothing.
    pub(crate) fn first_resonance(&self, ends: &[Termination; 2]) -> Option<f64> {
        let phase_at = |frequency: f64| self.round_trip_phase(frequency, ends);
        let half_wave = SPEED_OF_LIGHT * self.velocity_factor / (2.0 * self.length);
        let mut previous: Option<RoundTrip> = None;
        // Reactive loads can bring it far below that of half a wave, so the search starts ten octaves lower.
        for step in -80..=12 {
            let frequency = half_wave * libm::exp2(f64::from(step) / 8.0);
            let upper = phase_at(frequency).map(|phase| RoundTrip { frequency, phase });
            if let Some((lower, upper)) = previous.zip(upper)
                && lower.resonates_before(upper)
            {
                return Some(rising_root(lower.frequency, frequency, |between| -phase_at(between).unwrap_or(0.0)));
            }
            previous = upper;
        }
        None
    }
}
