//! A `transient` as an output: its checks, its warnings and its rows.

use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;

use super::beyond_span::BeyondSpan;
use super::refinement::{MOST_BAND_WORK, Solved};
use super::repetition::Repetition;
use super::response::Response;
use super::setup::{
    LEAST_TAPS, MOST_TAPS, Resolution, TRANSITS_IN_WINDOW, Timing, TransientSetup, causal, cost_of_band, is_solvable,
    with_causal_loads,
};
use super::simulation::Simulation;
use crate::cable::{
    Band, Cable, Drive, OptionalKey, Probe, SolverCache, at_rest_under, lowest_solvable, readings_at_rest,
};
use crate::data::notation::{count, engineering, hertz, round_to, short};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::Test;
use crate::evaluate::outputs::common::injection::{Injection, PlacedInjection};
use crate::evaluate::outputs::common::job::{Cost, Evaluator, FrequencyFreeJob, Job, LoadModel};
use crate::evaluate::outputs::common::layout::{OutputLayout, OwnQuantity, Requests};
use crate::evaluate::outputs::common::observer::{Observer, PowerNeed, Signal};
use crate::evaluate::table::{Aid, Column};
use crate::grid::{Axis, Cells};
use crate::physics::transient::Shape;
use crate::physics::{Quantity, Termination};
use crate::scenario::model::ValueKind::{Energy, Max, Min, Peak, Value};
use crate::scenario::model::{CoupledQuantity, Load, TimeSpan, TransientKeys};
use crate::scenario::{Caveat, Problem, Range};

const AIDS: [Aid; 7] = [Aid::Rest, Aid::Swing, Aid::Error, Aid::Cause, Aid::ErrorTime, Aid::EdgeShift, Aid::Resolution];
const AIDS_OF_CURVE: [Aid; 3] = [Aid::Lowest, Aid::Highest, Aid::Waveform];

pub struct TransientJob {
    keys: TransientKeys,
    observer: Observer,
    test: Test,
    level: f64,
    requests: Requests,
}

impl TransientJob {
    pub fn new(keys: &TransientKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), keys.quantity, cache)?;
        let test = Test::new(&keys.environment, &observer.line, keys.places.of("environment"))?;
        let level = level_of(&test)?;
        if observer.line.has_sizes_in_wavelengths()
            || observer.moves_with_frequency()
            || test.injection().is_some_and(Injection::moves_with_frequency)
        {
            let cause = "a transient has no one frequency, so no size or position can be given in wavelengths";
            return Err(Problem::error(keys.places.of("line"), cause, "give them in metres"));
        }
        Ok(Self { keys: keys.clone(), observer, test, level, requests: Requests::of(&keys.common) })
    }

    /// The frequency for which the line is checked and described.
    fn bandwidth(&self) -> f64 {
        self.keys.waveform.bandwidth()
    }

    fn span(&self) -> [f64; 2] {
        [self.keys.time.from, self.keys.time.to]
    }

    fn timing(&self, cable: &Cable) -> Timing {
        Timing::new(cable, self.test.field(), &self.keys.waveform, self.span())
    }

    fn clamp_load(&self) -> Option<&Load> {
        self.test.injection().and_then(Injection::own_impedance)
    }

    fn wants_rows(&self) -> bool {
        self.requests.include_any(&[Value])
    }

    fn check_steps(&self, timing: Timing) -> Result<(), Problem> {
        let step = engineering(timing.first_step, "s", 2);
        let steps = timing.duration / timing.first_step;
        if steps > TimeSpan::MOST_STEPS as f64 || steps.is_nan() {
            let limit = count(TimeSpan::MOST_STEPS as u64);
            let cause = format!(
                "this waveform needs steps of {step}, and the span would have {} of them; the limit is {limit}",
                short(steps, 2)
            );
            let hint = "end the span earlier, or check the waveform's units";
            return Err(Problem::error(self.keys.time.place, cause, hint));
        }
        if TRANSITS_IN_WINDOW * timing.transit / timing.first_step > MOST_TAPS as f64 {
            let limit = count((MOST_TAPS as f64 / TRANSITS_IN_WINDOW) as u64);
            let cause = format!(
                "the waveform and the span need steps of {step}, and the line would be more than the limit of {limit} steps long"
            );
            let hint = "check the units of the waveform and of `time`";
            return Err(Problem::error(self.keys.places.of("waveform"), cause, hint));
        }
        Ok(())
    }

    /// That of the probe with this `number`. `rows` are the times at which the curve itself is reported, if it is.
    pub(super) fn response(
        &self,
        number: usize,
        span: [f64; 2],
        rows: Option<&Range>,
        stop: &AtomicBool,
    ) -> Result<Response, RunError> {
        let frequency = self.bandwidth();
        let line = &self.observer.line;
        let of_line = line.at(frequency)?;
        let placed = self.test.injection().map(|injection| injection.placed(&of_line, frequency)).transpose()?;
        let at_dc = placed.as_ref().map_or(Drive::Nothing, PlacedInjection::drive);
        let as_given = at_rest_under(&of_line, at_dc)?;
        let cable = with_causal_loads(&as_given, frequency);
        let probe = self.observer.probe(number, &cable, frequency);
        let wants_energy = self.requests.include_any(&[Energy]);
        let power = if wants_energy { PowerNeed::Always } else { PowerNeed::OnlyAsQuantity };
        let signal = Signal::new(&cable, probe, self.keys.quantity, power);
        let rests = readings_at_rest(&as_given, &signal.readings, at_dc)?;

        let clamp_impedance = self.clamp_load().map(|load| causal(&load.termination, frequency, 0.0));
        let drive = match &placed {
            Some(placed) => Drive::Lumped { source: placed.source(), impedance: clamp_impedance.as_ref() },
            None => self.test.field().map_or(Drive::Nothing, Drive::Field),
        };
        let setup = TransientSetup {
            line,
            timing: Timing::new(&cable, self.test.field(), &self.keys.waveform, span),
            cable,
            probe,
            signal,
            drive,
            clamp_load: self.clamp_load(),
            level: self.level,
            fixture: self.test.injection().and_then(Injection::fixture_resistance),
            waveform: &self.keys.waveform,
            repetition: Repetition::NONE,
        };
        Response::new(Simulation { setup: &setup, rests: &rests, wants_energy, stop }, span, rows)
    }

    fn rows(&self, response: &Response) -> Vec<f64> {
        let (Solved { simulated, cause, error_time, edge_shift, .. }, error) = response.least_accurate();
        let rows = &self.keys.time.rows;
        let [lowest, highest] = response.extremes(self.span());
        let energy = response.energy();
        let step = simulated.quantity.step;
        let aids = [response.rest(), response.swing(), error, cause.number(), *error_time, *edge_shift, step];
        let mut values = Vec::new();
        for row in 0..if self.wants_rows() { rows.len } else { 1 } {
            let time = rows.value(row);
            values.extend(self.requests.iter().map(|request| match request.kind {
                Max => highest,
                Min => lowest,
                Peak => highest.max(-lowest),
                Energy => energy,
                _ => response.at(time),
            }));
            values.extend(aids);
            if self.wants_rows() {
                let neighbours = [row.saturating_sub(1), (row + 1).min(rows.len - 1)];
                values.extend(response.extremes(neighbours.map(|other| (time + rows.value(other)) / 2.0)));
                values.push(self.keys.waveform.at(time));
            }
        }
        values
    }
}

/// The environment's level, if a waveform can stand in it.
fn level_of(test: &Test) -> Result<f64, Problem> {
    let environment = &test.environment;
    let name = quoted(&environment.name);
    let refuse = |cause: String, hint: &str| Err(Problem::error(test.key, cause, hint));
    if test.ensemble().is_some() {
        let cause = format!("a waveform needs a plane wave, a source or a clamp, but {name} is {}", test.described);
        return refuse(cause, "sweep a `plane_wave` over its angles, or use a `rectification` for a carrier");
    }
    if test.is_closed_loop() {
        return refuse(
            format!("{name} is a closed loop, which cannot follow a waveform"),
            "use `method: substitution`",
        );
    }
    if environment.modulation.is_some() {
        let cause = format!("{name} has a `modulation`, but a transient has only its waveform");
        return refuse(cause, "remove it, or use a `rectification`");
    }
    match environment.stated_level() {
        Some(level) => Ok(level),
        None => refuse(
            format!("the level of {name} varies with frequency, so it cannot multiply a waveform"),
            "give one level",
        ),
    }
}

impl Job for TransientJob {
    fn layout(&self) -> OutputLayout {
        let quantity = OwnQuantity { normalized_caption: None, ..self.observer.own_quantity() };
        let mut layout = self.observer.layout("a transient", &[Value, Peak, Max, Min, Energy], quantity);
        layout.is_in_time = true;
        if let Shape::Table(trace) = &self.keys.waveform.shape {
            layout.recording_start = Some(trace.start);
        }
        if !matches!(self.keys.quantity, CoupledQuantity::VoltageSquared | CoupledQuantity::CurrentSquared) {
            layout.signed = &[Value, Max, Min];
        }
        layout.extra_columns = AIDS.map(Column::of_aid).into();
        if self.wants_rows() {
            layout.end_with_axis(Axis::new("time", Dimension::Time, Cells::Range(self.keys.time.rows.clone())));
            layout.extra_columns.extend(AIDS_OF_CURVE.map(Column::of_aid));
        }
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::WithoutFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn load_model(&self) -> LoadModel {
        LoadModel::Nonlinear
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        self.test.injection().into_iter().flat_map(Injection::optional_keys).collect()
    }

    fn doubts(&self, judged: &Column, stop: &AtomicBool) -> Result<Vec<Caveat>, RunError> {
        let timing = self.timing(&*self.observer.line.at(self.bandwidth())?);
        BeyondSpan { job: self, keys: &self.keys, timing, judged, stop }.doubts(self.observer.probe_count())
    }
}

impl FrequencyFreeJob for TransientJob {
    fn signal_band(&self) -> Option<Band> {
        Some(Band { lowest: self.bandwidth(), highest: self.bandwidth() })
    }

    fn check(&self) -> Result<(), Problem> {
        let frequency = self.bandwidth();
        let cable = self.observer.line.at(frequency)?;
        self.check_steps(self.timing(&cable))?;
        self.observer.check(frequency).map_err(|mut problem| {
            if !is_solvable(&self.observer.line, &cable, None, frequency) {
                problem.hint = format!(
                    "the waveform reaches up to about {}, and the line must be known there",
                    hertz(round_to(frequency, 3))
                );
            }
            problem
        })?;
        self.test.check(&self.observer.line, frequency)?;
        if self.requests.include_any(&[Energy]) {
            for number in self.observer.probes_to_check() {
                let probe = Probe { quantity: Quantity::Current, ..self.observer.probe(number, &cable, frequency) };
                if cable.netlist.loads_at(&probe).is_empty() {
                    let hint = "observe one `wire` at `near` or `far`, or name the load's two nodes with `between`";
                    let cause = "`energy` is that into one load, and this is not the place of one";
                    return Err(Problem::error(probe.key, cause, hint));
                }
            }
        }
        Ok(())
    }

    fn warnings(&self) -> Vec<Caveat> {
        let mut warnings = Vec::from_iter(self.test.warning(&self.observer, self.bandwidth()));
        let Ok(cable) = self.observer.line.at(self.bandwidth()) else { return warnings };
        let loads = cable.loads().into_iter().map(|load| (load.termination, load.key));
        for (load, key) in loads.chain(self.clamp_load().map(|load| (load.termination.clone(), load.place))) {
            if load.parts().iter().any(|part| matches!(part, Termination::Impedance(impedance) if impedance.im != 0.0))
            {
                let at = hertz(round_to(self.bandwidth(), 3));
                let cause =
                    format!("a constant reactance is not causal, so a transient takes the L or C that has it at {at}");
                let hint = "give the load as a resistor with an inductor or a capacitor";
                warnings.push(Caveat::new(key, cause, hint, 0.0));
            }
        }
        // An inductance takes as much current from the pulse as from a carrier of this frequency.
        let slowest = 1.0 / (TAU * self.keys.waveform.largest_area().min(self.timing(&cable).duration));
        warnings.extend(self.test.injection().and_then(|it| it.overdriven_by_pulse(&self.observer.line, slowest)));
        let line = self.keys.places.of("line");
        if cable.geometry.has_dielectric_loss {
            let cause =
                "a constant `loss_tangent` is not causal: it blurs each edge to both sides, by tan δ/2 of its delay";
            let hint = "that is harmless unless the edges are as short; without it they stay sharp";
            warnings.push(Caveat::new(line, cause, hint, 0.0));
        }
        let lowest =
            lowest_solvable(|frequency| is_solvable(&self.observer.line, &cable, self.clamp_load(), frequency));
        if let Some(lowest) = lowest.filter(|lowest| lowest * self.timing(&cable).duration > 0.1) {
            let cause = format!(
                "the line is known only from {} up, so what is slower than about {} is extrapolated",
                hertz(round_to(lowest, 3)),
                engineering(0.1 / lowest, "s", 2)
            );
            let hint = "extend the measured data downwards, or end the span earlier";
            warnings.push(Caveat::new(line, cause, hint, lowest));
        }
        warnings
    }

    fn cost(&self) -> Cost {
        // The step is typically halved twice, which with all coarser ones makes eight times the first work.
        const REFINEMENT: f64 = 4.0;
        const STEP: f64 = 60.0;
        const STEP_OF_JUNCTION: f64 = 100.0;
        let Ok(cable) = self.observer.line.at(self.bandwidth()) else { return Cost::default() };
        let timing = self.timing(&cable);
        let step = timing.first_step / REFINEMENT;
        let window = (TRANSITS_IN_WINDOW * timing.transit).max(LEAST_TAPS as f64 * step);
        let probe = self.observer.probe(0, &cable, self.bandwidth());
        let of_spectra = cost_of_band(&cable, &probe, Resolution::full_band(step), window).min(MOST_BAND_WORK);
        let ports = cable.netlist.loads().filter(|load| load.is_nonlinear()).count() as f64;
        Cost::per_cell(of_spectra + 2.0 * timing.duration / step * (STEP + STEP_OF_JUNCTION * ports * ports))
    }

    fn evaluate(&self, cell: usize, stop: &AtomicBool) -> Result<Vec<f64>, RunError> {
        let rows = self.wants_rows().then_some(&self.keys.time.rows);
        Ok(self.rows(&self.response(cell, self.span(), rows, stop)?))
    }
}
