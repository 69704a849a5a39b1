//! The voltage, current or power that an environment puts on a line.

use std::f64::consts::FRAC_1_SQRT_2;
use std::io;
use std::sync::atomic::AtomicBool;

use super::cancelled_wave;
use super::chamber::{EnvironmentUse, position_axis};
use super::cost::Cost;
use super::finding::Conclusion;
use super::injection::{Injection, log_characteristics};
use super::job::{ChamberLaw, Evaluator, FrequencyJob, Job};
use super::layout::OutputLayout;
use super::observer::Observer;
use super::requests::{Request, Requests};
use super::sampling::{Ensemble, Samples, Work};
use super::statistics::{Exposure, OF_LAW, OF_SAMPLE, Scaling, of_law, of_sample};
use crate::cable::{Band, OptionalKey, SolverCache};
use crate::evaluate::control::RunError;
use crate::evaluate::table::Table;
use crate::numerics::complex::{Complex, abs, arg};
use crate::numerics::laws::Gaussian;
use crate::numerics::sample::{deviation, mean};
use crate::physics::{Receiver, amplified};
use crate::scenario::model::ValueKind::{self, *};
use crate::scenario::model::{CouplingKeys, EnvironmentKind, NamedEnvironment, Threshold};
use crate::scenario::{Caveat, KeyPlaces, Problem};

const SAMPLES: &[ValueKind] = &[Sample, SamplePhase];
const FAILURE: &[ValueKind] = &[FailureProbability, FailureField];

pub struct CouplingJob {
    observer: Observer,
    environment: NamedEnvironment,
    /// Given if the environment is a source or a clamp.
    injection: Option<Injection>,
    threshold: Option<Threshold>,
    requests: Requests,
    is_normalized: bool,
    places: KeyPlaces,
}

impl CouplingJob {
    pub fn new(keys: &CouplingKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), keys.quantity, cache)?;
        Ok(Self {
            injection: Injection::new(&keys.environment, &observer.line)?,
            observer,
            environment: keys.environment.clone(),
            threshold: keys.threshold.clone(),
            requests: Requests::of(&keys.common),
            is_normalized: keys.common.is_normalized(),
            places: keys.places.clone(),
        })
    }

    /// What a response to a unit level is multiplied by: the level at the crest, or that which normalises the response.
    fn field_at(&self, frequency: f64) -> Result<f64, Problem> {
        let field = if self.is_normalized {
            self.observer.normalizing_field(frequency)
        } else {
            self.environment.level(frequency)
        };
        Ok(self.environment.crest() * field?)
    }

    fn excitation(&self, frequency: f64) -> Result<Excitation<'_>, Problem> {
        let carrier = self.environment.level(frequency)?;
        Ok(Excitation {
            job: self,
            frequency,
            carrier,
            field: self.field_at(frequency)?,
            threshold: self.threshold_at(frequency)?,
        })
    }

    fn threshold_at(&self, frequency: f64) -> Result<Option<f64>, Problem> {
        self.threshold.as_ref().map(|threshold| self.observer.threshold_magnitude(&threshold.0, frequency)).transpose()
    }
}

impl Job for CouplingJob {
    fn layout(&self) -> OutputLayout {
        let kind = &self.environment.kind;
        let (source, offered, of_phasor): (_, &[ValueKind], &'static [ValueKind]) = match kind {
            EnvironmentKind::Wave(_) => ("a plane wave", &[Value], &[Phase, Real, Imag]),
            EnvironmentKind::Source(_) => ("a source", &[Value], &[Phase, Real, Imag]),
            EnvironmentKind::Clamp(_) => ("a clamp", &[Value], &[Phase, Real, Imag]),
            EnvironmentKind::WorstCase => ("the worst case", &[Value, Theta, Phi, Alpha], &[]),
            EnvironmentKind::Turntable(_) => ("a turntable", OF_SAMPLE, &[]),
            EnvironmentKind::Chamber(chamber) if chamber.is_simulated() => {
                ("a simulated chamber", OF_SAMPLE, &[RealMean, ImagMean, RealStd, ImagStd, SamplePhase])
            }
            EnvironmentKind::Chamber(_) => ("a reverberation chamber", OF_LAW, &[RealMean, ImagMean, RealStd, ImagStd]),
        };
        let mut quantity = self.observer.own_quantity().at_crest_of(&self.environment);
        if self.injection.is_some() {
            quantity.normalized_caption = None;
        }
        let mut layout = self.observer.layout(source, offered, quantity);
        layout.offer_if(!self.observer.quantity.is_squared(), of_phasor, " of a square or a power");
        if matches!(kind, EnvironmentKind::Turntable(_) | EnvironmentKind::Chamber(_)) {
            layout.offer_if(self.threshold.is_some(), FAILURE, " without a `threshold`");
        }
        if let Some(chamber) = self.environment.chamber() {
            layout.offer_if(chamber.is_simulated(), &[Sample], " without `monte_carlo`");
            if self.requests.include_any(SAMPLES) {
                layout.end_with_axis(position_axis(chamber));
            }
        }
        layout.concludes_each_combination = self.injection.as_ref().is_some_and(Injection::is_closed_loop);
        layout
    }

    fn conclude_combination(&self, rows: &Table) -> io::Result<Conclusion> {
        let at_boost =
            self.injection.iter().filter_map(|it| it.boost_finding(&self.environment.name, &self.observer, rows));
        Ok(Conclusion { findings: at_boost.collect(), ..Conclusion::default() })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn log_characteristics(&self, frequency: f64) -> Vec<f64> {
        log_characteristics(&self.observer, &self.injection, frequency, 1)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let needs = "`failure_probability` or `failure_field_pN` among the `values`; a verdict needs a `limit`";
        let mut keys = EnvironmentUse::ALL.optional_keys(&self.environment);
        keys.extend(self.injection.iter().flat_map(Injection::optional_keys));
        keys.extend(OptionalKey::find(&self.places, "threshold", self.requests.include_any(FAILURE), needs));
        keys
    }

    fn chamber_law(&self) -> Option<ChamberLaw> {
        let chamber = self.environment.chamber().filter(|chamber| !chamber.is_simulated())?;
        let of_one_position = Gaussian { components: 1, squared: self.observer.quantity.is_squared() };
        Some(ChamberLaw { of_one_position, positions: chamber.positions })
    }
}

impl FrequencyJob for CouplingJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.injection.iter().try_for_each(|injection| injection.check(&self.observer.line, frequency))?;
        self.threshold_at(frequency).map(drop)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let of_injection = self.injection.iter().flat_map(|it| it.carrier_warnings(&self.observer, band));
        cancelled_wave::warning(&self.environment, &self.observer.line).into_iter().chain(of_injection).collect()
    }

    fn cost(&self, frequency: f64) -> Cost {
        let solver = self.observer.cost(frequency);
        match &self.environment.kind {
            EnvironmentKind::Wave(_) => Cost::of_receiver(solver).plus(8.0 * solver.wave + 100.0),
            EnvironmentKind::Source(_) | EnvironmentKind::Clamp(_) => Cost::of_receiver(solver),
            EnvironmentKind::WorstCase => Cost::of_receiver(solver).plus(solver.supremum),
            EnvironmentKind::Turntable(turntable) => Cost::on_turntable(solver, *turntable),
            EnvironmentKind::Chamber(chamber) => match chamber.simulation(frequency) {
                Some(waves) => Cost::in_chamber(solver, waves, 1),
                None => Cost::of_mean_square(solver),
            },
        }
    }

    fn evaluate(&self, frequency: f64, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let excitation = self.excitation(frequency)?;
        if let Some(injection) = &self.injection {
            let responses = injection.drive(&self.observer, frequency, cells)?.responses;
            return Ok(responses.into_iter().map(|response| excitation.of_one_phasor(response)).collect());
        }
        let receivers = self.observer.receivers(frequency, cells)?;
        Ok(receivers.into_iter().map(|receiver| excitation.evaluate(receiver)).collect())
    }

    /// By a chamber's law, every value but those of failure is a fixed multiple of the rms value or of its square.
    fn evaluate_sweep(&self, frequencies: &[f64]) -> Result<Option<Vec<f64>>, Problem> {
        let Some(law) = self.chamber_law().filter(|_| !self.requests.include_any(FAILURE)) else { return Ok(None) };
        let Some(responses) = self.observer.chamber_rms(frequencies)? else { return Ok(None) };
        let is_squared = self.observer.quantity.is_squared();
        let multiples =
            self.requests.row(|request| by_law(Scaling { factor: 1.0, is_squared }, law.positions, request));
        let mut rows = Vec::with_capacity(frequencies.len() * multiples.len());
        for (&frequency, rms) in frequencies.iter().zip(responses) {
            let scaling = Scaling { factor: rms * self.field_at(frequency)?, is_squared };
            rows.extend(multiples.iter().map(|&multiple| scaling.apply(multiple)));
        }
        Ok(Some(rows))
    }
}

fn by_law(scaling: Scaling, positions: u32, request: Request) -> f64 {
    match request.kind {
        RealMean | ImagMean => scaling.apply(0.0),
        RealStd | ImagStd => scaling.apply(FRAC_1_SQRT_2),
        _ => of_law(scaling, 1, positions, request),
    }
}

/// The environment at one frequency.
#[derive(Clone, Copy)]
struct Excitation<'a> {
    job: &'a CouplingJob,
    frequency: f64,
    /// The rms level of the carrier.
    carrier: f64,
    /// What a response to a unit level is multiplied by.
    field: f64,
    threshold: Option<f64>,
}

impl<'a> Excitation<'a> {
    fn evaluate(self, receiver: Receiver) -> Work<'a> {
        match &self.job.environment.kind {
            EnvironmentKind::Wave(incident) => self.of_one_phasor(receiver.response(&incident.wave)),
            EnvironmentKind::Source(_) | EnvironmentKind::Clamp(_) => unreachable!("an injection needs no receiver"),
            EnvironmentKind::WorstCase => Work::Done(self.in_worst_case(&receiver)),
            EnvironmentKind::Turntable(turntable) => {
                let rows = move |receivers: &[Receiver], samples: Samples| self.on_turntable(&receivers[0], samples);
                Work::sampled(Ensemble::Turntable(*turntable), vec![receiver], rows)
            }
            EnvironmentKind::Chamber(chamber) => match chamber.simulation(self.frequency) {
                None => Work::Done(self.in_ideal_chamber(receiver.chamber_rms(), chamber.positions)),
                Some(waves) => {
                    let rows = move |receivers: &[Receiver], samples: Samples| self.simulated(&receivers[0], samples);
                    Work::sampled(Ensemble::Chamber(waves), vec![receiver], rows)
                }
            },
        }
    }

    fn of_one_phasor(&self, response: Complex) -> Work<'a> {
        Work::Done(self.job.requests.row(|request| self.of_phasor(response, request.kind)))
    }

    /// `response` is a magnitude for 1 V/m.
    fn scaling(&self, response: f64) -> Scaling {
        Scaling { factor: response * self.field, is_squared: self.job.observer.quantity.is_squared() }
    }

    fn of_phasor(&self, response: Complex, kind: ValueKind) -> f64 {
        if !response.is_finite() {
            return f64::INFINITY;
        }
        match kind {
            Phase | SamplePhase => arg(response).to_degrees(),
            Real => response.re * self.field,
            Imag => response.im * self.field,
            _ => self.scaling(abs(response)).apply(1.0),
        }
    }

    fn failure(&self, exposure: Exposure, request: Request) -> f64 {
        let environment = &self.job.environment;
        let threshold = self.threshold.expect("these values are offered only with a threshold") / environment.crest();
        if request.kind == FailureProbability {
            return exposure.failure_probability(self.carrier, threshold);
        }
        exposure.failure_field(threshold, request.share) * environment.stated_over_rms()
    }

    fn in_worst_case(&self, receiver: &Receiver) -> Vec<f64> {
        let worst = receiver.worst_case();
        self.job.requests.row(|request| match request.kind {
            Theta => worst.wave.angles()[0],
            Phi => worst.wave.angles()[1],
            Alpha => worst.wave.angles()[2],
            _ => self.scaling(worst.response).apply(1.0),
        })
    }

    fn in_ideal_chamber(&self, rms: f64, positions: u32) -> Vec<f64> {
        let scaling = self.scaling(rms);
        self.job.requests.row(|request| match request.kind {
            FailureProbability | FailureField => self.failure(Exposure::Chamber { rms, positions }, request),
            _ => by_law(scaling, positions, request),
        })
    }

    fn on_turntable(&self, receiver: &Receiver, samples: Samples) -> Vec<f64> {
        let squares = samples.squares(0);
        let failure = |request| self.failure(Exposure::Turntable { gain: receiver.gain, squares: &squares }, request);
        of_sample(self.scaling(receiver.gain), &squares, &self.job.requests, failure)
    }

    fn simulated(&self, receiver: &Receiver, samples: Samples) -> Vec<f64> {
        let requests = &self.job.requests;
        let scaling = self.scaling(receiver.gain);
        let phasors = samples.phasors(0);
        let squares: Vec<f64> = phasors.iter().map(Complex::norm_sqr).collect();
        let real_parts = || phasors.iter().map(|phasor| phasor.re);
        let imaginary_parts = || phasors.iter().map(|phasor| phasor.im);
        let summary = of_sample(scaling, &squares, requests, |request| match request.kind {
            RealMean => scaling.apply(mean(real_parts())),
            ImagMean => scaling.apply(mean(imaginary_parts())),
            RealStd => scaling.apply(deviation(real_parts())),
            ImagStd => scaling.apply(deviation(imaginary_parts())),
            // One simulated test either fails or does not; the law with its mean square says how likely that is.
            FailureProbability | FailureField => {
                let rms = amplified(receiver.gain, mean(squares.iter().copied()).sqrt());
                self.failure(Exposure::Chamber { rms, positions: squares.len() as u32 }, request)
            }
            // The samples themselves are filled in below.
            _ => 0.0,
        });
        if !requests.include_any(SAMPLES) {
            return summary;
        }
        let mut rows = Vec::with_capacity(phasors.len() * summary.len());
        for &phasor in &phasors {
            for (request, &of_all) in requests.iter().zip(&summary) {
                let is_sample = SAMPLES.contains(&request.kind);
                rows.push(if is_sample { self.of_phasor(phasor * receiver.gain, request.kind) } else { of_all });
            }
        }
        rows
    }
}
