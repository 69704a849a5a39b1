//! A `rectification` as an output: the values that each environment offers, and their rows.

use std::io;
use std::sync::atomic::AtomicBool;

use super::amplitude_curve::OF_MAPPED_LAW;
use super::rectified_test::RectifiedTest;
use super::rectifier::Rectifier;
use super::steady::Accuracy;
use crate::cable::{Band, OptionalKey, Solutions, SolverCache};
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::{Ensemble, EnvironmentUse, Test, position_axis};
use crate::evaluate::outputs::common::finding::{Conclusion, Finding, bands_where};
use crate::evaluate::outputs::common::job::{Cost, Evaluator, FrequencyJob, Job, LoadModel};
use crate::evaluate::outputs::common::layout::{OutputLayout, OwnQuantity, Request, Requests};
use crate::evaluate::outputs::common::observer::Observer;
use crate::evaluate::outputs::common::sampling::Work;
use crate::evaluate::outputs::common::statistics::{Exposure, OF_SAMPLE, Scaling, of_sample};
use crate::evaluate::table::{Aid, Column, Table, aid_in};
use crate::numerics::complex::Complex;
use crate::numerics::sample::mean;
use crate::physics::{MonteCarlo, Turntable};
use crate::scenario::model::ValueKind::{self, *};
use crate::scenario::model::{CouplingKeys, RectificationKeys, SteadyPart, Threshold};
use crate::scenario::{Caveat, Problem};

const FAILURE: &[ValueKind] = &[FailureProbability, FailureField];

/// Without one curve for all waves, the probability of failure in a chamber is counted over so many simulated tests.
const COUNTED_TESTS: u32 = 100;

pub struct RectificationJob {
    keys: CouplingKeys,
    part: SteadyPart,
    observer: Observer,
    test: Test,
    requests: Requests,
}

impl RectificationJob {
    pub fn new(
        RectificationKeys { coupling: keys, part, .. }: &RectificationKeys,
        cache: &SolverCache,
    ) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), keys.quantity, cache)?;
        let test = Test::new(&keys.environment, &observer.line, keys.places.of("environment"))?;
        Ok(Self { keys: keys.clone(), part: *part, observer, test, requests: Requests::of(&keys.common) })
    }

    fn rectified(&self) -> RectifiedTest<'_> {
        RectifiedTest { observer: &self.observer, test: &self.test, part: self.part }
    }
}

impl Job for RectificationJob {
    fn layout(&self) -> OutputLayout {
        let environment = &self.keys.environment;
        let (source, offered, of_failure): (_, &[ValueKind], &'static [ValueKind]) = match self.test.ensemble() {
            Some(Ensemble::Turntable(_)) => ("a rectification on a turntable", OF_SAMPLE, FAILURE),
            Some(Ensemble::Chamber(it)) if it.is_simulated() => {
                ("a rectification in a simulated chamber", OF_SAMPLE, FAILURE)
            }
            Some(Ensemble::Chamber(_)) => ("a rectification in a chamber", OF_MAPPED_LAW, FAILURE),
            None | Some(Ensemble::WorstCase) => {
                ("a rectification of one wave or source", &[Value], &[FailureProbability])
            }
        };
        let own = self.observer.own_quantity();
        let mut caption = self.part.of(self.keys.quantity);
        if let Some(modulation) = environment.modulation {
            if modulation.averaged_duty().is_some() && self.part != SteadyPart::Peak {
                // A verdict quotes only what stands before the comma.
                caption = format!("Mean {}", caption.to_lowercase().replace("dc ", "DC "));
            }
            caption += &format!(", {}", modulation.label_of(self.part));
        }
        let mut layout =
            self.observer.layout(source, offered, OwnQuantity { caption, normalized_caption: None, ..own });
        layout.offer_if(self.keys.threshold.is_some(), of_failure, " without a `threshold`");
        if let Some(chamber) = environment.chamber() {
            layout.offer_if(chamber.is_simulated(), &[Sample], " without `monte_carlo`");
            if self.requests.include_any(&[Sample]) {
                layout.end_with_axis(position_axis(chamber));
            }
        }
        layout.extra_columns =
            Accuracy::AIDS.into_iter().chain([Aid::RareMaximum, Aid::AtBoost]).map(Column::of_aid).collect();
        layout.concludes_each_combination = self.test.is_closed_loop();
        layout
    }

    fn conclude_combination(&self, rows: &Table) -> io::Result<Conclusion> {
        let Some(column) = aid_in(&rows.columns, Aid::AtBoost) else { return Ok(Conclusion::default()) };
        let frequencies = &rows.grid.axes[0].members[0];
        let mut is_at_boost = Vec::new();
        rows.scan(|_, indices, values| is_at_boost.push((frequencies.number(indices[0]), values[column] == 1.0)))?;
        let bands = bands_where(is_at_boost);
        let finding =
            (!bands.is_empty()).then(|| Finding::AtBoost { clamp: self.keys.environment.name.clone(), bands });
        Ok(Conclusion { findings: Vec::from_iter(finding), ..Conclusion::default() })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn highest_harmonic(&self) -> usize {
        self.part.highest_harmonic()
    }

    fn threshold(&self) -> Option<&Threshold> {
        self.keys.threshold.as_ref()
    }

    fn tests(&self) -> &[Test] {
        std::slice::from_ref(&self.test)
    }

    fn load_model(&self) -> LoadModel {
        LoadModel::Nonlinear
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let needs = "`failure_probability` or `failure_field_pN` among the `values`; a verdict needs a `limit`";
        let mut keys = self.test.optional_keys(EnvironmentUse::ALL);
        keys.extend(OptionalKey::find(&self.keys.places, "threshold", self.requests.include_any(FAILURE), needs));
        keys
    }
}

impl FrequencyJob for RectificationJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        let test = self.rectified();
        test.check(frequency)?;
        self.observer.threshold_at(self.threshold(), frequency)?;
        match self.test.ensemble() {
            Some(Ensemble::WorstCase) => {
                let hint = "use a chamber with `monte_carlo`, or a turntable with many `directions` and its `max`";
                test.require_one_curve(frequency, "the worst case", hint)
            }
            Some(Ensemble::Chamber(chamber)) if !chamber.is_simulated() => test.require_one_curve(
                frequency,
                "the law",
                "give the chamber `monte_carlo: {}`, which solves each position alone",
            ),
            _ if self.requests.include_any(&[FailureField]) => test.require_one_curve(
                frequency,
                "the `failure_field_pN`",
                "sweep the field, and ask for `failure_probability`",
            ),
            _ => Ok(()),
        }
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        [self.test.carrier_warnings(&self.observer, band), self.rectified().warnings(band.lowest)].concat()
    }

    fn cost(&self, frequency: f64) -> Cost {
        let test = self.rectified();
        let counted_tests = if self.requests.include_any(&[FailureProbability]) { COUNTED_TESTS } else { 1 };
        Cost::per_cell(test.cost(frequency, counted_tests))
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], stop: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        let level = self.keys.environment.level(frequency)?;
        let threshold = self.observer.threshold_at(self.threshold(), frequency)?.unwrap_or(0.0);
        let rows = |rectifier: &mut Rectifier| ProbeRows { job: self, rectifier, level, threshold }.all(frequency);
        cells.iter().map(|&cell| self.rectified().with_rectifier(frequency, cell, stop, rows).map(Work::Done)).collect()
    }
}

/// The rows of one probe at one frequency.
struct ProbeRows<'a, 'b> {
    job: &'a RectificationJob,
    rectifier: &'a mut Rectifier<'b>,
    level: f64,
    threshold: f64,
}

impl ProbeRows<'_, '_> {
    fn scaling(&self) -> Scaling {
        Scaling { factor: 1.0, is_squared: self.job.keys.quantity.is_squared() }
    }

    fn quantity_of(&self, magnitude: f64) -> f64 {
        if self.scaling().is_squared { magnitude * magnitude } else { magnitude }
    }

    fn all(mut self, frequency: f64) -> Result<Vec<f64>, RunError> {
        let mut rare_maximum = 0.0;
        let rows = match self.job.test.ensemble() {
            Some(Ensemble::Turntable(turntable)) => vec![self.on_turntable(*turntable)?],
            Some(Ensemble::Chamber(chamber)) => match chamber.simulation(frequency) {
                Some(waves) => self.simulated(waves)?,
                None => {
                    let rms = self.rectifier.leading_receiver().chamber_rms();
                    let law = self.rectifier.law(rms, chamber.positions, self.level)?;
                    rare_maximum = law.statistic(Request { kind: MaxPercentile, share: 0.99 });
                    let failure = self.failure(
                        law.exceeded(self.quantity_of(self.threshold)),
                        Exposure::Chamber { rms, positions: chamber.positions },
                    )?;
                    vec![
                        self.job
                            .requests
                            .row(|it| if FAILURE.contains(&it.kind) { failure(it) } else { law.statistic(it) }),
                    ]
                }
            },
            None | Some(Ensemble::WorstCase) => {
                let magnitude = self.rectifier.stress(self.level)?;
                let fails = f64::from(magnitude > self.threshold);
                vec![
                    self.job
                        .requests
                        .row(|it| if it.kind == FailureProbability { fails } else { self.quantity_of(magnitude) }),
                ]
            }
        };
        let of_test = [rare_maximum, f64::from(self.rectifier.is_at_boost)];
        Ok(rows
            .into_iter()
            .flat_map(|row| row.into_iter().chain(self.rectifier.accuracy().aids()).chain(of_test))
            .collect())
    }

    /// What gives the values of [`FAILURE`]. The `exposure` is that of the leading receiver.
    fn failure<'e>(
        &mut self,
        probability: f64,
        exposure: Exposure<'e>,
    ) -> Result<impl Fn(Request) -> f64 + use<'e>, RunError> {
        let wants_field = self.job.requests.include_any(&[FailureField]);
        let amplitude = if wants_field { self.rectifier.failing_amplitude(self.threshold)? } else { 0.0 };
        let as_stated = self.job.keys.environment.stated_over_rms();
        Ok(move |request: Request| {
            if request.kind == FailureField {
                as_stated * exposure.failure_field(amplitude, request.share)
            } else {
                probability
            }
        })
    }

    fn share_that_fails(&self, magnitudes: &[f64]) -> f64 {
        mean(magnitudes.iter().map(|&magnitude| f64::from(magnitude > self.threshold)))
    }

    fn on_turntable(&mut self, turntable: Turntable) -> Result<Vec<f64>, RunError> {
        let largest = self.rectifier.on_turntable(turntable, self.level)?;
        let squares = squared(&turntable.responses(self.rectifier.leading_receiver()));
        let failure =
            self.failure(self.share_that_fails(&largest), Exposure::Turntable { gain: 1.0, squares: &squares })?;
        Ok(of_sample(self.scaling(), &squared(&largest), &self.job.requests, failure))
    }

    fn simulated(&mut self, waves: MonteCarlo) -> Result<Vec<Vec<f64>>, RunError> {
        let requests = &self.job.requests;
        let positions = waves.positions;
        let sample = self.rectifier.simulated(waves, self.level)?;
        let rms = mean(waves.responses(self.rectifier.leading_receiver()).iter().map(Complex::norm_sqr)).sqrt();
        // One simulated test either fails or does not. Its law, or many more tests, say how likely that is.
        let probability = if !requests.include_any(FAILURE) {
            0.0
        } else if self.rectifier.has_one_curve {
            self.rectifier.law(rms, positions, self.level)?.exceeded(self.quantity_of(self.threshold))
        } else {
            let many =
                self.rectifier.simulated(MonteCarlo { positions: COUNTED_TESTS * positions, ..waves }, self.level)?;
            1.0 - libm::pow(1.0 - self.share_that_fails(&many), f64::from(positions))
        };
        let failure = self.failure(probability, Exposure::Chamber { rms, positions })?;
        let summary = of_sample(self.scaling(), &squared(&sample), requests, failure);
        if !requests.include_any(&[Sample]) {
            return Ok(vec![summary]);
        }
        let row = |&own: &f64| {
            requests
                .iter()
                .zip(&summary)
                .map(|(it, &of_all)| if it.kind == Sample { self.quantity_of(own) } else { of_all })
                .collect()
        };
        Ok(sample.iter().map(row).collect())
    }
}

fn squared(magnitudes: &[f64]) -> Vec<f64> {
    magnitudes.iter().map(|magnitude| magnitude * magnitude).collect()
}
