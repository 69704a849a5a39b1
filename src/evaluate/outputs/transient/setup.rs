//! One probe of a transient as the solver needs it, the frequencies at which its cable can be asked, and how finely it is
//! solved: its step, its band, and the windows of its layers.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::repetition::Repetition;
use crate::cable::{BuiltLine, Cable, Drive, Probe, highest_solvable};
use crate::evaluate::outputs::common::observer::Signal;
use crate::physics::receiving::currents::Field;
use crate::physics::transient::{Layer, Passband, Waveform};
use crate::physics::{SPEED_OF_LIGHT, Termination};
use crate::scenario::model::Load;

#[derive(Clone)]
pub struct TransientSetup<'a> {
    pub line: &'a BuiltLine,
    /// With [`causal`] loads.
    pub cable: Arc<Cable>,
    pub probe: Probe<'a>,
    pub signal: Signal<'a>,
    pub drive: Drive<'a>,
    /// A clamp's own impedance as the scenario gives it.
    pub clamp_load: Option<&'a Load>,
    /// What the waveform is multiplied by: in V/m, in V, or for a clamp in A.
    pub level: f64,
    /// The emf per ampere of a clamp without an impedance of its own; `None` for any other drive.
    pub fixture: Option<f64>,
    pub waveform: &'a Waveform,
    pub timing: Timing,
    /// What has been left out of a burst to give that waveform.
    pub repetition: Repetition,
}

/// The times that follow from a cable and a waveform alone.
#[derive(Clone, Copy)]
pub struct Timing {
    /// When the wave first touches the cable. Nothing happens before.
    pub start: f64,
    /// From then to the last row.
    pub duration: f64,
    /// About how long a wave takes along the cable. On a uniform line it is exact.
    pub transit: f64,
    /// A power of two times the transit, so that a uniform line delays by whole steps.
    pub first_step: f64,
}

impl Timing {
    /// The least number of steps from the start to the last row.
    const LEAST_STEPS: f64 = 64.0;

    pub fn new(cable: &Cable, field: Option<&dyn Field>, waveform: &Waveform, [from, to]: [f64; 2]) -> Self {
        let start = field.map_or(0.0, |field| field.delay_to(&cable.geometry.corners) / SPEED_OF_LIGHT);
        let transit = cable.geometry.longest_electrical_length.max(cable.geometry.extent) / SPEED_OF_LIGHT;
        let duration = (to - start).max(Self::LEAST_STEPS * waveform.resolving_step().min(to - from));
        let longest_step = waveform.resolving_step().min(duration / Self::LEAST_STEPS);
        Self { start, duration, transit, first_step: step_up_to(longest_step, transit) }
    }

    /// With steps of which a whole number makes a `period`, so that what repeats in time repeats in the samples too.
    /// The `longest` of them is the period over a power of two.
    pub fn in_step_with(self, period: f64, longest: f64) -> Self {
        // A window must still hold a power of two of steps.
        let transit = period * libm::exp2(libm::log2(self.transit / period).ceil());
        Self { transit, first_step: longest, ..self }
    }

    /// For a close look at so short a `duration` after the start.
    pub fn shortened_to(self, duration: f64) -> Self {
        Self { duration, first_step: step_up_to(duration / Self::LEAST_STEPS, self.transit), ..self }
    }
}

fn step_up_to(longest: f64, transit: f64) -> f64 {
    transit * libm::exp2(libm::log2(longest / transit).floor())
}

impl TransientSetup<'_> {
    pub fn is_solvable(&self, frequency: f64) -> bool {
        is_solvable(self.line, &self.cable, self.clamp_load, frequency)
    }

    pub fn has_measured_data(&self) -> bool {
        self.line.has_measured_loads()
            || self.cable.has_measured_data()
            || self.clamp_load.is_some_and(Load::is_measured)
    }

    /// The least band that shows the waveform well, as far as the cable allows.
    pub fn least_band(&self) -> f64 {
        const OVER_BANDWIDTH: f64 = 8.0;
        let bandwidth = self.waveform.bandwidth();
        highest_solvable(bandwidth, OVER_BANDWIDTH * bandwidth, |frequency| self.is_solvable(frequency))
    }
}

pub fn is_solvable(line: &BuiltLine, cable: &Cable, clamp_load: Option<&Load>, frequency: f64) -> bool {
    line.is_solvable(cable, frequency) && clamp_load.is_none_or(|load| load.check(frequency).is_ok())
}

/// In nanoseconds of one core.
pub fn cost_of_frequency(cable: &Cable, probe: &Probe, frequency: f64) -> f64 {
    let cost = cable.cost(frequency, probe);
    cost.solve + 2.0 * (cost.receiver + 8.0 * cost.wave)
}

/// The nanoseconds for all frequencies of a `window` up to the end of a `band`.
pub fn cost_of_band(cable: &Cable, probe: &Probe, band: f64, window: f64) -> f64 {
    // Gauss's rule of two points is exact for the cubic cost of a full-wave line.
    let [low, high] = [0.211, 0.789].map(|share| cost_of_frequency(cable, probe, share * band));
    band * window * (low + high) / 2.0
}

/// The cable with each of its loads made [`causal`].
pub fn with_causal_loads(cable: &Cable, frequency: f64) -> Arc<Cable> {
    cable.with_loads(cable.loads().iter().map(|load| causal(&load.termination, frequency, load.reference)))
}

/// The load without what has no meaning in time. A constant reactance becomes the L or C that has it at `frequency`,
/// and a multiple of Zc that of the resistance `zc`.
pub fn causal(load: &Termination, frequency: f64, zc: f64) -> Termination {
    load.with_parts(&mut |part| match part {
        Termination::Relative(multiple) => Termination::resistor(multiple * zc),
        Termination::Impedance(impedance) if impedance.im != 0.0 => {
            let reactance = match impedance.im > 0.0 {
                true => Termination::Inductor(impedance.im / (TAU * frequency)),
                false => Termination::Capacitor(-1.0 / (TAU * frequency * impedance.im)),
            };
            Termination::Series(vec![Termination::resistor(impedance.re), reactance])
        }
        other => other.clone(),
    })
}

/// A window holds so many transits, so that its guard holds a whole round trip.
pub const TRANSITS_IN_WINDOW: f64 = 8.0;
pub const LEAST_TAPS: usize = 128;
pub const MOST_TAPS: usize = 1 << 20;

/// The taps of all impulse responses together, which bounds the memory.
pub const MOST_TAPS_TOGETHER: usize = 1 << 24;

/// Each layer's window over that of the one above.
const LAYER_RATIO: f64 = 8.0;

/// The samples in the window of a lower layer. They are some twenty for each period of its highest frequency.
const SAMPLES_OF_LOWER_LAYER: usize = 8192;

#[derive(Clone, Copy, PartialEq)]
pub struct Resolution {
    pub step: f64,
    /// The cable is solved at no higher frequency, whatever the step.
    pub band: f64,
    /// How often the window of the top layer has been doubled, and how often those of the others.
    pub doublings: [u32; 2],
    /// The layers whose tails are removed, to show what their wrapping round does.
    pub without_tails: Option<Layers>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layers {
    Top,
    All,
}

impl Resolution {
    /// The band that a step can make use of.
    pub fn full_band(step: f64) -> f64 {
        Passband::REACH / (2.0 * step)
    }

    pub fn is_band_limited(self) -> bool {
        self.band < Self::full_band(self.step)
    }

    pub fn highest_frequency(self) -> f64 {
        self.band.min(Self::full_band(self.step))
    }

    /// Whether its step or its band is too coarse to be sure of showing a feature of this `width`.
    pub fn passes_over(self, width: f64) -> bool {
        self.highest_frequency() <= Self::full_band(2.0 * width)
    }

    /// The layer at this `depth` below the top, as the lowest one.
    pub fn layer(self, timing: Timing, depth: u32) -> Layer {
        let shortest = self.shortest_window(timing, depth);
        let doublings = self.doublings[depth.min(1) as usize];
        let steps = ((shortest / self.step).round() as usize).max(1);
        Layer {
            window: shortest * f64::from(1 << doublings),
            samples: if depth == 0 { steps } else { steps.min(SAMPLES_OF_LOWER_LAYER) } << doublings,
            takes_over: depth.checked_sub(1).map(|above| self.handover(timing, above)),
            hands_over: None,
        }
    }

    /// Where the layer at this `depth` hands over to a lower one.
    pub fn handover(self, timing: Timing, depth: u32) -> f64 {
        Layer::handover(self.shortest_window(timing, depth))
    }

    fn shortest_window(self, timing: Timing, depth: u32) -> f64 {
        let of_top = (TRANSITS_IN_WINDOW * timing.transit).max(LEAST_TAPS as f64 * self.step);
        (0..depth).fold(of_top, |window, _| LAYER_RATIO * window)
    }
}
