//! One band of a response, sampled at the frequencies k/T of its own window T, and what that gives in time.
//!
//! Whatever rings longer than T wraps round. Of the window, the first half holds the response, the third quarter is a
//! guard that shows what has not died away, and the last quarter is the time before 0.
//!
//! The slow tails of the skin effect and of large capacitors lie at low frequencies. So the spectrum is cut into layers,
//! and each lower layer has a longer window. A thousand times the time then costs only a few hundred more frequencies.

use std::f64::consts::PI;

use crate::numerics::complex::Complex;
use crate::numerics::fourier::samples_of;

/// The width of a passband's edge, over its frequency.
const EDGE_WIDTH: f64 = 0.12;

/// A layer hands over to the next lower one at this multiple of 1/T, within a quarter of that to either side. The
/// ringing that this causes dies within the quarters of the window on both sides of 0.
const HANDOVER: f64 = 24.0;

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

#[derive(Clone, Copy)]
pub struct Passband {
    /// Its highest frequency, which is [`Self::REACH`] times that of its edge.
    pub end: f64,
    pub rolloff: Rolloff,
}

impl Passband {
    pub const REACH: f64 = 1.0 + 4.0 * EDGE_WIDTH;

    fn weight(self, frequency: f64) -> f64 {
        let ratio = Self::REACH * frequency / self.end;
        let steep = falling_edge((ratio - 1.0) / EDGE_WIDTH);
        match self.rolloff {
            Rolloff::Steep => steep,
            Rolloff::Gentle => steep * libm::exp(-0.5 * (PI * ratio) * (PI * ratio)),
        }
    }
}

/// From 1 at −4 to 0 at 4. Its values at x and −x add up to 1.
fn falling_edge(x: f64) -> f64 {
    if x.abs() >= 4.0 { f64::from(x < 0.0) } else { 0.5 * libm::erfc(x) }
}

#[derive(Clone, Copy)]
pub struct Layer {
    pub window: f64,
    /// The samples in the window, which are a power of two.
    pub samples: usize,
    /// The frequencies at which it takes over from the layer above, and hands over to the one below.
    pub takes_over: Option<f64>,
    pub hands_over: Option<f64>,
}

impl Layer {
    /// Where a layer with this window, or a longer one, can hand over.
    pub fn handover(window: f64) -> f64 {
        HANDOVER / window
    }

    /// How many of the frequencies k/T it needs.
    pub fn frequencies(&self, passband: Passband) -> usize {
        let end = self.takes_over.map_or(passband.end, |frequency| passband.end.min(2.0 * frequency));
        (end * self.window) as usize + 1
    }

    pub fn weights(&self, passband: Passband) -> Vec<f64> {
        let weight = |bin: usize| {
            let frequency = bin as f64 / self.window;
            let below = |handover: f64| falling_edge(4.0 * (frequency / handover - 1.0));
            passband.weight(frequency) * (self.takes_over.map_or(1.0, below) - self.hands_over.map_or(0.0, below))
        };
        (0..self.frequencies(passband)).map(weight).collect()
    }

    /// `response` gives the value at k/T.
    pub fn in_time(&self, weights: &[f64], response: impl Fn(usize) -> Complex) -> WrappedResponse {
        let half = self.samples / 2;
        let mut spectrum = vec![Complex::ZERO; half + 1];
        for (bin, weight) in weights.iter().enumerate() {
            let value = response(bin) * weight;
            if bin <= half {
                spectrum[bin] += value;
            }
            // Sampling mirrors what lies above half its rate.
            if bin >= half {
                spectrum[self.samples - bin] += value.conj();
            }
        }
        WrappedResponse { samples: samples_of(&spectrum), interval: self.window / self.samples as f64 }
    }
}

/// One window of a layer's impulse response.
pub struct WrappedResponse {
    /// Each is the response times the interval.
    pub(super) samples: Vec<f64>,
    pub(super) interval: f64,
}

impl WrappedResponse {
    pub(super) fn quarter(&self) -> usize {
        self.samples.len() / 4
    }

    fn guard(&self) -> &[f64] {
        &self.samples[2 * self.quarter()..3 * self.quarter()]
    }

    /// The most that it can make of a signal whose peak is 1.
    pub fn gain(&self) -> f64 {
        self.samples.iter().map(|sample| sample.abs()).sum()
    }

    /// The most that its guard, which holds what has not died away, can make of a signal whose peak is 1.
    pub fn gain_of_tail(&self) -> f64 {
        self.guard().iter().map(|sample| sample.abs()).sum()
    }

    /// Takes from each quarter of the window what the guard holds. That changes a result by about as much as wrapping
    /// round has falsified it.
    pub fn remove_tail(&mut self) {
        let guard = self.guard().to_vec();
        self.samples.iter_mut().zip(guard.iter().cycle()).for_each(|(sample, tail)| *sample -= tail);
    }
}
