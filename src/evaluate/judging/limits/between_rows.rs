//! Looks for a limit that is exceeded between two frequencies or two positions of the table, where no row sees it.

use std::f64::consts::PI;
use std::sync::Arc;

use super::joint_sweep::{SweepShare, Sweeper};
use super::margin_search::{Case, JudgedCase, MarginSearch, Path, Searched};
use super::scrutiny::KeptLimit;
use crate::cable::{Band, BuiltLine};
use crate::data::notation::{decibels, hertz};
use crate::evaluate::control::RunError;
use crate::evaluate::judging::trials::searched_share_of_trials;
use crate::evaluate::outputs::{Evaluator, Job, prepare};
use crate::evaluate::planning::{Combination, OutputPlan};
use crate::numerics::sample::mean;
use crate::physics::wavenumber;
use crate::scenario::model::Output;
use crate::scenario::{Caveat, Range};

/// The widest step in the phase along the line. Resonances lie π apart.
pub const WIDEST_PHASE_STEP: f64 = PI / 8.0;
/// The widest ratio of two frequencies, for the resonances of loads on a line that is short against the wavelength.
const WIDEST_RATIO: f64 = 1.25;
/// Between positions that lie one such step apart, a standing wave rises by no more than this, in dB.
const RISE_BETWEEN_POSITIONS_DB: f64 = 0.2;
/// Even on a short line, a source or a fork can make a dip between the ends.
const LEAST_POSITIONS: usize = 9;
/// No search has the time for more steps than this.
const MOST_STEPS: usize = 4_000_000;

/// The output's curves, and what the search between their rows has found.
pub struct BetweenRows {
    /// The output's own keys, or those with positions so close that no peak falls between them.
    pub keys: Output,
    pub searched: Searched,
}

impl BetweenRows {
    /// The curves that come at least so close to the limit.
    pub fn curves_within(&self, margin_db: f64) -> Vec<usize> {
        let margins_db = &self.searched.margins_db;
        (0..margins_db.len()).filter(|&curve| margins_db[curve] <= margin_db).collect()
    }
}

impl KeptLimit<'_> {
    /// Its part in a joint sweep with this `job`. It has none if it is searched at positions other than the table's, or if
    /// the others would spend more time on it than it has.
    pub fn sweeper(&self, job: Arc<dyn Job>, curves: Vec<usize>) -> Option<Sweeper<'_>> {
        let Self { output, combination, frequencies, .. } = *self;
        if curves.is_empty() || self.close_positions().is_some() {
            return None;
        }
        let steps = expected_effort(frequencies, &*job) * frequencies.len() as f64;
        let is_affordable = steps * output.cost.per_cell * curves.len() as f64 <= self.new_search().nanoseconds_left;
        is_affordable.then_some(Sweeper { output, combination, job, curves })
    }

    pub fn search_between_rows(
        &self,
        search: &mut MarginSearch,
        shared: Option<SweepShare>,
    ) -> Result<BetweenRows, RunError> {
        let keys = self.combination.keys.clone();
        let Some(positions) = self.close_positions() else {
            return Ok(BetweenRows { keys, searched: self.between_frequencies(search, shared)? });
        };
        if self.output.band.is_none() {
            // Each position of a pulse is a whole simulation, so the model's error is found at the table's own.
            let along_wire = self.between_positions(search, &positions, 0.0)?;
            let margins_db = self.judged.cell_margins_db.clone();
            return Ok(BetweenRows { keys, searched: Searched { margins_db, unsolved_at: None, ..along_wire } });
        }
        let keys = keys.at_positions(positions.clone());
        let mut searched = Searched { is_abandoned: true, ..Searched::default() };
        if let Some(job) = self.job_for(&keys, None).filter(|_| positions.len <= MOST_STEPS) {
            let case_at = |at| Some(self.case_of(job.clone(), at, RISE_BETWEEN_POSITIONS_DB));
            let curves: Vec<usize> = (0..self.case_of(job.clone(), 0.0, 0.0).cells()).collect();
            searched = self.over_band(search, self.searched_band(), &case_at, &curves, None)?;
        }
        if let Some(frequency) = searched.worst.as_ref().map(|worst| worst.variable) {
            let along_wire = self.between_positions(search, &positions, frequency)?;
            searched.is_abandoned |= along_wire.is_abandoned;
            searched.worst = along_wire.worst.or(searched.worst);
        }
        Ok(BetweenRows { keys, searched })
    }

    fn between_frequencies(&self, search: &mut MarginSearch, shared: Option<SweepShare>) -> Result<Searched, RunError> {
        let count = self.output.cells_per_frequency();
        let margins_db = &self.judged.cell_margins_db;
        let mut order: Vec<usize> = (0..self.frequencies.len()).collect();
        order.sort_by(|&a, &b| self.frequencies[a].total_cmp(&self.frequencies[b]));
        order.dedup_by_key(|index| self.frequencies[*index]);
        let known: Vec<f64> = order.iter().map(|&index| self.frequencies[index]).collect();
        if known.len() < 2 {
            return Ok(Searched { margins_db: margins_db[..count].to_vec(), ..Searched::default() });
        }
        let Some(steps) = self.corners_and_steps(&known) else {
            return Ok(Searched { is_abandoned: true, ..Searched::default() });
        };
        let known_margin = |frequency: f64, curve: usize| {
            let rank = known.binary_search_by(|other| other.total_cmp(&frequency)).ok()?;
            Some(margins_db[order[rank] * count + curve])
        };
        let case_at = |frequency| Some(self.case_of(self.combination.job.clone(), frequency, 0.0));
        let curves: Vec<usize> = (0..count).collect();
        search.along(Path { known_margin: &known_margin, shared, ..Path::new(&case_at, steps, &curves) })
    }

    /// Searches cases of which the table knows nothing, over a `band`.
    pub fn over_band(
        &self,
        search: &mut MarginSearch,
        band: Band,
        case_at: &(dyn Fn(f64) -> Option<Case> + Sync),
        curves: &[usize],
        shared: Option<SweepShare>,
    ) -> Result<Searched, RunError> {
        let Some(steps) = self.corners_and_steps(&rising(vec![band.lowest, band.highest])) else {
            return Ok(Searched { is_abandoned: true, ..Searched::default() });
        };
        search.along(Path { shared, ..Path::new(case_at, steps, curves) })
    }

    /// Narrows down the worst of the `positions` at one frequency, on each wire.
    fn between_positions(
        &self,
        search: &mut MarginSearch,
        positions: &Range,
        frequency: f64,
    ) -> Result<Searched, RunError> {
        let case_at = |position: f64| {
            let keys = self.combination.keys.at_positions(Range::linear(position, position, 1, positions.dimension));
            Some(self.case_of(self.job_for(&keys, None)?, frequency, 0.0))
        };
        let steps: Vec<f64> = (0..positions.len).map(|index| positions.value(index)).collect();
        let curves: Vec<usize> = (0..case_at(steps[0]).map_or(0, |case| case.cells())).collect();
        search.along(Path { has_resonances: false, ..Path::new(&case_at, steps, &curves) })
    }

    /// Where `at` is a range: positions over all of it that lie at most [`WIDEST_PHASE_STEP`] apart.
    fn close_positions(&self) -> Option<Range> {
        let job = &self.combination.job;
        let observer = job.observer()?;
        let given = observer.range_of_positions().filter(|range| range.len > 1)?;
        let [first, last] = [0, given.len - 1].map(|index| given.value(index));
        let highest = self.searched_band().highest;
        let radians =
            observer.radians_between([first, last], given.dimension, highest)? * job.highest_harmonic() as f64;
        let count = ((radians / WIDEST_PHASE_STEP).ceil() as usize).saturating_add(1).max(LEAST_POSITIONS);
        Some(Range::linear(first.min(last), first.max(last), count, given.dimension))
    }

    /// The output's band. An output without frequencies has one case, which stands at the top of its signal's band.
    pub fn searched_band(&self) -> Band {
        let of_signal = self.combination.job.evaluator().signal_band().map_or(1.0, |band| band.highest);
        self.output.band.unwrap_or(Band { lowest: of_signal, highest: of_signal })
    }

    pub fn case_of(&self, job: Arc<dyn Job>, frequency: f64, allowance_db: f64) -> Case {
        Case { job, frequency: self.output.band.map(|_| frequency), allowance_db }
    }

    /// The job for a variation of the output's `keys`, on its own line or on another `line`.
    pub fn job_for(&self, keys: &Output, line: Option<BuiltLine>) -> Option<Arc<dyn Job>> {
        let line = line.or_else(|| self.combination.job.line().cloned())?;
        prepare(keys, &self.output.cache.with_line(line)).ok().map(Arc::from)
    }

    /// The `known` frequencies with the corners of masks and data, and with steps through every wide gap. `None` if
    /// those are too many.
    fn corners_and_steps(&self, known: &[f64]) -> Option<Vec<f64>> {
        let job = &*self.combination.job;
        let band = Band { lowest: known[0], highest: known[known.len() - 1] };
        let mut all = self.judge.corner_frequencies();
        for environment in self.combination.keys.environments() {
            all.extend(environment.corner_frequencies());
        }
        all.extend(job.line().iter().flat_map(|line| line.corner_frequencies(band)));
        all.retain(|frequency| (band.lowest..band.highest).contains(frequency));
        all.extend(steps_between(known, job, MOST_STEPS)?);
        all.extend(known);
        Some(rising(all))
    }

    /// The warning of a `worst` case that exceeds the limit.
    pub fn exceeded_between_rows(&self, worst: &JudgedCase) -> Caveat {
        let JudgedCase { margin, case, .. } = worst;
        let column = self.judge.column;
        let rows_around = case.frequency.filter(|frequency| !self.frequencies.contains(frequency)).map(|frequency| {
            let below = self.frequencies.iter().copied().filter(|&row| row < frequency).fold(0.0, f64::max);
            let above = self.frequencies.iter().copied().filter(|&row| row > frequency).fold(f64::MAX, f64::min);
            format!(" at {} and {}", hertz(below), hertz(above))
        });
        let cause = format!(
            "the limit is exceeded between the rows{}: {} = {} at {}, a margin of {} to the {} limit of {}",
            rows_around.unwrap_or_default(),
            column.name,
            column.describe(margin.value),
            place_of(worst),
            decibels(margin.decibels),
            if margin.is_upper { "upper" } else { "lower" },
            column.describe(margin.bound),
        );
        let hint = match self.close_positions() {
            Some(_) => "take smaller steps in `at` and in `frequency`, so that the table shows it",
            None => "take smaller steps in `frequency`, so that the table shows it",
        };
        self.caveat(cause, hint, -margin.decibels)
    }
}

/// Such as "49.8 MHz, wire = clock".
pub fn place_of(judged: &JudgedCase) -> String {
    let parts: Vec<String> = judged.case.frequency.map(hertz).into_iter().chain(judged.inner_place()).collect();
    parts.join(", ")
}

/// Steps through every wide gap between the `known` frequencies, which rise. `None` if they are more than `most`.
fn steps_between(known: &[f64], job: &dyn Job, most: usize) -> Option<Vec<f64>> {
    let band = Band { lowest: known[0], highest: known[known.len() - 1] };
    let mut added = Vec::new();
    let of_carrier = job.line().and_then(|line| widest_step(line, band)).unwrap_or(f64::INFINITY);
    let widest_step = of_carrier / job.highest_harmonic() as f64;
    for gap in known.windows(2) {
        let mut frequency = gap[0];
        loop {
            let steps_left = ((gap[1] - frequency) / widest_step.min(frequency * (WIDEST_RATIO - 1.0))).ceil();
            if steps_left <= 1.0 {
                break;
            }
            if added.len() > most {
                return None;
            }
            frequency += (gap[1] - frequency) / steps_left;
            added.push(frequency);
        }
    }
    Some(added)
}

/// About how many frequencies the searches evaluate for this job, for each one of the table. It is capped far above
/// what a search may take.
pub fn expected_effort(frequencies: &[f64], job: &dyn Job) -> f64 {
    const MOST_COUNTED: usize = 100_000;
    // Finding the resonances and narrowing the peaks down adds to the steps, and costs something even without any.
    const FOR_EACH_STEP: f64 = 2.0;
    const FOR_EACH_ROW: f64 = 0.4;
    let known = rising(frequencies.to_vec());
    let ends = [known[0], known[known.len() - 1]];
    let steps_among = |known| steps_between(known, job, MOST_COUNTED).map_or(MOST_COUNTED, |steps| steps.len());
    // The line with its risers is searched from the band's ends alone.
    let has_risers = job.line().is_some_and(|line| line.accuracy(ends[0]).neglected_kh.is_some());
    let steps = steps_among(&known) + if has_risers { steps_among(&ends) + 3 } else { 0 };
    FOR_EACH_ROW + FOR_EACH_STEP * steps as f64 / known.len() as f64
}

/// In rising order, and each only once.
pub fn rising(mut frequencies: Vec<f64>) -> Vec<f64> {
    frequencies.sort_by(f64::total_cmp);
    frequencies.dedup();
    frequencies
}

/// The step in frequency over which the phase of the slowest wave grows by [`WIDEST_PHASE_STEP`].
fn widest_step(line: &BuiltLine, band: Band) -> Option<f64> {
    let phase =
        |frequency: f64| Some(wavenumber(frequency) * line.at(frequency).ok()?.geometry.longest_electrical_length);
    Some(WIDEST_PHASE_STEP * (band.highest - band.lowest) / (phase(band.highest)? - phase(band.lowest)?).abs())
}

/// A search may take some times the output's own work, within these bounds.
const SEARCH_OVER_OWN_COST: f64 = 8.0;
const SEARCH_SECONDS: [f64; 2] = [20.0, 600.0];

/// A transient on a line that rings can take a hundred times its estimate, so its search gets less to begin with.
const LEAST_SECONDS_OF_PULSE: f64 = 0.5;

pub fn most_search_seconds(output: &OutputPlan) -> f64 {
    let least = if output.band.is_some() { SEARCH_SECONDS[0] } else { LEAST_SECONDS_OF_PULSE };
    (SEARCH_OVER_OWN_COST * output.seconds()).clamp(least, SEARCH_SECONDS[1])
}

/// The work of the search over that of the rows, if the output keeps its limit.
pub fn search_over_rows(output: &OutputPlan) -> f64 {
    const MOST_FREQUENCIES: usize = 10_000;
    if !output.needs_review {
        return 0.0;
    }
    let frequencies = output.frequencies(MOST_FREQUENCIES);
    let effort = |combination: Combination| match combination.job.evaluator() {
        Evaluator::PerFrequency(job)
            if job.own_frequencies().is_none() && combination.keys.common().limit.is_some() =>
        {
            expected_effort(&frequencies, &*combination.job)
        }
        _ => 0.0,
    };
    let wanted = searched_share_of_trials(output) * mean(output.sampled().map(effort));
    wanted.min(most_search_seconds(output) / output.seconds())
}
