//! Checks an output for each combination of its parameters, without evaluating it. All must give its table one shape.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::limit::check_limit;
use super::slips::{KeyEffects, bare_number_warnings};
use crate::cable::{Band, BuiltLine, SolverCache};
use crate::data::unit::Dimension;
use crate::evaluate::outputs::{Evaluator, FrequencyJob, Job, LoadModel, OutputLayout, columns, prepare};
use crate::evaluate::table::Column;
use crate::grid::{Axis, Cells, Survey, Tally, Visit, survey};
use crate::scenario::model::Output;
use crate::scenario::{Caveat, Problem, Reader, Scenario, Trace};

pub struct Inspection {
    /// The shape for the first combination, unless that has errors.
    pub first: Option<TableShape>,
    pub frequencies: Option<Axis>,
    pub survey: Survey<OverAllCombinations>,
}

/// What holds for an output over all its combinations.
#[derive(Default)]
pub struct OverAllCombinations {
    pub has_errors: bool,
    /// The inner axis whose values differ between combinations.
    pub moving_axis: Option<usize>,
    /// The columns of other combinations, where they have the first's names and units but mean something else.
    pub other_columns: Vec<Vec<Column>>,
    /// Whether any combination has a limit, an error estimate or findings of its own.
    pub needs_review: bool,
    /// The lowest frequency from which line theory does not hold.
    pub end_of_line_theory: Option<f64>,
    /// For each line and environment, the first combination that uses it.
    pub first_uses: BTreeMap<String, usize>,
    pub key_effects: KeyEffects,
}

impl Tally for OverAllCombinations {
    fn append(&mut self, later: Self) {
        self.has_errors |= later.has_errors;
        self.moving_axis = self.moving_axis.or(later.moving_axis);
        self.needs_review |= later.needs_review;
        self.note_end_of_line_theory(later.end_of_line_theory);
        self.key_effects.append(&later.key_effects);
        for columns in &later.other_columns {
            self.note_other_columns(columns);
        }
        for (name, combination) in later.first_uses {
            self.first_uses.entry(name).or_insert(combination);
        }
    }
}

impl OverAllCombinations {
    fn note_end_of_line_theory(&mut self, frequency: Option<f64>) {
        self.end_of_line_theory = self.end_of_line_theory.into_iter().chain(frequency).reduce(f64::min);
    }

    fn note_other_columns(&mut self, columns: &[Column]) {
        if !self.other_columns.iter().any(|known| known == columns) {
            self.other_columns.push(columns.to_vec());
        }
    }

    fn note(&mut self, shape: &TableShape, band: Option<Band>, combination: usize) {
        self.needs_review |= shape.keys.common().limit.is_some() || shape.layout.concludes_each_combination;
        self.key_effects.note(shape.job.optional_keys());
        let line = shape.job.line();
        if let Some(line) = line {
            self.key_effects.note(line.optional_keys());
            self.needs_review |= band.is_some_and(|band| line.accuracy(band.highest).has_segments());
            self.note_end_of_line_theory(band.and_then(|band| line.end_of_line_theory(band)));
        }
        let environments = shape.keys.environments().into_iter().map(|environment| &environment.name);
        for name in line.map(|line| &line.name).into_iter().chain(environments) {
            if !self.first_uses.contains_key(name) {
                self.first_uses.insert(name.clone(), combination);
            }
        }
    }

    fn note_differences(&mut self, shape: &TableShape, first: &TableShape) {
        self.moving_axis = self.moving_axis.or(shape.moved_axis(first));
        if let Some(columns) = shape.columns.as_ref().filter(|_| shape.columns != first.columns) {
            self.note_other_columns(columns);
        }
    }
}

impl Inspection {
    /// Inspects the output with this index for every combination, or for a sample if there are more than `most`.
    /// `known` is what it has been found to depend on so far.
    pub fn of(scenario: &Scenario, index: usize, known: Trace, most: usize, cache: &SolverCache) -> Self {
        let of_scenario = scenario.frequency.as_ref().map(|sweep| Axis::of("frequency", sweep, Dimension::Frequency));
        let origin = vec![0; scenario.parameters().len()];
        let mut reader = scenario.reader(&origin);
        reader.trace = known;
        let first = TableShape::read(&mut reader, index, cache);
        let frequencies = first.as_ref().and_then(|first| first.frequency_axis(of_scenario.as_ref()));
        let inspector = Inspector { scenario, index, cache, first: first.as_ref(), frequencies: of_scenario.as_ref() };
        let survey = survey(scenario, reader.trace, most, |mut visit: Visit<OverAllCombinations>| {
            let is_whole = inspector.inspect(&mut visit).is_some();
            visit.tally.has_errors |= !is_whole || visit.reader.problems.iter().any(Problem::is_error);
        });
        Self { first, frequencies, survey }
    }
}

struct Inspector<'a> {
    scenario: &'a Scenario,
    index: usize,
    cache: &'a SolverCache,
    first: Option<&'a TableShape>,
    /// Those of the scenario.
    frequencies: Option<&'a Axis>,
}

impl Inspector<'_> {
    /// `None` if an error has kept the inspection from its end.
    fn inspect(&self, visit: &mut Visit<OverAllCombinations>) -> Option<()> {
        let reader = &mut *visit.reader;
        let shape = TableShape::read(reader, self.index, self.cache)?;
        reader.accept(self.check_has_frequency(&shape))?;
        let frequencies = shape.frequency_axis(self.frequencies);
        let band = frequencies.as_ref().map(band_of);
        match shape.job.evaluator() {
            Evaluator::PerFrequency(job) => {
                // If there is no band, the scenario's own `frequency` has an error, which has been reported.
                let errors = errors_at_band_edges(&shape, job, band?);
                if errors.is_empty() {
                    visit.caveats.extend(shared_warnings(&shape, band?).into_iter().chain(job.warnings(band?)));
                }
                reader.problems.extend(errors);
            }
            Evaluator::WithoutFrequency(job) => {
                if reader.accept(job.check()).is_some() {
                    visit.caveats.extend(job.signal_band().into_iter().flat_map(|band| shared_warnings(&shape, band)));
                    visit.caveats.extend(job.warnings());
                }
            }
        }
        let columns = shape.columns.as_ref()?;
        reader.accept(check_limit(shape.keys.common(), columns, frequencies.as_ref()))?;
        reader.problems.extend(bare_number_warnings(&shape.keys, &*shape.job, columns));
        if let Some(first) = self.first {
            reader.accept(shape.check_fits(first))?;
            visit.tally.note_differences(&shape, first);
        }
        visit.tally.note(&shape, band, visit.combination);
        Some(())
    }

    fn check_has_frequency(&self, shape: &TableShape) -> Result<(), Problem> {
        if shape.frequencies == Frequencies::Scenario && self.scenario.frequency_node.is_none() {
            let cause = "this output needs a `frequency`, and the scenario has none";
            let hint = "add one at the top, like `frequency: {from: 200 MHz, to: 1 GHz, step: 1 MHz}`";
            return Err(Problem::error(shape.keys.common().places.whole, cause, hint));
        }
        Ok(())
    }
}

pub fn band_of(frequencies: &Axis) -> Band {
    let (lowest, highest) = frequencies.members[0].span();
    Band { lowest, highest }
}

/// What is impossible at the lowest or the highest frequency. Whatever is possible at both is so in between.
fn errors_at_band_edges(shape: &TableShape, job: &dyn FrequencyJob, band: Band) -> Vec<Problem> {
    let mut errors = Vec::new();
    for frequency in [band.lowest, band.highest] {
        errors.extend(shape.job.observer().and_then(|observer| observer.check(frequency).err()));
        errors.extend(shape.keys.environments().iter().filter_map(|environment| environment.level(frequency).err()));
        errors.extend(job.check(frequency).err());
    }
    errors
}

/// What can be computed, but does not mean what it seems to.
fn shared_warnings(shape: &TableShape, band: Band) -> Vec<Caveat> {
    let mut warnings = shape.job.line().map_or(Vec::new(), |line| line.warnings(band));
    warnings.extend(shape.job.observer().and_then(|observer| observer.probe_warning(band.highest)));
    for environment in shape.keys.environments() {
        warnings.extend(environment.too_few_modes(band.lowest));
        let corners =
            environment.corner_frequencies().into_iter().map(|corner| corner.clamp(band.lowest, band.highest));
        let pulses = corners.chain([band.lowest, band.highest]).filter_map(|at| environment.too_short_pulse(at));
        warnings.extend(pulses.max_by(|a, b| a.excess.total_cmp(&b.excess)));
    }
    if shape.job.load_model() == LoadModel::SmallSignal {
        warnings.extend(shape.job.line().and_then(BuiltLine::small_signal_warning));
    }
    warnings
}

pub struct TableShape {
    pub keys: Output,
    pub job: Box<dyn Job>,
    pub layout: OutputLayout,
    pub frequencies: Frequencies,
    /// `None` if the output's `values` or `unit` have errors.
    pub columns: Option<Vec<Column>>,
    keys_of_whole_table: Vec<Option<String>>,
}

/// Where an output's frequencies come from.
#[derive(PartialEq)]
pub enum Frequencies {
    Scenario,
    Own(Arc<[f64]>),
    NotNeeded,
}

impl TableShape {
    /// Reads the output with this index. What is wrong with it goes to the reader.
    pub fn read(reader: &mut Reader, index: usize, cache: &SolverCache) -> Option<Self> {
        let keys = reader.output(index)?;
        let job = reader.accept(prepare(&keys, cache))?;
        let layout = job.layout();
        let frequencies = match job.evaluator() {
            Evaluator::PerFrequency(job) => job.own_frequencies().map_or(Frequencies::Scenario, Frequencies::Own),
            Evaluator::WithoutFrequency(_) => Frequencies::NotNeeded,
        };
        let columns = columns(&layout, keys.common()).map_err(|problems| reader.problems.extend(problems)).ok();
        Some(Self { keys, job, layout, frequencies, columns, keys_of_whole_table: reader.keys_of_whole_table(index)? })
    }

    /// The output's axis of frequencies, if it has one. `of_scenario` is `None` where that is missing or has errors.
    pub fn frequency_axis(&self, of_scenario: Option<&Axis>) -> Option<Axis> {
        match &self.frequencies {
            Frequencies::NotNeeded => None,
            Frequencies::Own(own) => Some(Axis::new("frequency", Dimension::Frequency, Cells::Numbers(own.clone()))),
            Frequencies::Scenario => of_scenario.cloned(),
        }
    }

    /// The inner axis that has other values than in `first`, as positions along a swept length do.
    pub fn moved_axis(&self, first: &Self) -> Option<usize> {
        self.layout.inner_axes.iter().zip(&first.layout.inner_axes).position(|(own, theirs)| own != theirs)
    }

    /// Refuses a shape that does not fit into one table with the `first`.
    pub fn check_fits(&self, first: &Self) -> Result<(), Problem> {
        let changed = if !self.has_columns_of(first) {
            "columns or their units"
        } else if !self.has_rows_of(first) {
            "number of rows"
        } else if self.keys_of_whole_table != first.keys_of_whole_table {
            "title, chart, yield or derived tables"
        } else {
            return Ok(());
        };
        Err(Problem::error(
            self.keys.common().places.whole,
            format!("a swept parameter changes this output's {changed}"),
            "one table has one shape: give each case an output of its own, use `unit: normalized`, or give a range of positions by `points`",
        ))
    }

    fn has_columns_of(&self, first: &Self) -> bool {
        let (Some(own), Some(theirs)) = (&self.columns, &first.columns) else { return true };
        let are_alike = |(a, b): (&Column, &Column)| a.name == b.name && a.unit == b.unit && a.role == b.role;
        own.len() == theirs.len() && own.iter().zip(theirs).all(are_alike)
    }

    fn has_rows_of(&self, first: &Self) -> bool {
        let own = &self.layout.inner_axes;
        let theirs = &first.layout.inner_axes;
        if self.frequencies != first.frequencies || self.layout.cells != first.layout.cells || own.len() != theirs.len()
        {
            return false;
        }
        let Some(moved) = self.moved_axis(first) else { return true };
        !self.layout.is_sphere() && can_move(&own[moved], &theirs[moved]) && own[moved + 1..] == theirs[moved + 1..]
    }
}

/// Whether two axes differ only in their numbers, so that a column can say where each row lies.
fn can_move(a: &Axis, b: &Axis) -> bool {
    let ([of_a], [of_b]) = (&a.members[..], &b.members[..]) else { return false };
    a.len == b.len && of_a.is_numeric() && of_b.is_numeric() && of_a.dimension == of_b.dimension
}
