//! Chooses a transient's resolution, and estimates the error that remains.
//!
//! Each part of the error is the change that a second simulation shows: with twice the step, without the tails of the
//! impulse responses, with half the band where that is limited, and with half as many segments in full wave. One more
//! part is what the steps pass over in a recorded waveform. The largest part is reduced until their sum is small, or
//! until that cannot be afforded.

use std::rc::Rc;

use super::curve::{Comparison, Discrepancy, Edges};
use super::hidden_details::HiddenDetails;
use super::setup::{Layers, MOST_TAPS, MOST_TAPS_TOGETHER, Resolution, TransientSetup, cost_of_band};
use super::simulation::{Attempt, Simulated, Simulation};
use super::spectra::Spectra;
use crate::cable::{Cable, PortedCable, Variation, highest_solvable};
use crate::evaluate::control::RunError;
use crate::evaluate::table::ErrorCause;
use crate::scenario::model::TimeSpan;

/// The error that is aimed at, as a share of the peak. Full wave has a larger error of its own, and costs far more.
const GOAL: f64 = 2e-3;
const GOAL_IN_FULL_WAVE: f64 = 1e-2;

/// Nanoseconds of one core: for the frequencies of the first band, and for those of any band at most.
const FIRST_BAND_WORK: f64 = 3e7;
pub const MOST_BAND_WORK: f64 = 1e10;

/// After so many nanoseconds the goal is this many times wider, and the steep edges of a clamp may be early or late.
const MUCH_WORK: f64 = 1e9;
const WIDER_GOAL: f64 = 2.0;
/// After so many, nothing more is refined.
const MOST_WORK: f64 = 5e9;
/// A window that is too short lets a long march gain energy. An error from that of more than this share is worth more work.
const RUNAWAY: f64 = 0.05;
const MOST_WORK_FOR_WINDOWS: f64 = 1.5e10;

/// The step is not refined beyond so many steps, unless the span needs nearly that many from the start.
const USUAL_MOST_STEPS: usize = 1 << 20;
/// The steps of all impulse responses together, which bounds the time.
const MOST_STEPS_TOGETHER: usize = 1 << 26;

/// How often a window is doubled before all loads become ports, and how often at most.
const DOUBLINGS_BEFORE_DAMPING: u32 = 4;
const MOST_DOUBLINGS: u32 = 8;

/// So many simulations are kept, since the next comparisons need them again.
const KEPT_SIMULATIONS: usize = 3;

pub struct Solved {
    pub simulated: Rc<Simulated>,
    /// As a share of the peak.
    pub error: f64,
    pub cause: ErrorCause,
    /// When the error of that cause is largest.
    pub error_time: f64,
    /// By how much a steep edge may be early or late, beyond that error.
    pub edge_shift: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Ports {
    /// Only the nonlinear loads. All others stay in frequency, where they are exact.
    AroundJunctions,
    /// So many that the cable does not ring.
    Damping,
}

struct ErrorPart {
    cause: ErrorCause,
    discrepancy: Discrepancy,
}

pub struct Refinement<'a> {
    simulation: Simulation<'a>,
    setup: &'a TransientSetup<'a>,
    comparison: Comparison<'a>,
    goal: f64,
    ports: Ports,
    spectra: Spectra<'a>,
    resolution: Resolution,
    details: HiddenDetails,
    /// The coarsest step that shows all that matters of the waveform, as far as that is known.
    step_of_waveform: f64,
    /// The top layer's doublings before any ringing has been seen.
    first_doublings: u32,
    kept: Vec<(Resolution, Attempt)>,
    /// An estimate of the nanoseconds that the steps have taken.
    work: f64,
}

impl<'a> Refinement<'a> {
    pub fn new(simulation: Simulation<'a>, comparison: Comparison<'a>) -> Self {
        let setup = simulation.setup;
        let band = setup.least_band();
        let spectra = Spectra::new(setup, PortedCable::around_junctions(&setup.cable));
        let resolution = Resolution { step: setup.timing.first_step, band, doublings: [0; 2], without_tails: None };
        let mut refinement = Self {
            details: HiddenDetails::new(setup, &spectra, resolution, comparison.span[1]),
            step_of_waveform: resolution.step,
            simulation,
            setup,
            comparison,
            goal: if setup.cable.accuracy(setup.waveform.bandwidth()).has_segments() {
                GOAL_IN_FULL_WAVE
            } else {
                GOAL
            },
            ports: Ports::AroundJunctions,
            spectra,
            resolution,
            first_doublings: 0,
            kept: Vec::new(),
            work: 0.0,
        };
        // Measured data may hide an echo of any delay, which would wrap round unseen.
        while setup.has_measured_data()
            && refinement.top_window(refinement.resolution) < setup.timing.duration
            && refinement.double_window(0)
        {
            refinement.first_doublings += 1;
        }
        while refinement.widen_band(FIRST_BAND_WORK) {}
        refinement
    }

    /// That of its first and cheapest simulation; 0 if that fails.
    pub fn first_drift(&mut self) -> Result<f64, RunError> {
        Ok(self.run(self.resolution)?.map_or(0.0, |simulated| simulated.drift))
    }

    pub fn solve(mut self) -> Result<Solved, RunError> {
        loop {
            let simulated = match self.run(self.resolution)? {
                Ok(simulated) => simulated,
                // A response that has wrapped round can give energy, which no Newton's method survives.
                Err(_) if self.work < MOST_WORK && (self.damp() || self.halve_step()) => continue,
                Err(problem) => return Err(problem.into()),
            };
            let mut parts = self.error_parts(&simulated)?;
            parts.sort_by(|a, b| b.discrepancy.size.total_cmp(&a.discrepancy.size));
            let is_strict = self.comparison.edges == Edges::Strict;
            if sum_of(&parts) <= self.goal {
                return self.finish(simulated, parts);
            }
            let most_work = if parts[0].cause == ErrorCause::Ringing && parts[0].discrepancy.size > RUNAWAY {
                MOST_WORK_FOR_WINDOWS
            } else {
                MOST_WORK
            };
            if is_strict && self.work + self.spectra.work > MUCH_WORK {
                self.relax();
            } else if self.work > most_work || !self.improve(&simulated, &parts)? {
                if !is_strict {
                    return self.finish(simulated, parts);
                }
                self.relax();
            }
        }
    }

    fn relax(&mut self) {
        self.goal *= WIDER_GOAL;
        self.comparison.edges =
            if self.spectra.ported.network.junctions.is_empty() { Edges::Linear } else { Edges::MayShift };
    }

    fn error_parts(&mut self, simulated: &Simulated) -> Result<Vec<ErrorPart>, RunError> {
        let own = self.resolution;
        let mut others = vec![(ErrorCause::Step, Resolution { step: 2.0 * own.step, ..own })];
        if !simulated.has_died_away {
            others.push((ErrorCause::Ringing, Resolution { without_tails: Some(Layers::All), ..own }));
        }
        if own.is_band_limited() {
            others.push((ErrorCause::Band, Resolution { band: own.band / 2.0, ..own }));
        }
        let mut parts = Vec::new();
        for (cause, resolution) in others {
            let other = self.run(resolution)?;
            parts.push(ErrorPart { cause, discrepancy: self.comparison.discrepancy(simulated, &other) });
        }
        let hidden = self.details.discrepancy(simulated, own);
        parts.extend(hidden.map(|discrepancy| ErrorPart { cause: ErrorCause::Detail, discrepancy }));
        Ok(parts)
    }

    /// Reduces the largest of the falling `parts` that can be reduced, unless it is small beside one that cannot.
    fn improve(&mut self, simulated: &Simulated, parts: &[ErrorPart]) -> Result<bool, RunError> {
        for part in parts.iter().filter(|part| part.discrepancy.size > parts[0].discrepancy.size / 4.0) {
            let has_improved = match part.cause {
                ErrorCause::Ringing => self.quiet_ringing(simulated, part.discrepancy)?,
                ErrorCause::Band => self.widen_band(MOST_BAND_WORK),
                ErrorCause::Detail => self.show_finer_details(simulated, part.discrepancy),
                _ => self.halve_step(),
            };
            if has_improved {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn finish(mut self, simulated: Rc<Simulated>, mut parts: Vec<ErrorPart>) -> Result<Solved, RunError> {
        if let Some(problem) = &simulated.past_curve {
            return Err(problem.clone().into());
        }
        if let Some(cable) = self.setup.cable.varied(Variation::Coarser) {
            self.use_ports(self.ports, self.ported(&cable, self.ports));
            let coarser = self.run(self.resolution)?;
            let discrepancy = self.comparison.discrepancy(&simulated, &coarser);
            let index = parts.partition_point(|part| part.discrepancy.size >= discrepancy.size);
            parts.insert(index, ErrorPart { cause: ErrorCause::Mesh, discrepancy });
        }
        Ok(Solved {
            simulated,
            error: sum_of(&parts),
            cause: parts[0].cause,
            error_time: parts[0].discrepancy.time,
            edge_shift: self.comparison.allowed_shift(),
        })
    }

    fn run(&mut self, resolution: Resolution) -> Result<Attempt, RunError> {
        // A band beyond what the step can use makes no difference.
        let resolution = Resolution { band: resolution.highest_frequency(), ..resolution };
        let attempt = match self.kept.iter().position(|(known, _)| *known == resolution) {
            Some(index) => self.kept.remove(index).1,
            None => {
                let attempt = self.simulation.run(&mut self.spectra, resolution)?;
                self.work += self.work_of_simulation(resolution, attempt.as_ref().is_ok_and(|it| it.has_died_away));
                attempt
            }
        };
        self.kept.truncate(KEPT_SIMULATIONS);
        self.kept.insert(0, (resolution, attempt.clone()));
        Ok(attempt)
    }

    fn ported(&self, cable: &Cable, ports: Ports) -> PortedCable {
        match ports {
            Ports::AroundJunctions => PortedCable::around_junctions(cable),
            Ports::Damping => PortedCable::damped(cable, self.setup.waveform.bandwidth()),
        }
    }

    fn use_ports(&mut self, ports: Ports, ported: PortedCable) {
        self.ports = ports;
        self.work += self.spectra.work;
        self.spectra = Spectra::new(self.setup, ported);
        self.kept.clear();
    }

    fn responses(&self, ported: &PortedCable) -> usize {
        let ports = ported.network.port_count();
        (ports + 1) * (ports + self.setup.signal.readings.len())
    }

    fn top_window(&self, resolution: Resolution) -> f64 {
        resolution.layer(self.setup.timing, 0).window
    }

    fn work_of_simulation(&self, resolution: Resolution, has_died_away: bool) -> f64 {
        const STEP_OF_JUNCTION: f64 = 200.0;
        const TAP: f64 = 60.0;
        let (step_of_response, lower_layers) = if has_died_away { (20.0, 0.0) } else { (120.0, 8e5) };
        let steps = self.simulation.steps(resolution.step) as f64;
        let taps = resolution.layer(self.setup.timing, 0).samples as f64;
        let of_response =
            steps * step_of_response + taps * TAP + lower_layers * f64::from(1 << resolution.doublings[1]);
        let junctions = self.spectra.ported.network.junctions.len() as f64;
        self.responses(&self.spectra.ported) as f64 * of_response + junctions * steps * STEP_OF_JUNCTION
    }

    fn work_of_band(&self, resolution: Resolution) -> f64 {
        let lower = resolution.layer(self.setup.timing, 1);
        let of_layer = |band: f64, window: f64| {
            cost_of_band(&self.setup.cable, &self.setup.probe, band.min(resolution.band), window)
        };
        of_layer(resolution.band, self.top_window(resolution))
            + of_layer(2.0 * resolution.handover(self.setup.timing, 0), lower.window)
    }

    fn fits(&self, ported: &PortedCable, resolution: Resolution) -> bool {
        let responses = self.responses(ported);
        let samples = [0, 1].map(|depth| resolution.layer(self.setup.timing, depth).samples);
        let first_steps = self.simulation.steps(self.step_of_waveform);
        let most_steps =
            (8 * first_steps).clamp(USUAL_MOST_STEPS, TimeSpan::MOST_STEPS).min(MOST_STEPS_TOGETHER / responses);
        samples.iter().all(|&samples| samples <= MOST_TAPS.min(MOST_TAPS_TOGETHER / responses))
            && (resolution.step >= self.resolution.step || self.simulation.steps(resolution.step) <= most_steps)
    }

    /// This and the following give false if the change cannot be afforded.
    fn change_to(&mut self, resolution: Resolution) -> bool {
        let fits = self.fits(&self.spectra.ported, resolution);
        if fits {
            self.resolution = resolution;
        }
        fits
    }

    fn halve_step(&mut self) -> bool {
        self.change_to(Resolution { step: self.resolution.step / 2.0, ..self.resolution })
    }

    fn widen_band(&mut self, most_work: f64) -> bool {
        let own = self.resolution;
        let band = highest_solvable(own.band, 2.0 * own.band, |frequency| self.setup.is_solvable(frequency));
        let wider = Resolution { band, ..own };
        band > 1.1 * own.band && self.work_of_band(wider) <= most_work && self.change_to(wider)
    }

    fn show_finer_details(&mut self, simulated: &Simulated, hidden: Discrepancy) -> bool {
        let step = self.setup.timing.duration / TimeSpan::MOST_STEPS as f64;
        let finest = Resolution { step, band: Resolution::full_band(step), ..self.resolution };
        // It is not worth millions of steps to pass over the same feature again.
        if self.details.discrepancy(simulated, finest).is_some_and(|left| left.size >= hidden.size) {
            return false;
        }
        self.comparison.shift = self.comparison.shift.min(self.resolution.step);
        if self.resolution.is_band_limited() {
            return self.widen_band(MOST_BAND_WORK);
        }
        self.step_of_waveform = self.resolution.step / 2.0;
        self.halve_step()
    }

    /// Of the top layer at `which` = 0, and of the lower ones at 1.
    fn double_window(&mut self, which: usize) -> bool {
        let mut longer = self.resolution;
        longer.doublings[which] += 1;
        let used = Resolution { band: longer.highest_frequency(), ..longer };
        longer.doublings[which] <= MOST_DOUBLINGS && self.work_of_band(used) <= MOST_BAND_WORK && self.change_to(longer)
    }

    fn damp(&mut self) -> bool {
        if self.ports == Ports::Damping {
            return false;
        }
        let damped = self.ported(&self.setup.cable, Ports::Damping);
        let anew = Resolution { doublings: [self.first_doublings, 0], ..self.resolution };
        let has_more_ports = damped.network.port_count() > self.spectra.ported.network.port_count();
        let is_possible = has_more_ports
            && self.fits(&damped, Resolution { step: self.setup.timing.first_step / 4.0, ..anew })
            && self.fits(&damped, anew);
        if is_possible {
            self.use_ports(Ports::Damping, damped);
            self.resolution = anew;
        }
        is_possible
    }

    fn quiet_ringing(&mut self, simulated: &Simulated, of_all: Discrepancy) -> Result<bool, RunError> {
        let without_top = self.run(Resolution { without_tails: Some(Layers::Top), ..self.resolution })?;
        let which = usize::from(self.comparison.discrepancy(simulated, &without_top).size < of_all.size / 2.0);
        let has_tried_enough = self.resolution.doublings[which] >= self.first_doublings + DOUBLINGS_BEFORE_DAMPING;
        // A longer window is tried before more ports, unless it has been doubled often enough without success.
        if has_tried_enough && self.damp() {
            return Ok(true);
        }
        if self.double_window(which) {
            return Ok(true);
        }
        Ok(self.damp())
    }
}

fn sum_of(parts: &[ErrorPart]) -> f64 {
    parts.iter().map(|part| part.discrepancy.size).sum()
}
