//! The level at which one environment does as much as another.

use std::io;
use std::sync::atomic::AtomicBool;

use super::bands::bands_where;
use super::cancelled_wave;
use super::chamber::EnvironmentUse;
use super::cost::Cost;
use super::finding::{Conclusion, EquivalentLevels, Finding, SensibleLevels};
use super::injection::{Injection, log_characteristics};
use super::job::{Evaluator, FrequencyJob, Job, LoadModel};
use super::layout::{OutputLayout, OwnQuantity};
use super::observer::Observer;
use super::rectification::{Accuracy, RectifiedTest};
use super::requests::Request;
use super::sampling::Work;
use super::statistics::{Scaling, of_law};
use crate::cable::{Band, OptionalKey, SolverCache, SolverCost};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::table::{Column, Role, Table};
use crate::numerics::complex::abs;
use crate::numerics::sample::quantiles;
use crate::physics::Receiver;
use crate::scenario::model::{EnvironmentKind, EquivalenceKeys, NamedEnvironment, SteadyPart, ValueKind};
use crate::scenario::{Caveat, Problem, TextPlace};

/// With nonlinear loads, a level is sought up to so many times the highest sensible one.
const BEYOND_SENSIBLE: f64 = 10.0;

pub struct EquivalenceJob {
    observer: Observer,
    /// The one whose level is sought.
    sought: Test,
    reference: Test,
    /// Given if the loads are taken as nonlinear.
    part: Option<SteadyPart>,
}

/// An environment on the output's line.
struct Test {
    environment: NamedEnvironment,
    injection: Option<Injection>,
    key: TextPlace,
}

impl EquivalenceJob {
    pub fn new(keys: &EquivalenceKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), keys.quantity, cache)?;
        let test = |environment: &NamedEnvironment, key: &str| -> Result<Test, Problem> {
            let injection = Injection::new(environment, &observer.line)?;
            Ok(Test { injection, environment: environment.clone(), key: keys.places.of(key) })
        };
        let sought = test(&keys.environment, "environment")?;
        Ok(Self { sought, reference: test(&keys.reference, "reference")?, observer, part: keys.part })
    }

    /// The sought test and the reference, if a part of the steady state is to be equal.
    fn rectified_tests(&self) -> Option<[RectifiedTest<'_>; 2]> {
        let part = self.part?;
        Some(self.tests().map(|test| RectifiedTest {
            observer: &self.observer,
            environment: &test.environment,
            injection: test.injection.as_ref(),
            part,
            key: test.key,
        }))
    }

    fn rectified_row(
        &self,
        [sought, reference]: [RectifiedTest; 2],
        frequency: f64,
        cell: usize,
        stop: &AtomicBool,
    ) -> Result<Vec<f64>, RunError> {
        let level = reference.environment.level(frequency)?;
        let (wanted, of_reference) =
            reference.with_rectifier(frequency, cell, stop, |it| Ok((it.stress(level)?, it.accuracy())))?;
        let highest = BEYOND_SENSIBLE * highest_sensible(sought.environment.level_dimension());
        let (level, of_sought) =
            sought.with_rectifier(frequency, cell, stop, |it| Ok((it.level_for(wanted, highest)?, it.accuracy())))?;
        Ok([self.sought.environment.stated_over_rms() * level]
            .into_iter()
            .chain(of_reference.worse(of_sought).aids())
            .collect())
    }

    fn tests(&self) -> [&Test; 2] {
        [&self.sought, &self.reference]
    }

    /// What a test of unit level does to each probe, as a magnitude and at the crest of its modulation.
    fn stresses(
        &self,
        test: &Test,
        frequency: f64,
        cells: &[usize],
        receivers: &[Receiver],
    ) -> Result<Vec<f64>, Problem> {
        let magnitudes: Vec<f64> = match &test.injection {
            Some(injection) => {
                injection.drive(&self.observer, frequency, cells)?.responses.into_iter().map(abs).collect()
            }
            None => receivers.iter().map(|receiver| self.stress_by_field(&test.environment.kind, receiver)).collect(),
        };
        Ok(magnitudes.into_iter().map(|magnitude| magnitude * test.environment.crest()).collect())
    }

    /// A chamber counts with its expected maximum of the output's quantity, and a turntable with its median.
    fn stress_by_field(&self, kind: &EnvironmentKind, receiver: &Receiver) -> f64 {
        match kind {
            EnvironmentKind::Wave(incident) => abs(receiver.response(&incident.wave)),
            EnvironmentKind::WorstCase => receiver.worst_case().response,
            // The median lies between two samples, so that of the squares is not quite the square of the median.
            EnvironmentKind::Turntable(turntable) if self.observer.quantity.is_squared() => {
                quantiles(&turntable.responses(receiver), &[0.5], |it| it * it)[0].sqrt()
            }
            EnvironmentKind::Turntable(turntable) => quantiles(&turntable.responses(receiver), &[0.5], |it| it)[0],
            EnvironmentKind::Chamber(chamber) => {
                let scaling =
                    Scaling { factor: receiver.chamber_rms(), is_squared: self.observer.quantity.is_squared() };
                let largest = of_law(scaling, 1, chamber.positions, Request { kind: ValueKind::Max, share: 0.5 });
                if scaling.is_squared { largest.sqrt() } else { largest }
            }
            EnvironmentKind::Source(_) | EnvironmentKind::Clamp(_) => unreachable!("these have an injection"),
        }
    }
}

/// Round figures for what a test bench's amplifiers can still deliver.
fn highest_sensible(level: Dimension) -> f64 {
    match level {
        Dimension::Current => 1.0,
        Dimension::Voltage => 300.0,
        _ => 10_000.0,
    }
}

/// Of pairs of a frequency and a level.
fn summary(needed: &[(f64, f64)]) -> Option<SensibleLevels> {
    let &(highest_at, highest) = needed.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (frequencies, levels): (Vec<f64>, Vec<f64>) = needed.iter().copied().unzip();
    let least = |values: &[f64]| values.iter().copied().fold(f64::INFINITY, f64::min);
    let band = Band { lowest: least(&frequencies), highest: frequencies.iter().copied().fold(0.0, f64::max) };
    Some(SensibleLevels {
        band,
        lowest: least(&levels),
        median: quantiles(&levels, &[0.5], |it| it)[0],
        highest,
        highest_at,
    })
}

impl Test {
    fn cost(&self, solver: SolverCost) -> f64 {
        match &self.environment.kind {
            EnvironmentKind::WorstCase => solver.supremum,
            EnvironmentKind::Turntable(turntable) => {
                let cost = Cost::on_turntable(solver, *turntable);
                cost.per_cell + cost.per_draw
            }
            EnvironmentKind::Chamber(_) => solver.all_directions + solver.mean_square,
            EnvironmentKind::Wave(_) | EnvironmentKind::Source(_) | EnvironmentKind::Clamp(_) => 8.0 * solver.wave,
        }
    }
}

impl Job for EquivalenceJob {
    fn layout(&self) -> OutputLayout {
        let dimension = self.sought.environment.level_dimension();
        let caption = match dimension {
            Dimension::Current => "Equivalent clamp current",
            Dimension::Voltage => "Equivalent source voltage",
            _ => "Equivalent field strength",
        };
        let quantity = OwnQuantity { dimension, caption: caption.into(), normalized_caption: None };
        let layout = self.observer.layout("an equivalence", &[ValueKind::Level], quantity);
        let extra_columns = self.part.iter().flat_map(|_| Accuracy::AIDS.map(Column::of_aid)).collect();
        OutputLayout { concludes_each_combination: true, extra_columns, ..layout }
    }

    fn load_model(&self) -> LoadModel {
        if self.part.is_some() { LoadModel::Nonlinear } else { LoadModel::SmallSignal }
    }

    fn highest_harmonic(&self) -> usize {
        self.part.map_or(1, SteadyPart::highest_harmonic)
    }

    /// The level is a ratio of two responses, and has a peak or a dip wherever one of them has a null.
    fn log_characteristics(&self, frequency: f64) -> Vec<f64> {
        let injections = self.tests().into_iter().flat_map(|test| &test.injection);
        let mut logarithms = log_characteristics(&self.observer, injections, frequency, self.highest_harmonic());
        let Some(&log_determinant) = logarithms.first() else { return logarithms };
        let cells: Vec<usize> = (0..self.observer.probe_count()).collect();
        for test in self.tests().into_iter().filter(|test| !test.environment.has_many_waves()) {
            let receivers =
                if test.injection.is_some() { Ok(Vec::new()) } else { self.observer.receivers(frequency, &cells) };
            let stresses = receivers.and_then(|receivers| self.stresses(test, frequency, &cells, &receivers));
            logarithms.extend(stresses.into_iter().flatten().map(|stress| libm::log(stress) + log_determinant));
        }
        logarithms
    }

    fn conclude_combination(&self, rows: &Table) -> io::Result<Conclusion> {
        let axis = &rows.grid.axes[0];
        let mut needed: Vec<(f64, f64)> = (0..axis.len).map(|index| (axis.members[0].number(index), 0.0)).collect();
        let column = rows.columns_in(&Role::Curve).next().expect("an output has a value");
        rows.scan(|_, indices, values| {
            let (_, level) = &mut needed[indices[0]];
            *level = level.max(rows.columns[column].revert(values[column]));
        })?;
        let dimension = self.sought.environment.level_dimension();
        let highest_sensible = highest_sensible(dimension);
        let out_of_reach =
            bands_where(needed.iter().map(|&(frequency, level)| (frequency, level > highest_sensible)).collect());
        needed.retain(|&(_, level)| level <= highest_sensible);
        let mut findings = vec![Finding::Equivalence(Box::new(EquivalentLevels {
            environment: self.sought.environment.name.clone(),
            reference: self.reference.environment.name.clone(),
            dimension,
            sensible: summary(&needed),
            highest_sensible,
            out_of_reach,
        }))];
        for test in self.tests() {
            findings.extend(
                test.injection.iter().filter_map(|it| it.boost_finding(&test.environment.name, &self.observer, rows)),
            );
        }
        Ok(Conclusion { findings, ..Conclusion::default() })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let mut keys = Vec::new();
        for test in self.tests() {
            keys.extend(EnvironmentUse { simulation: false, field_strength: true }.optional_keys(&test.environment));
            keys.extend(test.injection.iter().flat_map(Injection::optional_keys));
        }
        keys
    }
}

impl FrequencyJob for EquivalenceJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        if let Some([sought, reference]) = self.rectified_tests() {
            let hint = "compare the tests by a `rectification` of each, with `monte_carlo` in a chamber";
            for test in [sought, reference] {
                test.check(frequency)?;
                if matches!(test.environment.kind, EnvironmentKind::Chamber(_) | EnvironmentKind::WorstCase) {
                    test.require_one_curve(frequency, "the law", hint)?;
                }
            }
            if matches!(sought.environment.kind, EnvironmentKind::Turntable(_)) {
                sought.require_one_curve(frequency, "the level", "exchange `environment` and `reference`")?;
            }
        }
        let mut injections = self.tests().into_iter().flat_map(|test| &test.injection);
        injections.try_for_each(|injection| injection.check(&self.observer.line, frequency))
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let cancelled = self.tests().map(|test| cancelled_wave::warning(&test.environment, &self.observer.line));
        let of_loads = self.rectified_tests().into_iter().flatten().flat_map(|test| test.warnings(band.lowest));
        let of_pairs =
            self.tests().map(|test| test.injection.as_ref()?.crosstalk_warning(&self.observer, band.highest));
        cancelled.into_iter().chain(of_pairs).flatten().chain(of_loads).collect()
    }

    fn cost(&self, frequency: f64) -> Cost {
        if let Some([sought, reference]) = self.rectified_tests() {
            return Cost::per_cell(sought.cost_of_search(frequency) + reference.cost(frequency, 1));
        }
        let solver = self.observer.cost(frequency);
        let twice = SolverCost { solve: 2.0 * solver.solve, ..solver };
        Cost::of_receiver(twice).plus(self.sought.cost(solver) + self.reference.cost(solver))
    }

    fn evaluate(&self, frequency: f64, cells: &[usize], stop: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        if let Some(tests) = self.rectified_tests() {
            return cells
                .iter()
                .map(|&cell| self.rectified_row(tests, frequency, cell, stop).map(Work::Done))
                .collect();
        }
        let has_field = self.tests().iter().any(|test| test.injection.is_none());
        let receivers = if has_field { self.observer.receivers(frequency, cells)? } else { Vec::new() };
        let of_sought = self.stresses(&self.sought, frequency, cells, &receivers)?;
        let of_reference = self.stresses(&self.reference, frequency, cells, &receivers)?;
        let factor = self.sought.environment.stated_over_rms() * self.reference.environment.level(frequency)?;
        let level = |(sought, reference): (f64, f64)| if reference == 0.0 { 0.0 } else { factor * reference / sought };
        Ok(of_sought.into_iter().zip(of_reference).map(|stresses| Work::Done(vec![level(stresses)])).collect())
    }
}
