//! Reasons not to trust a limit that one combination keeps in every row.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::between_rows::{BetweenRows, most_search_seconds, place_of};
use super::joint_sweep::{JointSweep, SweepShare};
use super::margin_search::{MarginSearch, is_guess};
use super::model_error::with_likely_risers;
use super::verdict::{Doubts, HiddenExcess, JudgedRows, probability_of_exceeding};
use crate::data::notation::{decibels, hertz, short};
use crate::data::quoted;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::{Evaluator, LoadModel};
use crate::evaluate::planning::{Combination, Judge, Margin, OutputPlan};
use crate::evaluate::table::{Aid, Scale, Table, aid_in};
use crate::scenario::Caveat;
use crate::scenario::model::ValueKind;

/// Beyond this margin only rounding tells a result from 0, so its digits mean nothing.
pub const LARGEST_MARGIN_DB: f64 = 200.0;
/// A chamber test that exceeds its limit at least this often gets a warning.
const NOTABLE_PROBABILITY: f64 = 0.01;

const JUDGE_A_PERCENTILE: &str =
    "the largest value of a test scatters around `max`: judge a percentile of it, such as `max_p95` or `max_p99`";

pub struct KeptLimit<'a> {
    pub output: &'a OutputPlan,
    pub table: &'a Table,
    pub combination: &'a Combination,
    pub judge: &'a Judge<'a>,
    pub judged: &'a JudgedRows,
    pub frequencies: &'a [f64],
    /// What the segments of a full-wave line are estimated to cost, in dB.
    pub solver_error_db: f64,
    /// The share of the output's trials that are searched; 1 without trials.
    pub searched_share: f64,
    pub stop: &'a AtomicBool,
}

/// What is known against a kept limit.
#[derive(Default)]
pub struct Scrutiny {
    pub doubts: Doubts,
    pub caveats: Vec<Caveat>,
    /// Whether nothing more is to be looked for.
    is_settled: bool,
}

/// Every type of output goes through all of these checks. The `limits` must be on one line, whose solutions they share.
pub fn scrutinise(limits: &[KeptLimit], stop: &AtomicBool) -> Result<Vec<Scrutiny>, RunError> {
    let mut all: Vec<Scrutiny> = limits.iter().map(KeptLimit::scrutinise_rows).collect::<Result<_, _>>()?;

    let mut sweepers = Vec::new();
    for (limit, scrutiny) in limits.iter().zip(&all) {
        let curves = (0..limit.output.cells_per_frequency()).filter(|_| limits.len() > 1 && !scrutiny.is_settled);
        sweepers.push(limit.sweeper(limit.combination.job.clone(), curves.collect()));
    }
    let sweep = JointSweep::new(sweepers, stop);
    let searched = each_unsettled(&mut all, |place, scrutiny| {
        limits[place].scrutinise_between_rows(scrutiny, sweep.share(place))
    })?;

    let line = limits.get(1).and_then(|limit| limit.combination.job.line()).map(with_likely_risers);
    let mut sweepers = Vec::new();
    for ((limit, scrutiny), between) in limits.iter().zip(&all).zip(&searched) {
        let both = line.as_ref().zip(between.as_ref()).filter(|_| !scrutiny.is_settled);
        sweepers.push(both.and_then(|(line, between)| limit.sweeper_with_risers(line, between)));
    }
    let sweep = JointSweep::new(sweepers, stop);
    each_unsettled(&mut all, |place, scrutiny| {
        let between = searched[place].as_ref().expect("only a settled limit is not searched");
        limits[place].scrutinise_model(scrutiny, between, sweep.share(place))
    })?;
    Ok(all)
}

/// What a `check` gives for each place that is not settled. The first is checked alone, since it evaluates most of a joint
/// sweep for the others.
fn each_unsettled<T: Send>(
    all: &mut [Scrutiny],
    check: impl Fn(usize, &mut Scrutiny) -> Result<T, RunError> + Sync,
) -> Result<Vec<Option<T>>, RunError> {
    let unless_settled = |place: usize, it: &mut Scrutiny| (!it.is_settled).then(|| check(place, it)).transpose();
    let alone = all.iter().position(|scrutiny| !scrutiny.is_settled).map_or(0, |first| first + 1);
    let (first, others) = all.split_at_mut(alone);
    let mut results: Vec<_> = first.iter_mut().enumerate().map(|(place, it)| unless_settled(place, it)).collect();
    results.par_extend(others.par_iter_mut().enumerate().map(|(place, it)| unless_settled(alone + place, it)));
    results.into_iter().collect()
}

impl KeptLimit<'_> {
    fn scrutinise_rows(&self) -> Result<Scrutiny, RunError> {
        let mut caveats = Vec::from_iter(self.unsolved_row()?);
        let doubts = Doubts { has_unsolved_rows: !caveats.is_empty(), ..Doubts::default() };
        caveats.extend(self.combination.job.doubts(self.judge.column, self.stop)?);
        // A probability can be as good as 0 in every row and still reach 1 on a resonance between two of them.
        if self.is_zero_throughout() && self.judge.column.scale != Scale::Linear {
            caveats.extend(self.nothing_to_judge());
            return Ok(Scrutiny { doubts, caveats, is_settled: true });
        }
        caveats.extend(self.likely_exceeded_in_one_test()?);
        caveats.extend(self.within_numerical_error()?);
        caveats.extend(self.rare_maximum_beyond()?);
        // A measurement exists only at its own frequencies, and owes nothing to a model.
        let is_measured =
            matches!(self.combination.job.evaluator(), Evaluator::PerFrequency(job) if job.own_frequencies().is_some());
        Ok(Scrutiny { doubts, caveats, is_settled: is_measured })
    }

    fn scrutinise_between_rows(
        &self,
        scrutiny: &mut Scrutiny,
        shared: Option<SweepShare>,
    ) -> Result<BetweenRows, RunError> {
        let between = self.search_between_rows(&mut self.new_search(), shared)?;
        match between.searched.worst.as_ref().filter(|worst| worst.margin.decibels < 0.0) {
            Some(worst) => {
                let combination = self.output.combinations.describe(self.combination.number);
                let parts: Vec<String> =
                    [place_of(worst), combination].into_iter().filter(|it| !it.is_empty()).collect();
                scrutiny.doubts.hidden_excess = Some(HiddenExcess { margin: worst.margin, place: parts.join(", ") });
                scrutiny.caveats.push(self.exceeded_between_rows(worst));
                scrutiny.is_settled = true;
            }
            None => scrutiny.caveats.extend(self.unsolved_between_rows(&between)),
        }
        Ok(between)
    }

    fn scrutinise_model(
        &self,
        scrutiny: &mut Scrutiny,
        between: &BetweenRows,
        shared: Option<SweepShare>,
    ) -> Result<(), RunError> {
        let mut is_abandoned = between.searched.is_abandoned;
        if let Some(error) = self.model_error(between, &mut self.new_search(), shared)? {
            scrutiny.doubts.highest_risk = self.risk_with_margin(error.safe_margin_db);
            is_abandoned |= error.is_abandoned && error.caveat.is_none();
            scrutiny.caveats.extend(error.caveat);
        }
        scrutiny.caveats.extend(is_abandoned.then(|| self.search_too_long()));
        Ok(())
    }

    /// With this combination's share of the time for a search.
    pub fn new_search(&self) -> MarginSearch<'_> {
        let Self { output, combination, judge, stop, .. } = *self;
        let searched_combinations = self.searched_share * output.combinations.count() as f64;
        let nanoseconds_left = 1e9 * most_search_seconds(output) / searched_combinations;
        MarginSearch { output, combination, judge, stop, nanoseconds_left }
    }

    pub fn caveat(&self, cause: String, hint: &str, excess: f64) -> Caveat {
        Caveat::new(self.output.place, format!("in {}, {cause}", quoted(&self.output.name)), hint, excess)
    }

    /// Such as " at 291 MHz, at = far". The combination is added when the warnings of all are gathered.
    pub fn at_row(&self, row: usize) -> Result<String, RunError> {
        let place = self.table.describe_from(self.output.parameter_axes(), row)?;
        Ok(if place.is_empty() { place } else { format!(" at {place}") })
    }

    /// A value with a sign has no end of margin as well where it lies on the other side of 0.
    fn is_zero_throughout(&self) -> bool {
        let Margin { decibels, value, bound, .. } = self.judged.verdict.margin;
        let is_opposite =
            self.judge.column.is_signed && Scale::Magnitude.decibels(bound.abs(), value.abs()) < LARGEST_MARGIN_DB;
        decibels > LARGEST_MARGIN_DB && !is_opposite
    }

    fn nothing_to_judge(&self) -> Option<Caveat> {
        // An output's own warning, such as that of a wave that the ground cancels, already says why.
        let is_explained = match (self.combination.job.evaluator(), self.output.band) {
            (Evaluator::PerFrequency(job), Some(band)) => !job.warnings(band).is_empty(),
            _ => false,
        };
        (self.judged.verdict.margin.is_upper && !is_explained).then(|| {
            let cause = format!("the limit is kept only because `{}` is 0 in every row", self.judge.column.name);
            let hint = "an ideal short has no voltage, an ideal open no current, and one wave may lie in a null: judge another quantity, or use `worst_case`";
            self.caveat(cause, hint, 0.0)
        })
    }

    fn likely_exceeded_in_one_test(&self) -> Result<Option<Caveat>, RunError> {
        let Some(risk) = self.judged.verdict.risk.filter(|risk| risk.probability >= NOTABLE_PROBABILITY) else {
            return Ok(None);
        };
        let cause = format!(
            "the expected `max` keeps the limit, but one real test exceeds it with a probability of {} %{}",
            short(100.0 * risk.probability, 2),
            self.at_row(risk.row)?
        );
        Ok(Some(self.caveat(cause, JUDGE_A_PERCENTILE, risk.probability)))
    }

    /// How likely one test is to exceed the limit at another margin than the verdict's, if that has a risk.
    fn risk_with_margin(&self, decibels: f64) -> Option<f64> {
        let verdict = &self.judged.verdict;
        let law = self.combination.job.chamber_law().filter(|_| verdict.risk.is_some())?;
        let decibels = decibels.min(verdict.margin.decibels);
        Some(probability_of_exceeding(Margin { decibels, ..verdict.margin }, law))
    }

    /// Whether one test may well exceed the limit on an expected `max` whose law is not that of a linear response.
    fn rare_maximum_beyond(&self) -> Result<Option<Caveat>, RunError> {
        let is_expectation = self.judge.column.name == ValueKind::Max.name();
        let Some(column) = aid_in(&self.table.columns, Aid::RareMaximum).filter(|_| is_expectation) else {
            return Ok(None);
        };
        let mut worst: Option<(f64, usize)> = None;
        self.table.scan_rows(self.output.rows_of(self.combination), |row, indices, values| {
            let mut rare = values.to_vec();
            rare[self.judge.column_index] = self.judge.column.convert(values[column]);
            let margin = self.judge.margin(Some(self.frequencies[indices[self.output.parameter_axes()]]), &rare);
            let excess = margin.filter(|margin| margin.is_upper).map_or(0.0, |margin| -margin.decibels);
            worst = if excess > worst.map_or(0.0, |(worst, _)| worst) { Some((excess, row)) } else { worst };
        })?;
        let Some((excess, row)) = worst else { return Ok(None) };
        let cause = format!(
            "the expected `max` keeps the limit, but one real test exceeds it with a probability above 1 %{}",
            self.at_row(row)?
        );
        Ok(Some(self.caveat(cause, JUDGE_A_PERCENTILE, excess)))
    }

    fn within_numerical_error(&self) -> Result<Option<Caveat>, RunError> {
        let Some(error) = aid_in(&self.table.columns, Aid::Error) else { return Ok(None) };
        let column = self.judge.column;
        let swing = aid_in(&self.table.columns, Aid::Swing).filter(|_| column.name != ValueKind::Energy.name());
        // A row with more margin than the verdict's may have a larger error too.
        let mut worst: Option<(usize, f64, f64)> = None;
        self.table.scan_rows(self.output.rows_of(self.combination), |row, indices, values| {
            let frequency = self.output.band.map(|_| self.frequencies[indices[self.output.parameter_axes()]]);
            let Some(margin) = self.judge.margin(frequency, values) else { return };
            let size = values[error] * swing.map_or(column.revert(margin.value).abs(), |swing| values[swing]);
            let is_within = (column.revert(margin.bound) - column.revert(margin.value)).abs() < size;
            if is_within && worst.is_none_or(|(_, least_db, _)| margin.decibels < least_db) {
                worst = Some((row, margin.decibels, values[error]));
            }
        })?;
        let Some((row, margin_db, error)) = worst else { return Ok(None) };
        let cause = format!(
            "the margin of {}{} is smaller than the estimated numerical error of {} %",
            decibels(margin_db),
            self.at_row(row)?,
            short(100.0 * error, 2)
        );
        Ok(Some(self.caveat(cause, "leave more margin", error)))
    }

    /// The first row under the limit for which the solver has found no steady state.
    fn unsolved_row(&self) -> Result<Option<Caveat>, RunError> {
        if self.combination.job.load_model() == LoadModel::SmallSignal {
            return Ok(None);
        }
        let mut first = None;
        self.table.scan_rows(self.output.rows_of(self.combination), |row, indices, values| {
            let frequency = self.output.band.map(|_| self.frequencies[indices[self.output.parameter_axes()]]);
            if is_guess(&self.table.columns, values)
                && first.is_none()
                && self.judge.margin(frequency, values).is_some()
            {
                first = Some(row);
            }
        })?;
        let Some(row) = first else { return Ok(None) };
        let cause = format!("the limit is undecided, since no steady state is found{}", self.at_row(row)?);
        Ok(Some(self.caveat(cause, "judge a `transient` with a long `burst` at that frequency", 0.0)))
    }

    fn unsolved_between_rows(&self, between: &BetweenRows) -> Option<Caveat> {
        let frequency = between.searched.unsolved_at?;
        let cause = format!("the search between the rows finds no result at {}", hertz(frequency));
        Some(self.caveat(cause, "run that `frequency` alone to see why", 0.0))
    }

    fn search_too_long(&self) -> Caveat {
        let cause = "a peak between two rows could exceed the limit, and searching for one would take too long";
        let hint = match self.output.band {
            Some(_) => "take steps in `frequency` that resolve the resonances, at least for the least margin",
            None => "take smaller steps in `at`, or leave more margin",
        };
        self.caveat(cause.into(), hint, -self.judged.verdict.margin.decibels)
    }
}
