//! Impulse responses in steps of time, from responses at evenly spaced frequencies.
//!
//! N steps make the window T, and the frequencies lie 1/T apart. Whatever rings longer than T wraps round. Of the
//! window, the first half holds the response, the third quarter is a guard that shows what has not died away, and the
//! last quarter is the time before 0.

use std::f64::consts::PI;

use crate::numerics::complex::Complex;
use crate::numerics::fourier::samples_of;

/// The width of a passband's edge, over its frequency.
const EDGE_WIDTH: f64 = 0.12;

/// How the spectrum is brought to an end.
#[derive(Clone, Copy, PartialEq)]
pub enum Rolloff {
    /// ½·erfc((f/edge − 1)/width). With the edge at half the sampling rate, this keeps a delay of whole steps exact.
    /// Any other delay rings for some twenty steps before and after it.
    Steep,
    /// That times a Gaussian. It blurs a delay by one step but does not ring, so a response that begins at once can be
    /// made causal without gaining energy.
    Gentle,
}

/// The weights of the frequencies k/T.
pub struct Passband {
    taps: usize,
    weights: Vec<f64>,
}

impl Passband {
    /// The highest frequency that is needed, over that of the edge.
    pub const REACH: f64 = 1.0 + 4.0 * EDGE_WIDTH;

    /// How many frequencies are needed for an `edge` at this multiple of 1/T.
    pub fn frequencies(edge: f64) -> usize {
        (Self::REACH * edge) as usize + 1
    }

    /// For a window of so many `taps`, with the `edge` at no more than half their number.
    pub fn new(taps: usize, edge: f64, rolloff: Rolloff) -> Self {
        let weight = |bin: usize| {
            let ratio = bin as f64 / edge;
            let steep = if ratio < 2.0 - Self::REACH { 1.0 } else { 0.5 * libm::erfc((ratio - 1.0) / EDGE_WIDTH) };
            match rolloff {
                Rolloff::Steep => steep,
                Rolloff::Gentle => steep * libm::exp(-0.5 * (PI * ratio) * (PI * ratio)),
            }
        };
        Self { taps, weights: (0..Self::frequencies(edge)).map(weight).collect() }
    }

    /// `response` gives the value at k/T.
    pub fn impulse_response(&self, response: impl Fn(usize) -> Complex) -> ImpulseResponse {
        let half = self.taps / 2;
        let mut spectrum = vec![Complex::ZERO; half + 1];
        for (bin, weight) in self.weights.iter().enumerate() {
            let value = response(bin) * weight;
            if bin <= half {
                spectrum[bin] += value;
            }
            // Sampling mirrors what lies above half its rate.
            if bin >= half {
                spectrum[self.taps - bin] += value.conj();
            }
        }
        ImpulseResponse { taps: samples_of(&spectrum) }
    }
}

/// One window of an impulse response.
#[derive(Clone)]
pub struct ImpulseResponse {
    taps: Vec<f64>,
}

impl ImpulseResponse {
    /// The number of steps before 0.
    pub fn lead(&self) -> usize {
        self.taps.len() / 4
    }

    fn guard(&self) -> &[f64] {
        &self.taps[2 * self.lead()..3 * self.lead()]
    }

    /// The most that it can make of a signal whose peak is 1.
    pub fn gain(&self) -> f64 {
        magnitude(&self.taps)
    }

    /// The same of the part before 0.
    pub fn gain_before_zero(&self) -> f64 {
        magnitude(&self.taps[3 * self.lead()..])
    }

    pub fn has_died_away(&self) -> bool {
        magnitude(self.guard()) <= 1e-7 * self.gain()
    }

    /// Takes from each quarter of the window what the guard holds. That changes a result by about as much as wrapping
    /// round has falsified it.
    pub fn remove_tail(&mut self) {
        let guard = self.guard().to_vec();
        self.taps.iter_mut().zip(guard.iter().cycle()).for_each(|(tap, tail)| *tap -= tail);
    }

    /// The taps in the order of time, of which [`Self::lead`] come before 0.
    pub fn with_lead(&self) -> Vec<f64> {
        let (from_zero, before_zero) = self.taps.split_at(3 * self.lead());
        [before_zero, from_zero].concat()
    }

    /// The taps from 0 on. The future that the others would need is extrapolated as x(t + τ) = 2x(t) − x(t − τ),
    /// which keeps the response to constants and to ramps.
    pub fn causal(&self) -> Vec<f64> {
        let (from_zero, before_zero) = self.taps.split_at(3 * self.lead());
        let mut taps = from_zero.to_vec();
        for (ahead, tap) in (1..).zip(before_zero.iter().rev()) {
            taps[0] += 2.0 * tap;
            taps[ahead] -= tap;
        }
        taps
    }
}

fn magnitude(taps: &[f64]) -> f64 {
    taps.iter().map(|tap| tap.abs()).sum()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::numerics::complex::cis;

    fn of_delay(steps: f64, rolloff: Rolloff) -> Vec<f64> {
        Passband::new(256, 128.0, rolloff).impulse_response(|bin| cis(-TAU * steps * bin as f64 / 256.0)).causal()
    }

    #[test]
    fn a_delay_of_whole_steps_is_one_tap() {
        for (delay, tap) in of_delay(7.0, Rolloff::Steep).iter().enumerate() {
            assert!((tap - f64::from(delay == 7)).abs() < 1e-8);
        }
    }

    #[test]
    fn a_short_delay_stays_passive_and_keeps_its_length() {
        for steps in [0.0, 0.01, 0.5, 1.3, 2.5] {
            let taps = of_delay(steps, Rolloff::Gentle);
            let mean_delay: f64 = taps.iter().enumerate().map(|(delay, tap)| delay as f64 * tap).sum();
            assert!((mean_delay - steps).abs() < 1e-6);
            for angle in (0..=100).map(|part| PI * f64::from(part) / 100.0) {
                let gain: Complex = taps.iter().enumerate().map(|(delay, tap)| cis(angle * delay as f64) * tap).sum();
                assert!(gain.norm_sqr() < 1.0 + 1e-6, "{steps} steps at {angle}");
            }
        }
    }
}
