//! An environment on a line with nonlinear loads: what it allows, what it costs, and its rectifier for each probe.

use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;

use super::rectifier::Rectifier;
use super::steady::{MOST_JUNCTIONS, SteadyCircuit};
use crate::cable::{
    Cable, Drive, PortedCable, Probe, Reading, at_rest_under, highest_solvable, lowest_solvable, readings_at_rest,
};
use crate::data::notation::{hertz, round_to};
use crate::data::quoted;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::{Ensemble, Test};
use crate::evaluate::outputs::common::injection::{Injection, PlacedInjection};
use crate::evaluate::outputs::common::observer::{Observer, PowerNeed, Signal};
use crate::evaluate::outputs::transient::CarrierSetup;
use crate::numerics::complex::abs;
use crate::physics::Turntable;
use crate::scenario::model::{Load, SteadyPart};
use crate::scenario::{Caveat, Problem};

/// Nanoseconds of one core that a harmonic may cost. The full-wave solver stops there.
const MOST_FOR_HARMONIC: f64 = 5e7;
const HIGHEST_HARMONIC: f64 = 256.0;

/// Nanoseconds for one steady state, and how many make a curve.
const STEADY_STATE: f64 = 2.5e5;
const STATES_IN_CURVE: f64 = 80.0;

/// A load is slow if its time constant exceeds this share of a pulse.
const SLOW_LOAD: f64 = 0.05;

/// An environment on a line, of whose steady state one part is wanted.
#[derive(Clone, Copy)]
pub struct RectifiedTest<'a> {
    pub observer: &'a Observer,
    pub test: &'a Test,
    pub part: SteadyPart,
}

impl RectifiedTest<'_> {
    /// Why a probe's part depends on more than one amplitude, so that no one curve gives it for all waves.
    pub fn needs_each_wave(&self, cable: &Cable, probe: &Probe) -> Option<&'static str> {
        let loads = cable.loads();
        let nonlinear: Vec<usize> = (0..loads.len()).filter(|&load| loads[load].termination.is_nonlinear()).collect();
        match (&nonlinear[..], self.part) {
            ([_, _, ..], _) => Some("the line has more than one nonlinear load"),
            ([load], SteadyPart::Peak | SteadyPart::Harmonic(1)) if !cable.netlist.loads_at(probe).contains(load) => {
                Some("the peak and the fundamental away from the nonlinear load also depend on the wave itself")
            }
            _ => None,
        }
    }

    /// Why any of the output's probes needs each wave solved alone.
    pub fn any_needs_each_wave(&self, frequency: f64) -> Option<&'static str> {
        let cable = self.observer.line.at(frequency).ok()?;
        let mut numbers = self.observer.probes_to_check().into_iter();
        numbers.find_map(|number| self.needs_each_wave(&cable, &self.observer.probe(number, &cable, frequency)))
    }

    /// Refuses an environment that has no waves to solve one by one, if they would have to be.
    pub fn require_one_curve(&self, frequency: f64, what: &str, hint: &str) -> Result<(), Problem> {
        let Some(reason) = self.any_needs_each_wave(frequency) else { return Ok(()) };
        let cause = format!("{what} of {} cannot be used here, since {reason}", quoted(&self.test.environment.name));
        Err(Problem::error(self.test.key, cause, hint))
    }

    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.test.check(&self.observer.line, frequency)?;
        let cable = self.observer.line.at(frequency)?;
        if PortedCable::around_junctions(&cable).network.junctions.len() > MOST_JUNCTIONS {
            let cause = format!("a steady state takes no more than the limit of {MOST_JUNCTIONS} nonlinear elements");
            let hint = "keep those that matter, and give the others as their capacitances";
            return Err(Problem::error(self.test.key, cause, hint));
        }
        match self.part {
            SteadyPart::Harmonic(order) if order > self.highest_harmonic(&cable, frequency) => {
                let cause = format!(
                    "the line cannot be solved at {}, which is harmonic {order}",
                    hertz(order as f64 * frequency)
                );
                let hint = "end the band lower; measured data and the full-wave solver set such a limit";
                Err(Problem::error(self.test.key, cause, hint))
            }
            _ => Ok(()),
        }
    }

    /// `frequency` is the lowest of the band.
    pub fn warnings(&self, frequency: f64) -> Vec<Caveat> {
        self.measured_at_dc(frequency).into_iter().chain(self.doubtful_average(frequency)).collect()
    }

    fn doubtful_average(&self, frequency: f64) -> Option<Caveat> {
        let pulse = self.test.environment.modulation.filter(|it| it.averaged_duty().is_some())?.pulse_width()?;
        let (cause, hint) = match self.part {
            SteadyPart::Peak => (
                "`average` has no effect on a `peak`, which is that during a pulse",
                "remove it, or take another `part`",
            ),
            SteadyPart::Dc if self.outlasts(pulse, frequency)? => (
                "the mean DC shift is taken to come and go with each pulse, but these loads charge or discharge too slowly for that",
                "the mean may be as large as the shift during a pulse: remove `average` to judge that",
            ),
            _ => return None,
        };
        Some(Caveat::new(self.test.environment.places.of("modulation"), cause, hint, 0.0))
    }

    /// Whether a time constant at a junction is not short beside a `pulse`. The impedance across that junction then
    /// differs between DC and the speed of the pulse. `None` if the line is not known at such low frequencies.
    fn outlasts(&self, pulse: f64, carrier: f64) -> Option<bool> {
        const NEARLY_DC: f64 = 1e-4;
        let of_line = self.observer.line.at(carrier).ok()?;
        let placed = self.test.injection().map(|injection| injection.placed(&of_line, carrier)).transpose().ok()?;
        let drive = placed.as_ref().map_or(Drive::Nothing, PlacedInjection::drive);
        let cable = at_rest_under(&of_line, drive).ok()?;
        let ported = PortedCable::around_junctions(&cable);
        let lowest = lowest_solvable(|frequency| self.observer.line.is_solvable(&cable, frequency))?;
        let impedances = |frequency: f64| {
            let responses = ported.respond(frequency, &[], drive).ok()?;
            ported.network.across_junctions(|row, column| responses.get(row, column), frequency)
        };
        let of_pulse = 1.0 / (TAU * pulse);
        let [at_dc, at_pulse] = [NEARLY_DC * of_pulse, of_pulse].map(|frequency| impedances(frequency.max(lowest)));
        Some(at_dc?.into_iter().zip(at_pulse?).any(|(at_dc, at_pulse)| abs(at_pulse - at_dc) > SLOW_LOAD * abs(at_dc)))
    }

    fn measured_at_dc(&self, frequency: f64) -> Option<Caveat> {
        let cable = self.observer.line.at(frequency).ok()?;
        if !cable.netlist.loads().any(|load| load.is_nonlinear()) {
            return None;
        }
        let is_clamp_measured = self.test.injection().and_then(Injection::own_impedance).is_some_and(Load::is_measured);
        (self.observer.line.has_measured_loads() || cable.has_measured_data() || is_clamp_measured).then(|| {
            let cause =
                "a DC shift depends on the line at 0 Hz, for which measured data counts with its lowest frequency";
            Caveat::new(self.test.key, cause, "check that it blocks or passes DC there as the real part does", 0.0)
        })
    }

    fn highest_harmonic(&self, cable: &Cable, carrier: f64) -> usize {
        let probe = self.observer.probe(0, cable, carrier);
        let most = MOST_FOR_HARMONIC.max(10.0 * cable.cost(carrier, &probe).solve);
        let clamp_load = self.test.injection().and_then(Injection::own_impedance);
        let is_solvable = |frequency: f64| {
            self.observer.line.is_solvable(cable, frequency)
                && clamp_load.is_none_or(|load| load.check(frequency).is_ok())
                && cable.cost(frequency, &probe).solve <= most
        };
        let mut highest = (highest_solvable(carrier, HIGHEST_HARMONIC * carrier, is_solvable) / carrier) as usize;
        // The search stops just short of an end that is itself a harmonic.
        highest += usize::from(is_solvable(round_to((highest + 1) as f64 * carrier, 15)));
        highest
    }

    /// The nanoseconds for one probe, if a simulated chamber's test is repeated so many times.
    pub fn cost(&self, frequency: f64, tests: u32) -> f64 {
        const HARMONICS: f64 = 32.0;
        let has_one_curve = self.any_needs_each_wave(frequency).is_none();
        let states = match self.test.ensemble() {
            None => 3.0,
            Some(Ensemble::Turntable(Turntable { directions, planes, orientations, .. })) if !has_one_curve => {
                8.0 * f64::from(directions * planes) * f64::from(*orientations)
            }
            Some(Ensemble::Chamber(chamber)) if !has_one_curve => 4.0 * f64::from(chamber.positions) * f64::from(tests),
            Some(_) => STATES_IN_CURVE,
        };
        let solver = self.observer.cost(frequency);
        states * STEADY_STATE + HARMONICS * (4.0 * solver.solve + 5000.0) + solver.all_directions + solver.mean_square
    }

    /// The nanoseconds for finding the level that gives a certain result.
    pub fn cost_of_search(&self, frequency: f64) -> f64 {
        self.cost(frequency, 1) + STATES_IN_CURVE * STEADY_STATE
    }

    /// Gives `work` the rectifier of the probe with this number.
    pub fn with_rectifier<T>(
        &self,
        frequency: f64,
        number: usize,
        stop: &AtomicBool,
        work: impl FnOnce(&mut Rectifier) -> Result<T, RunError>,
    ) -> Result<T, RunError> {
        let of_line = self.observer.line.at(frequency)?;
        let placed = self.test.injection().map(|injection| injection.placed(&of_line, frequency)).transpose()?;
        let drive = placed.as_ref().map_or(Drive::Nothing, PlacedInjection::drive);
        let cable = at_rest_under(&of_line, drive)?;
        let probe = self.observer.probe(number, &cable, frequency);
        let signal = Signal::new(&cable, probe, self.observer.quantity, PowerNeed::OnlyAsQuantity);
        let monitor = placed.as_ref().and_then(PlacedInjection::monitor).map(Reading::Probe);
        let readings: Vec<Reading> = signal.readings.iter().copied().chain(monitor).collect();
        let circuit = SteadyCircuit {
            ported: PortedCable::around_junctions(&cable),
            frequency,
            highest_harmonic: self.highest_harmonic(&cable, frequency),
            drive,
            in_time: CarrierSetup {
                line: &self.observer.line,
                cable: cable.clone(),
                probe,
                drive,
                clamp_load: self.test.injection().and_then(Injection::own_impedance),
            },
            signal,
            rests: readings_at_rest(&cable, &readings, drive)?,
            part: self.part,
            at_dc: PortedCable::for_dc_shift(&cable).respond_at_dc(&readings, drive)?,
            readings,
            stop,
        };
        let has_one_curve = self.needs_each_wave(&cable, &probe).is_none();
        work(&mut Rectifier::new(circuit, self.test, has_one_curve)?)
    }
}
