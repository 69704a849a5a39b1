//! The ideal reverberation chamber, and probes of its field: as receivers, and by what real ones say of its strength and
//! its uniformity.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::numerics::chebyshev::Pair;
use crate::numerics::lanes::{turn, vectorized};
use crate::numerics::laws::{Gaussian, StirrerStatistic};
use crate::numerics::sample::{deviation, mean};
use crate::physics::materials::{SPEED_OF_LIGHT, WAVE_IMPEDANCE, wavenumber};
use crate::physics::receiving::pattern::{Extent, Pattern};
use crate::physics::receiving::receiver::Receiver;
use crate::physics::receiving::wave::{Angles, Waves};

/// E₀ = √(QP/(ωε₀V)), the rms total field in V/m that a net input `power` keeps up \[3.6\].
pub fn field_from_power(power: f64, quality_factor: f64, volume: f64, frequency: f64) -> f64 {
    (quality_factor * power * WAVE_IMPEDANCE / (wavenumber(frequency) * volume)).sqrt()
}

/// The number of a cavity's modes below `frequency`, by Weyl's law 8πV/(3λ³).
pub fn modes_below(frequency: f64, volume: f64) -> f64 {
    let per_metre = frequency / SPEED_OF_LIGHT;
    8.0 * PI / 3.0 * volume * per_metre * per_metre * per_metre
}

/// The expected maximum of one component's magnitude over so many stirrer `positions`, divided by E₀.
/// Each component carries a third of E₀².
pub fn max_component_over_rms(positions: u32) -> f64 {
    expected_maximum(1, positions) / 3f64.sqrt()
}

/// The expected maximum of the whole field's magnitude over so many stirrer `positions`, divided by E₀.
pub fn max_total_over_rms(positions: u32) -> f64 {
    expected_maximum(3, positions)
}

fn expected_maximum(components: u32, positions: u32) -> f64 {
    Gaussian { components, squared: false }.over(StirrerStatistic::Maximum, positions).mean()
}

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
}

impl Pattern for FieldProbe {
    /// The component of e·exp(−jkz cosθ), for e = θ̂ and for e = φ̂.
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        vectorized!(zero => for (waves, responses) in waves.iter().zip(responses) {
            let wave = Angles::load(zero, waves);
            let delay = turn(wave.theta.re * -self.kz);
            let [theta_hat, phi_hat] = wave.polarisations();
            // ηH = k̂ × E turns θ̂ into φ̂ and φ̂ into −θ̂.
            let first = if self.magnetic { phi_hat[self.axis] } else { theta_hat[self.axis] };
            let second = if self.magnetic { -theta_hat[self.axis] } else { phi_hat[self.axis] };
            *responses = [delay.scaled(first).block(), delay.scaled(second).block()];
        });
    }

    fn extent(&self) -> Extent {
        Extent { whole: 0.0, across: 0.0, mirrored: true }
    }
}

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

    /// The uniformity of the x, y and z component alone; `None` if the probes give only the total field.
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
