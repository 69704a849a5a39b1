//! What is observed on a structure, and the structure as the test environments see it: a linear map from a plane wave to
//! one voltage or current.

use std::sync::Arc;

use super::pattern::{Pattern, responses_to};
use super::wave::PlaneWave;
use crate::numerics::complex::Complex;
use crate::physics::error::{Culprit, Error};

/// What a receiver observes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The conductor's voltage against the ground or the other wire, in V.
    Voltage,
    /// The current into the load at an end, or towards the far end at a position, in A.
    Current,
    /// The square root of the real power in a load, in √W.
    RootPower,
}

/// Where a receiver observes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// The load at z = 0.
    Near,
    /// The load at z = l.
    Far,
    /// A distance from the near end, in m.
    Along(f64),
}

/// Refuses a `position` that is not on a wire of this `length`, allowing for the rounding of a written number.
pub(crate) fn check_position(position: f64, length: f64) -> Result<(), Error> {
    if (0.0..=length * (1.0 + 1e-11)).contains(&position) {
        return Ok(());
    }
    let rounded = |metres: f64| (metres * 1e9).round() / 1e9;
    Err(Error::new(
        Culprit::Position,
        format!("{} m is not on the wire, which is {} m long", rounded(position), rounded(length)),
    ))
}

/// The plane wave of 1 V/m that couples most.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct WorstCase {
    /// The magnitude of the response.
    pub response: f64,
    /// The wave; where several do equally well, one of them.
    pub wave: PlaneWave,
}

/// One voltage or current of a structure at one frequency, as a function of the incident plane wave.
///
/// Responses are to 1 V/m. They are infinite on a resonance of a lossless line between fully reflecting ends.
pub struct Receiver {
    /// A response is this gain times the pattern's value, which is called its shape. The two are kept apart because the
    /// gain may be 0 or infinite where ratios of responses, such as the directivity, are still finite.
    pub(crate) gain: f64,
    pub(crate) over_ground: bool,
    pub(crate) pattern: Arc<dyn Pattern>,
}

impl Receiver {
    /// The phasor that `wave` induces.
    pub fn response(&self, wave: &PlaneWave) -> Complex {
        let without_gain = wave.mix(self.pattern.respond_to_one(wave));
        Complex::new(
            amplified(self.gain, exact_null(without_gain.re)),
            amplified(self.gain, exact_null(without_gain.im)),
        )
    }

    /// A second receiver with this one's pattern.
    pub(crate) fn shared(&self) -> Self {
        Self { pattern: self.pattern.clone(), ..*self }
    }

    /// The phasors that many `waves` induce. The gain must be finite.
    pub(crate) fn responses(&self, waves: &[PlaneWave]) -> Vec<Complex> {
        waves.iter().zip(self.shapes(waves)).map(|(wave, shapes)| wave.mix(shapes) * self.gain).collect()
    }

    /// The supremum over all directions and linear polarisations.
    pub fn worst_case(&self) -> WorstCase {
        let (square, wave) = self.pattern.supremum();
        WorstCase { response: amplified(self.gain, square.sqrt()), wave }
    }

    /// The rms response in a reverberation chamber whose total field has an rms value of 1 V/m.
    pub fn chamber_rms(&self) -> f64 {
        amplified(self.gain, (self.pattern.mean_square() * self.sky_share()).sqrt())
    }

    /// D: the largest square over the average square of all directions and polarisations \[6.1\].
    pub fn directivity(&self) -> f64 {
        self.supremum_without_gain() / self.pattern.mean_square()
    }

    /// The largest square without the gain.
    pub(crate) fn supremum_without_gain(&self) -> f64 {
        self.pattern.supremum().0
    }

    pub(crate) fn sky_share(&self) -> f64 {
        sky_share(self.over_ground)
    }

    /// For each wave's direction, the responses at α = 0 and α = 90° without the gain.
    pub(crate) fn shapes(&self, waves: &[PlaneWave]) -> Vec<[Complex; 2]> {
        responses_to(&|waves, responses| self.pattern.respond(waves, responses), waves)
    }
}

/// The share of a chamber's waves that are independent. Over ground the other half are their reflections \[5.47\].
pub(in crate::physics) fn sky_share(over_ground: bool) -> f64 {
    if over_ground { 0.5 } else { 1.0 }
}

/// The kernels avoid 0/0 by adding terms of 1e-100. This takes them out again, so that a null of a pattern is 0.
fn exact_null(value: f64) -> f64 {
    if value.abs() < 1e-80 { 0.0 } else { value }
}

/// gain·value, where an infinite gain stays infinite.
pub(crate) fn amplified(gain: f64, value: f64) -> f64 {
    if gain.is_infinite() { f64::INFINITY } else { gain * value }
}
