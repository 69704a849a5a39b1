//! An impulse response in the steps of a simulation, put together from its layers.

use super::layer::WrappedResponse;
use crate::numerics::fourier::spectrum_of;

pub struct ImpulseResponse {
    /// In the order of time. The first `lead` of them come before 0.
    pub taps: Vec<f64>,
    pub lead: usize,
    step: f64,
}

impl ImpulseResponse {
    /// From the top layer, whose samples are the steps.
    pub fn new(top: &WrappedResponse) -> Self {
        let (from_zero, before_zero) = top.samples.split_at(3 * top.quarter());
        Self { taps: [before_zero, from_zero].concat(), lead: top.quarter(), step: top.interval }
    }

    /// Adds a lower layer for so many `steps` after 0 at most. A cubic leads from its samples to the steps.
    pub fn add(&mut self, layer: &WrappedResponse, steps: usize) {
        let ratio = self.step / layer.interval;
        let length = self.lead + steps.min((3.0 * layer.quarter() as f64 / ratio) as usize);
        self.taps.resize(length.max(self.taps.len()), 0.0);
        let count = layer.samples.len();
        let first = count as f64 - self.lead as f64 * ratio;
        for (index, tap) in self.taps[..length].iter_mut().enumerate() {
            let position = first + index as f64 * ratio;
            let x = position - (position as usize) as f64;
            let [a, b, c, d] = [0, 1, 2, 3].map(|offset| layer.samples[(position as usize + offset - 1) & (count - 1)]);
            let outer = x * (x - 1.0) * (d * (x + 1.0) - a * (x - 2.0)) / 6.0;
            *tap += ratio * (outer + (x + 1.0) * (x - 2.0) * (b * (x - 1.0) - c * x) / 2.0);
        }
    }

    /// The taps from 0 on. The future that the others would need is extrapolated as x(t + τ) = 2x(t) − x(t − τ),
    /// which keeps the response to constants and to ramps.
    pub fn causal(&self) -> Vec<f64> {
        let (before_zero, from_zero) = self.taps.split_at(self.lead);
        let mut taps = from_zero.to_vec();
        for (ahead, tap) in (1..).zip(before_zero.iter().rev()) {
            taps[0] += 2.0 * tap;
            taps[ahead] -= tap;
        }
        taps
    }

    /// The most that its part before 0 can make of a signal whose peak is 1.
    pub fn gain_before_zero(&self) -> f64 {
        self.taps[..self.lead].iter().map(|tap| tap.abs()).sum()
    }
}

/// By how much making the `admittances` between the ports causal raises the power that a wave into one port gets back.
/// It counts only where that exceeds what went in. With the ports' `references` R, the waves scatter by S = 1 + 2√R·Y·√R.
pub fn gain_by_causality(admittances: &[&[ImpulseResponse]], references: &[f64]) -> f64 {
    let mut largest: f64 = 0.0;
    for (from, from_reference) in references.iter().enumerate() {
        let size = 4 * admittances[0][0].lead;
        let mut powers = vec![[0.0; 2]; size / 2 + 1];
        for (to, to_reference) in references.iter().enumerate() {
            let response = &admittances[to][from];
            // Wrapping the taps round leaves the spectrum at the window's own frequencies as it is.
            let versions = [(&response.taps, size - response.lead), (&response.causal(), 0)];
            for (version, (taps, first)) in versions.into_iter().enumerate() {
                let mut scattering = vec![0.0; size];
                scattering[0] = f64::from(to == from);
                for (index, tap) in (first..).zip(taps) {
                    scattering[index % size] += 2.0 * (from_reference * to_reference).sqrt() * tap;
                }
                powers
                    .iter_mut()
                    .zip(spectrum_of(&scattering))
                    .for_each(|(power, bin)| power[version] += bin.norm_sqr());
            }
        }
        largest = powers.iter().map(|[before, after]| after - before.max(1.0)).fold(largest, f64::max);
    }
    largest
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::numerics::complex::{Complex, J, cis};
    use crate::physics::transient::{Layer, Passband, Rolloff};

    const TOP: Layer = Layer { window: 256.0, samples: 256, takes_over: None, hands_over: None };

    /// In steps of 1 s.
    fn in_time(layer: Layer, rolloff: Rolloff, response: impl Fn(f64) -> Complex) -> WrappedResponse {
        let weights = layer.weights(Passband { end: Passband::REACH / 2.0, rolloff });
        layer.in_time(&weights, |bin| response(bin as f64 / layer.window))
    }

    fn of_delay(steps: f64, rolloff: Rolloff) -> ImpulseResponse {
        ImpulseResponse::new(&in_time(TOP, rolloff, |frequency| cis(-TAU * steps * frequency)))
    }

    #[test]
    fn a_delay_of_whole_steps_is_one_tap() {
        for (delay, tap) in of_delay(7.0, Rolloff::Steep).causal().iter().enumerate() {
            assert!((tap - f64::from(delay == 7)).abs() < 1e-8);
        }
    }

    #[test]
    fn a_short_delay_stays_passive_only_with_the_gentle_rolloff() {
        let gain = |steps: f64, rolloff| {
            let admittance = in_time(TOP, rolloff, |frequency| (cis(-TAU * steps * frequency) - 1.0) / 100.0);
            gain_by_causality(&[&[ImpulseResponse::new(&admittance)]], &[50.0])
        };
        assert!(gain(0.5, Rolloff::Steep) > 0.1);
        for steps in [0.0, 0.01, 0.5, 1.3, 2.5] {
            let taps = of_delay(steps, Rolloff::Gentle).causal();
            let mean_delay: f64 = taps.iter().enumerate().map(|(delay, tap)| delay as f64 * tap).sum();
            assert!((mean_delay - steps).abs() < 1e-6 && gain(steps, Rolloff::Gentle) < 1e-6, "{steps} steps");
        }
    }

    #[test]
    fn a_lower_layer_carries_a_tail_that_is_far_longer_than_the_window() {
        let low_pass = |frequency: f64| cis(-TAU * 40.0 * frequency) / (1.0 + J * TAU * 500.0 * frequency);
        let handover = Some(Layer::handover(TOP.window));
        let mut response =
            ImpulseResponse::new(&in_time(Layer { hands_over: handover, ..TOP }, Rolloff::Steep, low_pass));
        let lower = Layer { window: 16384.0, samples: 8192, takes_over: handover, hands_over: None };
        response.add(&in_time(lower, Rolloff::Steep, low_pass), 3000);
        let step_response: f64 = response.causal()[..1040].iter().sum();
        assert!((step_response - (1.0 - libm::exp(-999.5 / 500.0))).abs() < 1e-4, "{step_response}");
    }
}
