//! A transient at one resolution.

use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use super::curve::TimeCurve;
use super::impulses::Impulses;
use super::setup::{Resolution, TransientSetup};
use super::spectra::Spectra;
use crate::cable::PortedCable;
use crate::data::notation::engineering;
use crate::evaluate::control::RunError;
use crate::numerics::convolution::add_convolution;
use crate::physics::nonlinear::JunctionFault;
use crate::physics::transient::{ImpulseResponse, MarchFault, march};
use crate::scenario::Problem;

/// A curve is noise below this share of what the drive could give it at most, or of the level itself.
const NOISE_OF_GAIN: f64 = 1e-4;
const NOISE_OF_LEVEL: f64 = 1e-10;

pub struct Simulated {
    pub quantity: TimeCurve,
    /// If its energy is wanted.
    pub power: Option<TimeCurve>,
    /// How far each reading gets from its rest, but no less than its noise.
    pub swings_of_readings: Vec<f64>,
    /// How far a reading or a port could drift in what is left out of a burst, as a share of its swing.
    pub drift: f64,
    pub has_died_away: bool,
    /// It is an error unless a finer resolution stays on the curve.
    pub past_curve: Option<Problem>,
}

/// A result, or why there is none at this resolution.
pub type Attempt = Result<Rc<Simulated>, Problem>;

#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    pub setup: &'a TransientSetup<'a>,
    /// Each reading at the operating point.
    pub rests: &'a [f64],
    pub wants_energy: bool,
    pub stop: &'a AtomicBool,
}

impl Simulation<'_> {
    pub fn steps(&self, step: f64) -> usize {
        (self.setup.timing.duration / step) as usize + 6
    }

    pub fn run(&self, spectra: &mut Spectra, resolution: Resolution) -> Result<Attempt, RunError> {
        let step = resolution.step;
        let impulses = match Impulses::new(spectra, resolution, self.setup.timing, self.steps(step), self.stop) {
            Ok(impulses) => impulses,
            Err(RunError::Input(mut problems)) => return Ok(Err(problems.swap_remove(0))),
            Err(other) => return Err(other),
        };
        let ported = &spectra.ported;
        let ports = ported.network.port_count();
        let (of_ports, of_readings) = impulses.rows.split_at(ports);
        let samples = 0..self.steps(step) + impulses.rows[0][0].lead;
        let waveform: Vec<f64> = samples.map(|now| self.setup.waveform.at(now as f64 * step)).collect();
        let driven: Vec<Vec<f64>> = of_ports.iter().map(|row| driven_by(&row[ports], &waveform)).collect();
        let admittances: Vec<Vec<Vec<f64>>> =
            of_ports.iter().map(|row| row[..ports].iter().map(ImpulseResponse::causal).collect()).collect();
        let marched = match march(&ported.network, &admittances, &driven, step, self.stop) {
            Ok(marched) => marched,
            Err(MarchFault::Stopped) => return Err(RunError::Stopped),
            Err(MarchFault::Singular) => return Ok(Err(ported.singular())),
            Err(MarchFault::AtStep(now, fault)) => return Ok(Err(self.explain(ported, fault, now as f64 * step))),
        };
        let readings: Vec<Vec<f64>> = of_readings.iter().map(|row| reading(row, &waveform, &marched.emfs)).collect();
        if !readings.iter().flatten().all(|value| value.abs() < 1e100) {
            return Ok(Err(ported.singular()));
        }

        let noise = |reading: usize| {
            NOISE_OF_GAIN * impulses.gains_of_drive[ports + reading] + NOISE_OF_LEVEL * self.setup.level
        };
        let signal = &self.setup.signal;
        let start = self.setup.timing.start;
        let nodes = 0..self.steps(step);
        let quantity = TimeCurve {
            start,
            step,
            values: nodes.clone().map(|now| signal.value(|it| self.rests[it] + readings[it][now])).collect(),
            rest: signal.value(|it| self.rests[it]),
            noise: signal.value(noise),
        };
        let power = self.wants_energy.then(|| TimeCurve {
            start,
            step,
            values: nodes.map(|now| signal.power(|it| self.rests[it] + readings[it][now])).collect(),
            rest: signal.power(|it| self.rests[it]),
            noise: signal.power(noise),
        });
        let past_curve = marched.past_curve.map(|(now, fault)| self.explain(ported, fault, now as f64 * step));
        let swing_of = |signal: &[f64], noise: f64| signal.iter().fold(noise, |swing, value| value.abs().max(swing));
        let swings_of_readings: Vec<f64> = (0..readings.len()).map(|it| swing_of(&readings[it], noise(it))).collect();
        // A probe need not show a capacitor that is still charging, but the ports do.
        let of_ports = marched.emfs.iter().map(|emf| (emf, swing_of(emf, NOISE_OF_LEVEL * self.setup.level)));
        let signals = readings.iter().zip(swings_of_readings.iter().copied()).chain(of_ports);
        let drift =
            signals.map(|(signal, swing)| self.setup.repetition.drift(signal, step) / swing).fold(0.0, f64::max);
        let has_died_away = impulses.has_died_away;
        Ok(Ok(Rc::new(Simulated { quantity, power, swings_of_readings, drift, has_died_away, past_curve })))
    }

    fn explain(&self, ported: &PortedCable, fault: JunctionFault, since_start: f64) -> Problem {
        ported.explain(fault, &format!("at {}", engineering(self.setup.timing.start + since_start, "s", 3)))
    }
}

/// What the drive alone gives at each step. The `waveform` reaches further by the lead of the response.
fn driven_by(response: &ImpulseResponse, waveform: &[f64]) -> Vec<f64> {
    let mut driven = vec![0.0; waveform.len() - response.lead];
    add_convolution(&response.taps, waveform, response.lead, &mut driven);
    // The wave has only just arrived, so anything at the first step would be an artefact of the band's end.
    driven[0] = 0.0;
    driven
}

/// The `row` holds a reading's responses to the ports, and then that to the drive.
fn reading(row: &[ImpulseResponse], waveform: &[f64], emfs: &[Vec<f64>]) -> Vec<f64> {
    let mut reading = driven_by(&row[emfs.len()], waveform);
    for (response, emf) in row.iter().zip(emfs) {
        add_convolution(&response.causal(), emf, 0, &mut reading);
    }
    reading
}
