//! A cable in time under a carrier, for a rectification that must march into its steady state.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::impulses::Impulses;
use super::repetition::Repetition;
use super::setup::{MOST_TAPS_TOGETHER, Resolution, Timing, TransientSetup, causal, cost_of_band, with_causal_loads};
use super::spectra::Spectra;
use crate::cable::{BuiltLine, Cable, Drive, PortedCable, Probe, highest_solvable};
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::observer::Signal;
use crate::physics::transient::{ImpulseResponse, Shape, Waveform};
use crate::scenario::model::{CoupledQuantity, Load};

/// Nanoseconds of one core for the cable's spectra. The band is cut down to that, but to no fewer harmonics than this.
const MOST_BAND_WORK: f64 = 1e9;
const LEAST_HARMONICS: f64 = 4.0;

pub struct CarrierSetup<'a> {
    pub line: &'a BuiltLine,
    pub cable: Arc<Cable>,
    pub probe: Probe<'a>,
    /// Only a clamp's own impedance counts of it.
    pub drive: Drive<'a>,
    pub clamp_load: Option<&'a Load>,
}

/// How finely and how long a march goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pace {
    /// In each period. They are a power of two.
    pub steps: usize,
    pub periods: usize,
}

pub struct CableInTime {
    /// With so many ports that the cable itself rings only briefly.
    pub ported: PortedCable,
    /// The causal impulse responses between those.
    pub admittances: Vec<Vec<Vec<f64>>>,
}

impl CarrierSetup<'_> {
    /// `None` if that is impossible or cannot be afforded.
    pub fn in_time(
        &self,
        frequency: f64,
        Pace { steps, periods }: Pace,
        stop: &AtomicBool,
    ) -> Result<Option<CableInTime>, RunError> {
        let period = 1.0 / frequency;
        let duration = periods as f64 * period;
        let waveform = Waveform::new(Shape::Burst { frequency, duration });
        let cable = with_causal_loads(&self.cable, frequency);
        let timing = Timing::new(&cable, None, &waveform, [0.0, duration]).in_step_with(period, period / steps as f64);
        let clamp_impedance = self.clamp_load.map(|load| causal(&load.termination, frequency, 0.0));
        let drive = match self.drive {
            Drive::Lumped { source, .. } => Drive::Lumped { source, impedance: clamp_impedance.as_ref() },
            Drive::Nothing | Drive::Field(_) => Drive::Nothing,
        };
        let setup = TransientSetup {
            line: self.line,
            cable,
            probe: self.probe,
            signal: Signal { quantity: CoupledQuantity::Voltage, readings: Vec::new() },
            drive,
            clamp_load: self.clamp_load,
            level: 1.0,
            fixture: None,
            waveform: &waveform,
            timing,
            repetition: Repetition::NONE,
        };

        let band = highest_solvable(frequency, Resolution::full_band(timing.first_step), |it| setup.is_solvable(it));
        // One doubling of the window is a margin for lines that the ports do not match well.
        let mut resolution = Resolution { step: timing.first_step, band, doublings: [1, 0], without_tails: None };
        let top = resolution.layer(timing, 0);
        while cost_of_band(&setup.cable, &setup.probe, resolution.band, top.window) > MOST_BAND_WORK {
            resolution.band /= 2.0;
        }
        let mut spectra = Spectra::new(&setup, PortedCable::damped(&setup.cable, frequency));
        let [ports, columns] = spectra.shape();
        if resolution.band < LEAST_HARMONICS * frequency || top.samples * ports * columns > MOST_TAPS_TOGETHER {
            return Ok(None);
        }
        let impulses = match Impulses::new(&mut spectra, resolution, timing, periods * steps, stop) {
            Ok(impulses) => impulses,
            Err(RunError::Input(_)) => return Ok(None),
            Err(other) => return Err(other),
        };
        let of_port = |row: &Vec<ImpulseResponse>| row[..ports].iter().map(ImpulseResponse::causal).collect();
        Ok(Some(CableInTime { admittances: impulses.rows.iter().map(of_port).collect(), ported: spectra.ported }))
    }
}
