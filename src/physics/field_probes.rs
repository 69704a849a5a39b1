//! What field probes in a reverberation chamber say of its field: its strength and its uniformity.

use crate::numerics::sample::{deviation, mean};

/// The readings at one frequency. Each list runs through the stirrer positions, and at each through the probes.
pub struct ProbeReadings {
    /// One list for the total field, or one each for its x, y and z component, in V/m.
    pub components: Vec<Vec<f64>>,
    /// The chamber's input power during each reading, in W. It is taken as constant if it was not logged.
    pub input_powers: Option<Vec<f64>>,
    pub probe_count: usize,
}

impl ProbeReadings {
    /// E0 in V/m, by its definition: the root of the mean of |E|² over all positions and probes.
    pub fn rms_field(&self) -> f64 {
        let readings = 0..self.components[0].len();
        mean(readings.map(|reading| self.squared_total_field(reading))).sqrt()
    }

    /// How much the maxima of all probes and components scatter, in dB.
    pub fn uniformity(&self) -> f64 {
        let mut maxima = Vec::new();
        for component in &self.components {
            maxima.extend(self.normalized_maxima(component));
        }
        deviation_in_decibels(&maxima)
    }

    /// The same for the x, y and z component alone; `None` if the probes give only the total field.
    pub fn axis_uniformities(&self) -> Option<[f64; 3]> {
        let [x, y, z] = &self.components[..] else { return None };
        Some([x, y, z].map(|component| deviation_in_decibels(&self.normalized_maxima(component))))
    }

    fn squared_total_field(&self, reading: usize) -> f64 {
        self.components.iter().map(|component| component[reading] * component[reading]).sum()
    }

    /// Each probe's largest field over the root of its mean input power, as in mpylab's calibration of a chamber.
    fn normalized_maxima(&self, component: &[f64]) -> Vec<f64> {
        let mut maxima = Vec::new();
        for probe in 0..self.probe_count {
            let largest = self.of_probe(component, probe).fold(0.0, f64::max);
            let power = self.input_powers.as_ref().map_or(1.0, |powers| mean(self.of_probe(powers, probe)));
            maxima.push(largest / power.sqrt());
        }
        maxima
    }

    /// One probe's entries in a list, position by position.
    fn of_probe(&self, list: &[f64], probe: usize) -> impl Iterator<Item = f64> {
        list[probe..].iter().copied().step_by(self.probe_count)
    }
}

/// 20·log₁₀((σ + mean)/mean), as in the same calibration. It is 0 if all maxima are 0.
fn deviation_in_decibels(maxima: &[f64]) -> f64 {
    let average = mean(maxima.iter().copied()).max(f64::MIN_POSITIVE);
    20.0 * libm::log10(1.0 + deviation(maxima.iter().copied()) / average)
}
