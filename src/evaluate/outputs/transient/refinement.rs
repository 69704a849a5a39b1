//! Chooses a transient's step, window and band, and estimates the error that remains.
//!
//! Each part of the error is the change that a second simulation shows: with twice the step, without the tails of the
//! impulse responses, with half the band where that is limited, and with half as many segments in full wave.

use super::curve::Discrepancy;
use super::setup::{MOST_NANOSECONDS, TransientSetup, cost_of_band};
use super::simulation::{Attempt, Resolution, Simulated, Simulation, Tails};
use super::spectra::Spectra;
use crate::cable::{Cable, Method, PortedCable};
use crate::evaluate::control::RunError;
use crate::evaluate::table::ErrorCause;
use crate::scenario::model::TimeSpan;

/// The error that is aimed at, as a share of the peak. Full wave has a larger error of its own, and costs far more.
const GOAL: f64 = 2e-3;
const GOAL_IN_FULL_WAVE: f64 = 5e-3;

/// A window holds so many transits, so that its guard holds a whole round trip.
pub const TRANSITS_IN_WINDOW: f64 = 8.0;
pub const LEAST_TAPS: usize = 256;
pub const MOST_TAPS: usize = 1 << 20;

/// Limits on the memory and the time of one simulation: the taps of all impulse responses, and the steps of all.
const MOST_TAPS_TOGETHER: usize = 1 << 24;
const MOST_STEPS_TOGETHER: usize = 1 << 27;

/// The step is not refined beyond so many steps, unless the span needs nearly that many from the start.
const USUAL_MOST_STEPS: usize = 1 << 20;

/// How often the window is doubled before all loads become ports, and how often at most.
const DOUBLINGS_BEFORE_DAMPING: u32 = 3;
const MOST_DOUBLINGS: u32 = 10;

pub struct Solved {
    pub simulated: Simulated,
    /// As a share of the peak.
    pub error: f64,
    pub cause: ErrorCause,
    /// When the error of that cause is largest.
    pub error_time: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Ports {
    /// Only the nonlinear loads. All others stay in frequency, where they are exact.
    AroundJunctions,
    /// So many that the cable does not ring.
    Damping,
}

pub struct Refinement<'a> {
    simulation: Simulation<'a>,
    setup: &'a TransientSetup<'a>,
    wants_rows: bool,
    goal: f64,
    ports: Ports,
    spectra: Spectra<'a>,
    step: f64,
    /// The window that ringing has called for, and the doublings that led to it.
    least_window: f64,
    doublings: u32,
}

impl<'a> Refinement<'a> {
    pub fn new(simulation: Simulation<'a>, wants_rows: bool) -> Self {
        let setup = simulation.setup;
        let spectra = Spectra::new(setup, PortedCable::around_junctions(&*setup.cable));
        let goal = if setup.cable.method() == Method::FullWave { GOAL_IN_FULL_WAVE } else { GOAL };
        let step = setup.timing.first_step;
        Self {
            simulation,
            setup,
            wants_rows,
            goal,
            ports: Ports::AroundJunctions,
            spectra,
            step,
            least_window: 0.0,
            doublings: 0,
        }
    }

    pub fn solve(mut self) -> Result<Solved, RunError> {
        // Measured data may hide an echo of any delay, which would wrap round unseen.
        while self.setup.has_measured_data()
            && self.resolution().window() < self.setup.timing.duration
            && self.double_window()
        {}
        self.doublings = 0;

        let mut coarser: Option<Attempt> = None;
        loop {
            let resolution = self.resolution();
            let attempt = self.run(resolution, Tails::Kept)?;
            let ringing = match &attempt {
                Ok(simulated) if simulated.has_died_away => Discrepancy::default(),
                Ok(simulated) => {
                    let without_tails = self.run(resolution, Tails::Removed)?;
                    self.discrepancy(simulated, &without_tails)
                }
                // A response that has wrapped round can give energy, which no Newton's method survives.
                Err(_) if self.damp() => continue,
                Err(_) => Discrepancy::default(),
            };
            if ringing.size > self.goal / 4.0 && self.quiet_ringing() {
                coarser = None;
                continue;
            }
            let coarse = match coarser.take() {
                Some(coarse) => coarse,
                None => self.run(resolution.with_twice_the_step(), Tails::Kept)?,
            };
            let of_step = attempt.as_ref().map_or(self.unknown(), |simulated| self.discrepancy(simulated, &coarse));
            if of_step.size > self.goal.max(ringing.size / 4.0) && self.halve_step() {
                coarser = Some(attempt);
                continue;
            }
            return self.finish(attempt?, [(ErrorCause::Step, of_step), (ErrorCause::Ringing, ringing)]);
        }
    }

    fn finish(mut self, mut simulated: Simulated, known: [(ErrorCause, Discrepancy); 2]) -> Result<Solved, RunError> {
        if let Some(problem) = simulated.past_curve.take() {
            return Err(problem.into());
        }
        let resolution = self.resolution();
        let mut errors = Vec::from(known);
        if resolution.band < Resolution::full_band(resolution.step) {
            let narrower = self.run(Resolution { band: resolution.band / 2.0, ..resolution }, Tails::Kept)?;
            errors.push((ErrorCause::Band, self.discrepancy(&simulated, &narrower)));
        }
        if let Some(cable) = self.setup.cable.coarser() {
            self.spectra = Spectra::new(self.setup, self.ported(&*cable, self.ports));
            let coarser = self.run(resolution, Tails::Kept)?;
            errors.push((ErrorCause::Mesh, self.discrepancy(&simulated, &coarser)));
        }
        let error = errors.iter().map(|(_, discrepancy)| discrepancy.size).sum();
        let (cause, largest) =
            errors.into_iter().reduce(|a, b| if b.1.size > a.1.size { b } else { a }).expect("there are two or more");
        Ok(Solved { simulated, error, cause, error_time: largest.time })
    }

    fn run(&mut self, resolution: Resolution, tails: Tails) -> Result<Attempt, RunError> {
        self.simulation.run(&mut self.spectra, resolution, tails)
    }

    fn ported(&self, cable: &dyn Cable, ports: Ports) -> PortedCable {
        match ports {
            Ports::AroundJunctions => PortedCable::around_junctions(cable),
            Ports::Damping => PortedCable::damped(cable, self.setup.waveform.bandwidth()),
        }
    }

    fn taps(&self, step: f64, least_window: f64) -> usize {
        let window = least_window.max(TRANSITS_IN_WINDOW * self.setup.timing.transit);
        ((window / step).round() as usize).max(LEAST_TAPS)
    }

    fn resolution(&self) -> Resolution {
        let taps = self.taps(self.step, self.least_window);
        let band = self.setup.affordable_band(Resolution::full_band(self.step), self.step * taps as f64);
        Resolution { step: self.step, taps, band }
    }

    fn is_affordable(&self, ported: &PortedCable, step: f64, least_window: f64) -> bool {
        let ports = ported.network.port_count();
        let responses = (ports + 1) * (ports + self.setup.signal.readings.len());
        let taps = self.taps(step, least_window);
        let first_steps = self.simulation.steps(self.setup.timing.first_step);
        let most_steps = (8 * first_steps).clamp(USUAL_MOST_STEPS, TimeSpan::MOST_STEPS + 6);
        let steps = self.simulation.steps(step);
        taps <= MOST_TAPS
            && taps * responses <= MOST_TAPS_TOGETHER
            && steps <= most_steps.min(MOST_STEPS_TOGETHER / responses)
    }

    /// These give false if that cannot be afforded.
    fn halve_step(&mut self) -> bool {
        let is_possible = self.is_affordable(&self.spectra.ported, self.step / 2.0, self.least_window);
        self.step /= if is_possible { 2.0 } else { 1.0 };
        is_possible
    }

    fn double_window(&mut self) -> bool {
        let window = 2.0 * self.resolution().window();
        let least_band = self.setup.affordable_band(8.0 * self.setup.waveform.bandwidth(), window);
        let is_possible = self.doublings < MOST_DOUBLINGS
            && self.is_affordable(&self.spectra.ported, self.step, window)
            && cost_of_band(&*self.setup.cable, &self.setup.probe, least_band, window) <= MOST_NANOSECONDS;
        if is_possible {
            self.least_window = window;
            self.doublings += 1;
        }
        is_possible
    }

    fn damp(&mut self) -> bool {
        if self.ports == Ports::Damping {
            return false;
        }
        let damped = self.ported(&*self.setup.cable, Ports::Damping);
        let least_window = self.least_window / f64::from(1 << self.doublings);
        let has_more_ports = damped.network.port_count() > self.spectra.ported.network.port_count();
        let is_possible = has_more_ports && self.is_affordable(&damped, self.step / 4.0, least_window);
        if is_possible {
            self.ports = Ports::Damping;
            self.spectra = Spectra::new(self.setup, damped);
            self.least_window = least_window;
            self.doublings = 0;
        }
        is_possible
    }

    fn quiet_ringing(&mut self) -> bool {
        (self.doublings >= DOUBLINGS_BEFORE_DAMPING && self.damp()) || self.double_window() || self.damp()
    }

    /// The discrepancy from a simulation that has failed.
    fn unknown(&self) -> Discrepancy {
        Discrepancy { size: 1.0, time: self.setup.span.to }
    }

    /// The largest difference in anything that is reported, as a share of the peak or of the energy.
    fn discrepancy(&self, own: &Simulated, other: &Attempt) -> Discrepancy {
        let Ok(other) = other else { return self.unknown() };
        let TimeSpan { from, to, rows, .. } = self.setup.span;
        let span = [*from, *to];
        let [of_max, of_min] = [1.0, -1.0].map(|sign| own.quantity.discrepancy_of_peak(&other.quantity, span, sign));
        let mut largest = of_max.larger(of_min);
        for row in 0..if self.wants_rows { rows.len } else { 0 } {
            largest = largest.larger(own.quantity.discrepancy_at(&other.quantity, rows.value(row)));
        }
        largest.size /= own.quantity.swing();
        if let (Some(own), Some(other)) = (&own.power, &other.power) {
            let [energy, others] = [own, other].map(|power| power.integral(span, |it| it));
            // A reactive load gives back nearly all that it takes.
            let turnover = own.integral([own.start.min(*from), *to], f64::abs) + own.noise * (to - from);
            let size = (energy - others).abs() / energy.abs().max(0.05 * turnover);
            largest = largest.larger(Discrepancy { size, time: *to });
        }
        largest
    }
}
