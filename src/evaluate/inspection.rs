//! Checks an output for each combination of its parameters, without evaluating it.

use std::collections::BTreeMap;

use super::idle_keys::KeyEffects;
use super::job::{Frequencies, Job, job};
use super::shape::Shape;
use super::{Column, caveats, limit};
use crate::data::unit::Dimension;
use crate::grid::{Axis, Survey, Tally, Visit, survey};
use crate::scenario::model::{ModelName, Output};
use crate::scenario::{Problem, Scenario, Trace};

/// An output's subject line is made from up to so many of its wordings, and the last.
const MOST_SUBJECTS: usize = 64;

pub(super) struct Inspection {
    /// The shape for the first combination, unless that has errors.
    pub first: Option<Shape>,
    pub frequencies: Option<Axis>,
    pub survey: Survey<Traits>,
}

/// What holds for an output over all its combinations.
#[derive(Default)]
pub(super) struct Traits {
    pub has_errors: bool,
    /// The first of the output's own axes differs between combinations.
    pub has_moving_axis: bool,
    /// The columns of other combinations, where they have the first's names and units but mean something else.
    pub other_columns: Vec<Vec<Column>>,
    /// Whether any combination has a limit, an error estimate or findings of its own.
    pub needs_review: bool,
    /// The lowest frequency from which a line's model does not hold.
    pub doubtful_above: Option<f64>,
    pub subjects: Vec<String>,
    pub last_subject: String,
    /// For each line and environment, the first combination that uses it.
    pub first_uses: BTreeMap<String, usize>,
    pub key_effects: KeyEffects,
}

impl Tally for Traits {
    fn append(&mut self, later: Self) {
        self.has_errors |= later.has_errors;
        self.has_moving_axis |= later.has_moving_axis;
        self.needs_review |= later.needs_review;
        self.note_doubtful_above(later.doubtful_above);
        self.key_effects.append(later.key_effects);
        for columns in &later.other_columns {
            self.note_other_columns(columns);
        }
        for subject in later.subjects.iter().chain([&later.last_subject]).filter(|subject| !subject.is_empty()) {
            self.note_subject(subject);
        }
        for (name, combination) in later.first_uses {
            self.first_uses.entry(name).or_insert(combination);
        }
    }
}

impl Traits {
    fn note_doubtful_above(&mut self, frequency: Option<f64>) {
        self.doubtful_above = self.doubtful_above.into_iter().chain(frequency).reduce(f64::min);
    }

    fn note_other_columns(&mut self, columns: &[Column]) {
        if !self.other_columns.iter().any(|known| known == columns) {
            self.other_columns.push(columns.to_vec());
        }
    }

    fn note_subject(&mut self, subject: &str) {
        if self.subjects.len() < MOST_SUBJECTS && !self.subjects.iter().any(|known| known == subject) {
            self.subjects.push(subject.to_owned());
        }
        subject.clone_into(&mut self.last_subject);
    }

    fn note(&mut self, shape: &Shape, first: Option<&Shape>, combination: usize) {
        let job = job(&shape.output);
        let line = job.observer().map(|observer| observer.line);
        self.needs_review |= job.common().limit.is_some()
            || line.is_some_and(|line| line.model() == ModelName::FullWave)
            || matches!(shape.output, Output::Measurement(_));
        self.note_doubtful_above(line.and_then(|line| line.highest_valid()));
        self.note_subject(&shape.outline.subject);
        self.key_effects.note(&shape.output);
        let environments = job.environments().into_iter().map(|environment| &environment.name);
        for name in line.map(|line| &line.name).into_iter().chain(environments) {
            if !self.first_uses.contains_key(name) {
                self.first_uses.insert(name.clone(), combination);
            }
        }
        let Some(first) = first else { return };
        self.has_moving_axis |= shape.has_moved_from(first);
        if let Some(columns) = shape.columns.as_ref().filter(|_| shape.columns != first.columns) {
            self.note_other_columns(columns);
        }
    }
}

impl Inspection {
    /// Inspects the output with this index for every combination, or for a sample if there are more than `most`.
    /// `known` is what it has been found to depend on so far.
    pub fn of(scenario: &Scenario, index: usize, known: Trace, most: usize) -> Self {
        let of_scenario = scenario.frequency.as_ref().map(|sweep| Axis::of("frequency", sweep, Dimension::Frequency));
        let origin = vec![0; scenario.parameters().len()];
        let mut reader = scenario.reader(&origin);
        reader.trace = known;
        let first = Shape::read(&mut reader, index);
        let frequencies = first.as_ref().and_then(|first| first.frequency_axis(of_scenario.as_ref()));
        let inspector = Inspector { scenario, index, first: first.as_ref(), frequencies: of_scenario.as_ref() };
        let survey = survey(scenario, reader.trace, most, |mut visit: Visit<Traits>| {
            let is_sound = inspector.inspect(&mut visit).is_some();
            visit.tally.has_errors |= !is_sound || visit.reader.problems.iter().any(Problem::is_error);
        });
        Self { first, frequencies, survey }
    }
}

struct Inspector<'a> {
    scenario: &'a Scenario,
    index: usize,
    first: Option<&'a Shape>,
    /// Those of the scenario.
    frequencies: Option<&'a Axis>,
}

impl Inspector<'_> {
    fn inspect(&self, visit: &mut Visit<Traits>) -> Option<()> {
        let reader = &mut *visit.reader;
        let shape = Shape::read(reader, self.index)?;
        let job = job(&shape.output);
        reader.accept(shape.check_frequency(self.scenario))?;
        let frequencies = shape.frequency_axis(self.frequencies);
        if frequencies.is_none() && shape.outline.frequencies != Frequencies::None {
            // The scenario's own `frequency` has an error, which has been reported.
            return None;
        }
        let has_broken_line = job.observer().is_some_and(|observer| observer.line.wires().is_empty());
        if !has_broken_line {
            let (low, high) = frequencies.as_ref().map_or((0.0, 0.0), |axis| axis.members[0].span());
            let errors = errors_at_band_edges(job, [low, high]);
            if errors.is_empty() {
                visit.caveats.extend(caveats::of_setup(&shape.output, low, high));
            }
            reader.problems.extend(errors);
        }
        let columns = shape.columns.as_ref()?;
        reader.accept(limit::check(job.common(), columns, frequencies.as_ref()))?;
        visit.caveats.extend(caveats::of_bare_numbers(&shape.output, columns));
        if let Some(first) = self.first {
            reader.accept(shape.check_fits(first))?;
        }
        visit.tally.note(&shape, self.first, visit.combination);
        Some(())
    }
}

/// What is impossible at the lowest or the highest frequency. Whatever is possible at both is so in between.
fn errors_at_band_edges(job: &dyn Job, edges: [f64; 2]) -> Vec<Problem> {
    let mut errors = Vec::new();
    for frequency in edges {
        errors.extend(job.observer().and_then(|observer| observer.verify(frequency).err()));
        errors.extend(job.environments().iter().filter_map(|environment| environment.field(frequency).err()));
        errors.extend(job.verify(frequency).err());
    }
    errors
}
