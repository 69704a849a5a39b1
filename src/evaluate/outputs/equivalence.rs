//! The level at which one environment does as much as another.

use std::io;
use std::sync::atomic::AtomicBool;

use super::common::environment::{Ensemble, EnvironmentUse, Stimulus, Test};
use super::common::finding::{Conclusion, EquivalentLevels, Finding, SensibleLevels, bands_where};
use super::common::job::{Cost, Evaluator, FrequencyJob, Job, LoadModel, log_resonances};
use super::common::layout::{OutputLayout, OwnQuantity, Request};
use super::common::observer::Observer;
use super::common::sampling::Work;
use super::common::statistics::{Scaling, of_law};
use super::rectification::{Accuracy, RectifiedTest};
use crate::cable::{Band, OptionalKey, Solutions, SolverCache, SolverCost};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::table::{Column, Role, Table};
use crate::numerics::complex::abs;
use crate::numerics::sample::quantiles;
use crate::physics::Receiver;
use crate::scenario::model::{EquivalenceKeys, NamedEnvironment, SteadyPart, ValueKind};
use crate::scenario::{Caveat, Problem};

/// With nonlinear loads, a level is sought up to so many times the highest sensible one.
const BEYOND_SENSIBLE: f64 = 10.0;

pub struct EquivalenceJob {
    observer: Observer,
    /// The one whose level is sought, and the reference.
    tests: [Test; 2],
    /// Given if the loads are taken as nonlinear.
    part: Option<SteadyPart>,
}

impl EquivalenceJob {
    pub fn new(keys: &EquivalenceKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), keys.quantity, cache)?;
        let test = |environment, key: &str| Test::new(environment, &observer.line, keys.places.of(key));
        let tests = [test(&keys.environment, "environment")?, test(&keys.reference, "reference")?];
        Ok(Self { tests, observer, part: keys.part })
    }

    /// The sought test and the reference, if a part of the steady state is to be equal.
    fn rectified_tests(&self) -> Option<[RectifiedTest<'_>; 2]> {
        let part = self.part?;
        Some(self.tests.each_ref().map(|test| RectifiedTest { observer: &self.observer, test, part }))
    }

    fn rectified_row(
        &self,
        [sought, reference]: [RectifiedTest; 2],
        frequency: f64,
        cell: usize,
        stop: &AtomicBool,
    ) -> Result<Vec<f64>, RunError> {
        let level = self.reference().level(frequency)?;
        let (wanted, of_reference) =
            reference.with_rectifier(frequency, cell, stop, |it| Ok((it.stress(level)?, it.accuracy())))?;
        let highest = BEYOND_SENSIBLE * highest_sensible(self.sought().level_dimension());
        let (level, of_sought) =
            sought.with_rectifier(frequency, cell, stop, |it| Ok((it.level_for(wanted, highest)?, it.accuracy())))?;
        Ok([self.sought().stated_over_rms() * level].into_iter().chain(of_reference.worse(of_sought).aids()).collect())
    }

    fn sought(&self) -> &NamedEnvironment {
        &self.tests[0].environment
    }

    fn reference(&self) -> &NamedEnvironment {
        &self.tests[1].environment
    }

    /// What a test of unit level does to each probe, as a magnitude and at the crest of its modulation.
    fn stresses(&self, test: &Test, at: &Solutions, cells: &[usize]) -> Result<Vec<f64>, Problem> {
        let magnitudes: Vec<f64> = match &test.stimulus {
            Stimulus::One(excitation) => excitation.phasors(&self.observer, at, cells)?.into_iter().map(abs).collect(),
            Stimulus::Many(ensemble) => {
                self.observer.receivers(at, cells)?.iter().map(|receiver| self.stress_in(ensemble, receiver)).collect()
            }
        };
        Ok(magnitudes.into_iter().map(|magnitude| magnitude * test.environment.crest()).collect())
    }

    /// A chamber counts with its expected maximum of the output's quantity, and a turntable with its median.
    fn stress_in(&self, ensemble: &Ensemble, receiver: &Receiver) -> f64 {
        match ensemble {
            Ensemble::WorstCase => receiver.worst_case().response,
            // The median lies between two samples, so that of the squares is not quite the square of the median.
            Ensemble::Turntable(turntable) if self.observer.quantity.is_squared() => {
                quantiles(&turntable.responses(receiver), &[0.5], |it| it * it)[0].sqrt()
            }
            Ensemble::Turntable(turntable) => quantiles(&turntable.responses(receiver), &[0.5], |it| it)[0],
            Ensemble::Chamber(chamber) => {
                let scaling =
                    Scaling { factor: receiver.chamber_rms(), is_squared: self.observer.quantity.is_squared() };
                let largest = of_law(scaling, 1, chamber.positions, Request { kind: ValueKind::Max, share: 0.5 });
                if scaling.is_squared { largest.sqrt() } else { largest }
            }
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

/// What a receiver's stress costs in a `test`.
fn cost_of_stress(test: &Test, solver: SolverCost) -> f64 {
    match test.ensemble() {
        None => 8.0 * solver.wave,
        Some(Ensemble::WorstCase) => solver.supremum,
        Some(Ensemble::Turntable(turntable)) => {
            let cost = Cost::on_turntable(solver, *turntable);
            cost.per_cell + cost.per_draw
        }
        Some(Ensemble::Chamber(_)) => solver.all_directions + solver.mean_square,
    }
}

impl Job for EquivalenceJob {
    fn layout(&self) -> OutputLayout {
        let dimension = self.sought().level_dimension();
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
    fn log_characteristics(&self, at: &Solutions) -> Vec<f64> {
        let mut logarithms = log_resonances(self, at);
        let Some(&log_determinant) = logarithms.first() else { return logarithms };
        let cells: Vec<usize> = (0..self.observer.probe_count()).collect();
        for test in self.tests.iter().filter(|test| test.ensemble().is_none()) {
            let stresses = self.stresses(test, at, &cells);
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
        let dimension = self.sought().level_dimension();
        let highest_sensible = highest_sensible(dimension);
        let out_of_reach =
            bands_where(needed.iter().map(|&(frequency, level)| (frequency, level > highest_sensible)).collect());
        needed.retain(|&(_, level)| level <= highest_sensible);
        let mut findings = vec![Finding::Equivalence(Box::new(EquivalentLevels {
            environment: self.sought().name.clone(),
            reference: self.reference().name.clone(),
            dimension,
            sensible: summary(&needed),
            highest_sensible,
            out_of_reach,
        }))];
        for test in &self.tests {
            findings
                .extend(test.injection().and_then(|it| it.boost_finding(&test.environment.name, &self.observer, rows)));
        }
        Ok(Conclusion { findings, ..Conclusion::default() })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn tests(&self) -> &[Test] {
        &self.tests
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let used = EnvironmentUse { simulation: false, field_strength: true };
        self.tests.iter().flat_map(|test| test.optional_keys(used)).collect()
    }
}

impl FrequencyJob for EquivalenceJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        if let Some([sought, reference]) = self.rectified_tests() {
            let hint = "compare the tests by a `rectification` of each, with `monte_carlo` in a chamber";
            for rectified in [sought, reference] {
                rectified.check(frequency)?;
                if matches!(rectified.test.ensemble(), Some(Ensemble::Chamber(_) | Ensemble::WorstCase)) {
                    rectified.require_one_curve(frequency, "the law", hint)?;
                }
            }
            if matches!(self.tests[0].ensemble(), Some(Ensemble::Turntable(_))) {
                sought.require_one_curve(frequency, "the level", "exchange `environment` and `reference`")?;
            }
        }
        self.tests.iter().try_for_each(|test| test.check(&self.observer.line, frequency))
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let of_loads = self.rectified_tests().into_iter().flatten().flat_map(|test| test.warnings(band.lowest));
        self.tests.iter().filter_map(|test| test.warning(&self.observer, band.highest)).chain(of_loads).collect()
    }

    fn cost(&self, frequency: f64) -> Cost {
        if let Some([sought, reference]) = self.rectified_tests() {
            return Cost::per_cell(sought.cost_of_search(frequency) + reference.cost(frequency, 1));
        }
        let solver = self.observer.cost(frequency);
        let twice = SolverCost { solve: 2.0 * solver.solve, ..solver };
        Cost::of_receiver(twice).plus(self.tests.iter().map(|test| cost_of_stress(test, solver)).sum())
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], stop: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        if let Some(tests) = self.rectified_tests() {
            return cells
                .iter()
                .map(|&cell| self.rectified_row(tests, frequency, cell, stop).map(Work::Done))
                .collect();
        }
        let cable = self.observer.line.at(frequency)?;
        let probes = cells.iter().map(|&cell| self.observer.probe(cell, &cable, frequency));
        // Both tests use one solution, even where no other output shares it.
        let own = (!at.is_sharing()).then(|| Solutions::sharing(&cable, frequency, [probes.collect()]));
        let at = own.as_ref().unwrap_or(at);
        let of_sought = self.stresses(&self.tests[0], at, cells)?;
        let of_reference = self.stresses(&self.tests[1], at, cells)?;
        let factor = self.sought().stated_over_rms() * self.reference().level(frequency)?;
        let level = |(sought, reference): (f64, f64)| if reference == 0.0 { 0.0 } else { factor * reference / sought };
        Ok(of_sought.into_iter().zip(of_reference).map(|stresses| Work::Done(vec![level(stresses)])).collect())
    }
}
