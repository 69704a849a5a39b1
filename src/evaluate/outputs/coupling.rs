//! The voltage, current or power that an environment puts on a line.

use std::f64::consts::FRAC_1_SQRT_2;
use std::io;
use std::sync::atomic::AtomicBool;

use super::common::environment::{Ensemble, EnvironmentUse, Excitation, Stimulus, Test, position_axis};
use super::common::finding::Conclusion;
use super::common::job::{ChamberLaw, Cost, Evaluator, FrequencyJob, Job};
use super::common::layout::{OutputLayout, Request, Requests};
use super::common::observer::Observer;
use super::common::sampling::{RandomWaves, Samples, Work};
use super::common::statistics::{Exposure, OF_LAW, OF_SAMPLE, Scaling, of_law, of_sample};
use crate::cable::{Band, OptionalKey, Solutions, SolverCache};
use crate::evaluate::control::RunError;
use crate::evaluate::table::Table;
use crate::numerics::complex::{Complex, abs, arg};
use crate::numerics::laws::Gaussian;
use crate::numerics::sample::{deviation, mean};
use crate::physics::{Receiver, amplified};
use crate::scenario::model::ValueKind::{self, *};
use crate::scenario::model::{CouplingKeys, Threshold};
use crate::scenario::{Caveat, KeyPlaces, Problem};

const SAMPLES: &[ValueKind] = &[Sample, SamplePhase];
const FAILURE: &[ValueKind] = &[FailureProbability, FailureField];

pub struct CouplingJob {
    observer: Observer,
    test: Test,
    threshold: Option<Threshold>,
    requests: Requests,
    is_normalized: bool,
    places: KeyPlaces,
}

impl CouplingJob {
    pub fn new(keys: &CouplingKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), keys.quantity, cache)?;
        Ok(Self {
            test: Test::new(&keys.environment, &observer.line, keys.places.of("environment"))?,
            observer,
            threshold: keys.threshold.clone(),
            requests: Requests::of(&keys.common),
            is_normalized: keys.common.is_normalized(),
            places: keys.places.clone(),
        })
    }

    /// What a response to a unit level is multiplied by: the level at the crest, or that which normalises the response.
    fn field_at(&self, frequency: f64) -> Result<f64, Problem> {
        let field =
            self.observer.level_or_normalizing(self.test.environment.level(frequency)?, self.is_normalized, frequency);
        Ok(self.test.environment.crest() * field?)
    }

    fn levels(&self, frequency: f64) -> Result<Levels<'_>, Problem> {
        let carrier = self.test.environment.level(frequency)?;
        Ok(Levels {
            job: self,
            frequency,
            carrier,
            field: self.field_at(frequency)?,
            threshold: self.observer.threshold_at(self.threshold(), frequency)?,
        })
    }
}

impl Job for CouplingJob {
    fn layout(&self) -> OutputLayout {
        let (offered, of_phasor): (&[ValueKind], &'static [ValueKind]) = match self.test.ensemble() {
            None => (&[Value], &[Phase, Real, Imag]),
            Some(Ensemble::WorstCase) => (&[Value, Theta, Phi, Alpha], &[]),
            Some(Ensemble::Turntable(_)) => (OF_SAMPLE, &[]),
            Some(Ensemble::Chamber(chamber)) if chamber.is_simulated() => {
                (OF_SAMPLE, &[RealMean, ImagMean, RealStd, ImagStd, SamplePhase])
            }
            Some(Ensemble::Chamber(_)) => (OF_LAW, &[RealMean, ImagMean, RealStd, ImagStd]),
        };
        let is_simulated = self.test.environment.chamber().is_some_and(|chamber| chamber.is_simulated());
        let source = if is_simulated { "a simulated chamber" } else { self.test.described };
        let mut quantity = self.observer.own_quantity().at_crest_of(&self.test.environment);
        if self.test.injection().is_some() {
            quantity.normalized_caption = None;
        }
        let mut layout = self.observer.layout(source, offered, quantity);
        layout.offer_if(!self.observer.quantity.is_squared(), of_phasor, " of a square or a power");
        if matches!(self.test.ensemble(), Some(Ensemble::Turntable(_) | Ensemble::Chamber(_))) {
            layout.offer_if(self.threshold.is_some(), FAILURE, " without a `threshold`");
        }
        if let Some(chamber) = self.test.environment.chamber() {
            layout.offer_if(chamber.is_simulated(), &[Sample], " without `monte_carlo`");
            if self.requests.include_any(SAMPLES) {
                layout.end_with_axis(position_axis(chamber));
            }
        }
        layout.concludes_each_combination = self.test.is_closed_loop();
        layout
    }

    fn conclude_combination(&self, rows: &Table) -> io::Result<Conclusion> {
        let at_boost =
            self.test.injection().and_then(|it| it.boost_finding(&self.test.environment.name, &self.observer, rows));
        Ok(Conclusion { findings: Vec::from_iter(at_boost), ..Conclusion::default() })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn threshold(&self) -> Option<&Threshold> {
        self.threshold.as_ref()
    }

    fn tests(&self) -> &[Test] {
        std::slice::from_ref(&self.test)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let needs = "`failure_probability` or `failure_field_pN` among the `values`; a verdict needs a `limit`";
        let mut keys = self.test.optional_keys(EnvironmentUse::ALL);
        keys.extend(OptionalKey::find(&self.places, "threshold", self.requests.include_any(FAILURE), needs));
        keys
    }

    fn chamber_law(&self) -> Option<ChamberLaw> {
        let chamber = self.test.environment.chamber().filter(|chamber| !chamber.is_simulated())?;
        let of_one_position = Gaussian { components: 1, squared: self.observer.quantity.is_squared() };
        Some(ChamberLaw { of_one_position, positions: chamber.positions })
    }
}

impl FrequencyJob for CouplingJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.test.check(&self.observer.line, frequency)?;
        self.observer.threshold_at(self.threshold(), frequency).map(drop)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        self.test.carrier_warnings(&self.observer, band)
    }

    fn cost(&self, frequency: f64) -> Cost {
        let solver = self.observer.cost(frequency);
        match &self.test.stimulus {
            Stimulus::One(Excitation::Field(_)) => Cost::of_receiver(solver).plus(8.0 * solver.wave + 100.0),
            Stimulus::One(Excitation::Lumped(_)) => Cost::of_receiver(solver),
            Stimulus::Many(Ensemble::WorstCase) => Cost::of_receiver(solver).plus(solver.supremum),
            Stimulus::Many(Ensemble::Turntable(turntable)) => Cost::on_turntable(solver, *turntable),
            Stimulus::Many(Ensemble::Chamber(chamber)) => match chamber.simulation(frequency) {
                Some(waves) => Cost::in_chamber(solver, waves, 1),
                None => Cost::of_mean_square(solver),
            },
        }
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let levels = self.levels(at.frequency)?;
        Ok(match &self.test.stimulus {
            Stimulus::One(excitation) => {
                let row = |phasor| Work::Done(self.requests.row(|request| levels.of_phasor(phasor, request.kind)));
                excitation.phasors(&self.observer, at, cells)?.into_iter().map(row).collect()
            }
            Stimulus::Many(ensemble) => {
                let receivers = self.observer.receivers(at, cells)?;
                receivers.into_iter().map(|receiver| levels.in_ensemble(ensemble, receiver)).collect()
            }
        })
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

/// The levels at one frequency, which turn responses into rows.
#[derive(Clone, Copy)]
struct Levels<'a> {
    job: &'a CouplingJob,
    frequency: f64,
    /// The rms level of the carrier.
    carrier: f64,
    /// What a response to a unit level is multiplied by.
    field: f64,
    threshold: Option<f64>,
}

impl<'a> Levels<'a> {
    fn in_ensemble(self, ensemble: &Ensemble, receiver: Receiver) -> Work<'a> {
        match ensemble {
            Ensemble::WorstCase => Work::Done(self.in_worst_case(&receiver)),
            Ensemble::Turntable(turntable) => {
                let rows = move |receivers: &[Receiver], samples: Samples| self.on_turntable(&receivers[0], samples);
                Work::sampled(RandomWaves::Turntable(*turntable), vec![receiver], rows)
            }
            Ensemble::Chamber(chamber) => match chamber.simulation(self.frequency) {
                None => Work::Done(self.in_ideal_chamber(receiver.chamber_rms(), chamber.positions)),
                Some(waves) => {
                    let rows = move |receivers: &[Receiver], samples: Samples| self.simulated(&receivers[0], samples);
                    Work::sampled(RandomWaves::Chamber(waves), vec![receiver], rows)
                }
            },
        }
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
        let environment = &self.job.test.environment;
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
