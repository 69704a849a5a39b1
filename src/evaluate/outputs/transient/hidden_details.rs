//! What a recorded waveform's narrow features could add to a response whose steps pass over them.
//!
//! A feature that lies between the steps of two simulations is missing from both, so no comparison of them shows it.

use super::curve::Discrepancy;
use super::setup::{Resolution, TransientSetup, cost_of_frequency};
use super::simulation::Simulated;
use super::spectra::Spectra;
use crate::cable::highest_solvable;
use crate::physics::transient::Detail;

/// A feature is weighed with the cable's largest gain at these multiples of 1 over its width.
const FREQUENCIES_OF_WIDTH: [f64; 4] = [0.14, 0.23, 0.34, 0.47];

/// Nanoseconds of one core for one such frequency. Above those that are so cheap, the gain is taken to stay as it is.
const MOST_FOR_FREQUENCY: f64 = 2e6;

pub struct HiddenDetails {
    /// Each with what it could add to each reading.
    effects: Vec<(Detail, Vec<f64>)>,
    start: f64,
    is_squared: bool,
}

impl HiddenDetails {
    /// Those before the `end` of a span that the `first` resolution passes over.
    pub fn new(setup: &TransientSetup, spectra: &Spectra, first: Resolution, end: f64) -> Self {
        let start = setup.timing.start;
        let is_cheap = |frequency: f64| {
            setup.is_solvable(frequency)
                && cost_of_frequency(&setup.cable, &setup.probe, frequency) <= MOST_FOR_FREQUENCY
        };
        let mut effects = Vec::new();
        for detail in setup.waveform.details_before(end - start).into_iter().filter(|it| first.passes_over(it.width)) {
            let highest = highest_solvable(first.band, 0.5 / detail.width, is_cheap);
            let mut effect = vec![0.0_f64; setup.signal.readings.len()];
            for multiple in FREQUENCIES_OF_WIDTH {
                for (effect, gain) in effect.iter_mut().zip(spectra.largest_gains(2.0 * multiple * highest)) {
                    *effect = effect.max(gain * detail.height);
                }
            }
            effects.push((detail, effect));
        }
        Self { effects, start, is_squared: setup.signal.quantity.is_squared() }
    }

    /// As a share of the swing; `None` if the `resolution` passes over none of them.
    pub fn discrepancy(&self, simulated: &Simulated, resolution: Resolution) -> Option<Discrepancy> {
        let of_detail = |(detail, effect): &(Detail, Vec<f64>)| {
            let shares = effect.iter().zip(&simulated.swings_of_readings).map(|(effect, swing)| effect / swing);
            let share = shares.fold(0.0, f64::max);
            let size = if self.is_squared { share * (2.0 + share) } else { share };
            Discrepancy { size, time: self.start + detail.time }
        };
        let hidden = self.effects.iter().filter(|(detail, _)| resolution.passes_over(detail.width));
        hidden.map(of_detail).reduce(Discrepancy::larger)
    }
}
