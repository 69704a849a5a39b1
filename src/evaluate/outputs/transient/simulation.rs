//! A transient at one resolution.

use std::sync::atomic::AtomicBool;

use super::curve::TimeCurve;
use super::setup::TransientSetup;
use super::spectra::Spectra;
use crate::cable::{PortResponses, PortedCable};
use crate::data::notation::engineering;
use crate::evaluate::control::RunError;
use crate::numerics::convolution::add_convolution;
use crate::physics::nonlinear::JunctionFault;
use crate::physics::transient::{ImpulseResponse, MarchFault, Passband, Rolloff, march};
use crate::scenario::Problem;

/// The steep rolloff serves between the ports if it puts less than this share of a response before 0.
const HARMLESS_PRECURSOR: f64 = 1e-4;

/// A curve is noise below this share of what the drive could give it at most, or of the level itself.
const NOISE_OF_GAIN: f64 = 1e-4;
const NOISE_OF_LEVEL: f64 = 1e-10;

#[derive(Clone, Copy)]
pub struct Resolution {
    pub step: f64,
    /// The steps in one window, which are a power of two.
    pub taps: usize,
    /// The highest frequency at which the cable is solved.
    pub band: f64,
}

impl Resolution {
    pub fn window(self) -> f64 {
        self.step * self.taps as f64
    }

    /// The band that a step can make use of.
    pub fn full_band(step: f64) -> f64 {
        Passband::REACH / (2.0 * step)
    }

    pub fn with_twice_the_step(self) -> Self {
        Self { step: 2.0 * self.step, taps: self.taps / 2, band: self.band.min(Self::full_band(2.0 * self.step)) }
    }

    /// The passband's edge as a multiple of 1/T.
    fn edge(self) -> f64 {
        self.taps as f64 / 2.0 * (self.band / Self::full_band(self.step))
    }
}

/// Whether the impulse responses are taken as they come, or changed to show what their wrapping round does.
#[derive(Clone, Copy, PartialEq)]
pub enum Tails {
    Kept,
    Removed,
}

pub struct Simulated {
    pub quantity: TimeCurve,
    /// If its energy is wanted.
    pub power: Option<TimeCurve>,
    pub has_died_away: bool,
    /// It is an error unless a finer resolution stays on the curve.
    pub past_curve: Option<Problem>,
}

/// A result, or why there is none at this resolution.
pub type Attempt = Result<Simulated, Problem>;

/// The impulse responses of one row of [`PortResponses`].
struct RowOfImpulses {
    of_ports: Vec<ImpulseResponse>,
    of_drive: ImpulseResponse,
}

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

    pub fn run(&self, spectra: &mut Spectra, resolution: Resolution, tails: Tails) -> Result<Attempt, RunError> {
        let bins = match spectra.up_to(Passband::frequencies(resolution.edge()), resolution.window(), self.stop) {
            Ok(bins) => bins,
            Err(RunError::Input(mut problems)) => return Ok(Err(problems.swap_remove(0))),
            Err(other) => return Err(other),
        };
        if !bins.iter().flat_map(|bin| &bin.entries).all(|entry| entry.is_finite()) {
            return Ok(Err(spectra.ported.singular()));
        }
        let mut rows = impulse_responses(bins, resolution);
        let has_died_away =
            rows.iter().all(|row| row.of_ports.iter().chain([&row.of_drive]).all(ImpulseResponse::has_died_away));
        if tails == Tails::Removed {
            for row in &mut rows {
                row.of_ports.iter_mut().chain([&mut row.of_drive]).for_each(ImpulseResponse::remove_tail);
            }
        }

        let ported = &spectra.ported;
        let step = resolution.step;
        let (of_ports, of_readings) = rows.split_at(ported.network.port_count());
        let lead = rows[0].of_drive.lead();
        let waveform: Vec<f64> =
            (0..self.steps(step) + lead).map(|now| self.setup.waveform.at(now as f64 * step)).collect();
        let driven: Vec<Vec<f64>> = of_ports.iter().map(|row| row.driven(&waveform)).collect();
        let admittances: Vec<Vec<Vec<f64>>> =
            of_ports.iter().map(|row| row.of_ports.iter().map(ImpulseResponse::causal).collect()).collect();
        let marched = match march(&ported.network, &admittances, &driven, step, self.stop) {
            Ok(marched) => marched,
            Err(MarchFault::Stopped) => return Err(RunError::Stopped),
            Err(MarchFault::Singular) => return Ok(Err(ported.singular())),
            Err(MarchFault::AtStep(now, fault)) => return Ok(Err(self.explain(ported, fault, now as f64 * step))),
        };
        let readings: Vec<Vec<f64>> = of_readings.iter().map(|row| row.reading(&waveform, &marched.emfs)).collect();
        if !readings.iter().flatten().all(|value| value.abs() < 1e100) {
            return Ok(Err(ported.singular()));
        }

        let noise =
            |reading: usize| NOISE_OF_GAIN * of_readings[reading].of_drive.gain() + NOISE_OF_LEVEL * self.setup.level;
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
        Ok(Ok(Simulated { quantity, power, has_died_away, past_curve }))
    }

    fn explain(&self, ported: &PortedCable, fault: JunctionFault, since_start: f64) -> Problem {
        ported.explain(fault, &format!("at {}", engineering(self.setup.timing.start + since_start, "s", 3)))
    }
}

/// All responses to the ports have the same rolloff, since a clamped voltage is the small difference of two of them.
fn impulse_responses(bins: &[PortResponses], resolution: Resolution) -> Vec<RowOfImpulses> {
    let ports = bins[0].ports;
    let of_ports = |passband: &Passband, row: usize| -> Vec<ImpulseResponse> {
        (0..ports).map(|column| passband.impulse_response(|bin| bins[bin].get(row, column))).collect()
    };
    let steep = Passband::new(resolution.taps, resolution.edge(), Rolloff::Steep);
    let mut rows = Vec::new();
    for row in 0..bins[0].entries.len() / (ports + 1) {
        let of_drive = steep.impulse_response(|bin| bins[bin].get(row, ports));
        rows.push(RowOfImpulses { of_ports: of_ports(&steep, row), of_drive });
    }
    let begins_at_once = |row: &RowOfImpulses| {
        let [before_zero, whole] = [ImpulseResponse::gain_before_zero, ImpulseResponse::gain]
            .map(|gain| row.of_ports.iter().map(gain).sum::<f64>());
        before_zero > HARMLESS_PRECURSOR * whole
    };
    if rows[..ports].iter().any(begins_at_once) {
        let gentle = Passband::new(resolution.taps, resolution.edge(), Rolloff::Gentle);
        for (index, row) in rows.iter_mut().enumerate() {
            row.of_ports = of_ports(&gentle, index);
        }
    }
    rows
}

impl RowOfImpulses {
    /// What the drive alone gives at each step. The `waveform` reaches further by the lead of the response.
    fn driven(&self, waveform: &[f64]) -> Vec<f64> {
        let lead = self.of_drive.lead();
        let mut driven = vec![0.0; waveform.len() - lead];
        add_convolution(&self.of_drive.with_lead(), waveform, lead, &mut driven);
        // The wave has only just arrived, so anything at the first step would be an artefact of the band's end.
        driven[0] = 0.0;
        driven
    }

    fn reading(&self, waveform: &[f64], emfs: &[Vec<f64>]) -> Vec<f64> {
        let mut reading = self.driven(waveform);
        for (impulse, emf) in self.of_ports.iter().zip(emfs) {
            add_convolution(&impulse.causal(), emf, 0, &mut reading);
        }
        reading
    }
}
