//! Reasons not to trust a limit that one combination keeps in every row.

use std::sync::atomic::AtomicBool;

use super::between_rows::{Search, Searched};
use super::search_time::most_search_seconds;
use super::solver_error::SolverError;
use super::verdict::JudgedRows;
use crate::data::notation::{decibels, hertz, rough_hertz, short};
use crate::data::quoted;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::{Evaluator, FrequencyJob};
use crate::evaluate::planning::{Combination, Judge, OutputPlan};
use crate::evaluate::table::{Aid, Scale, Table, aid_in};
use crate::scenario::Caveat;
use crate::scenario::model::ValueKind;

/// Beyond this margin only rounding tells a result from 0, so its digits mean nothing.
pub const LARGEST_MARGIN_DB: f64 = 200.0;
/// A chamber test that exceeds its limit at least this often gets a warning.
const NOTABLE_PROBABILITY: f64 = 0.01;
/// How far line theory is from full wave at most, in dB, up to each kh. The validation page gives the method.
const LINE_THEORY_ERRORS: [(f64, f64); 6] = [(0.0, 0.1), (0.03, 0.1), (0.1, 1.0), (0.3, 3.5), (0.6, 6.0), (1.0, 7.3)];
/// The same for the common mode of a pair in a bundle.
const BUNDLE_ERRORS: [(f64, f64); 6] = [(0.0, 0.2), (0.03, 0.2), (0.1, 1.5), (0.3, 5.5), (0.6, 9.0), (1.0, 10.8)];

const JUDGE_A_PERCENTILE: &str =
    "the largest value of a test scatters around `max`: judge a percentile of it, such as `max_p95` or `max_p99`";

pub struct KeptLimit<'a> {
    pub output: &'a OutputPlan,
    pub table: &'a Table,
    pub combination: &'a Combination,
    pub judge: &'a Judge<'a>,
    pub judged: &'a JudgedRows,
    pub frequencies: &'a [f64],
    pub solver_error: Option<SolverError>,
    /// The share of the output's trials that are searched; 1 without trials.
    pub searched_share: f64,
    pub stop: &'a AtomicBool,
}

impl KeptLimit<'_> {
    pub fn caveats(&self) -> Result<Vec<Caveat>, RunError> {
        let mut caveats = self.combination.job.doubts(self.judge.column, self.stop)?;
        // A probability can be as good as 0 in every row and still reach 1 on a resonance between two of them.
        if self.judged.verdict.margin.decibels > LARGEST_MARGIN_DB && self.judge.column.scale != Scale::Linear {
            caveats.extend(self.nothing_to_judge());
            return Ok(caveats);
        }
        caveats.extend(self.likely_exceeded_in_one_test()?);
        caveats.extend(self.within_numerical_error()?);
        caveats.extend(self.rare_maximum_beyond()?);
        if let Some(band) = self.combination.job.evaluator().signal_band() {
            caveats.extend(self.within_line_theory_error(&[band.highest]));
        }
        // A measurement exists only at its own frequencies, and owes nothing to a model.
        if let Evaluator::PerFrequency(job) = self.combination.job.evaluator()
            && job.own_frequencies().is_none()
        {
            caveats.extend(self.exceeded_between_rows(job)?);
            caveats.extend(self.within_model_error()?);
        }
        Ok(caveats)
    }

    fn caveat(&self, cause: String, hint: &str, excess: f64) -> Caveat {
        Caveat::new(self.output.place, format!("in {}, {cause}", quoted(&self.output.name)), hint, excess)
    }

    /// Such as " at 291 MHz, at = far". The combination is added when the warnings of all are gathered.
    fn at_row(&self, row: usize) -> Result<String, RunError> {
        let place = self.table.describe_from(self.output.parameter_axes(), row)?;
        Ok(if place.is_empty() { place } else { format!(" at {place}") })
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

    /// The same for a value whose law is not that of a linear response.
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

    fn exceeded_between_rows(&self, job: &dyn FrequencyJob) -> Result<Option<Caveat>, RunError> {
        let output = self.output;
        let seconds = most_search_seconds(output);
        let seconds_of_searched_rows = self.searched_share * output.seconds();
        let allowed = seconds / seconds_of_searched_rows * self.judged.cell_margins_db.len() as f64;
        let search = Search {
            output,
            combination: self.combination,
            job,
            stop: self.stop,
            judge: self.judge,
            frequencies: self.frequencies,
            margins_db: &self.judged.cell_margins_db,
        };
        let excess = match search.run(allowed as usize)? {
            Searched::Kept => return Ok(None),
            Searched::Exceeded(excess) => excess,
            Searched::Abandoned => {
                let cause =
                    "a peak between two frequencies could exceed the limit, and searching for one would take too long";
                let hint = "take steps in `frequency` that resolve the resonances, at least for the least margin";
                return Ok(Some(self.caveat(cause.into(), hint, -self.judged.verdict.margin.decibels)));
            }
        };
        let column = self.judge.column;
        let row = self.combination.number * output.combination_rows() + excess.inner_row;
        let place = self.table.describe_from(output.parameter_axes() + 1, row)?;
        let cause = format!(
            "the limit is exceeded between the rows at {} and {}: {} = {} at {}{}{place}, a margin of {} to the {} limit of {}",
            hertz(excess.between[0]),
            hertz(excess.between[1]),
            column.name,
            column.describe(excess.margin.value),
            hertz(excess.frequency),
            if place.is_empty() { "" } else { ", " },
            decibels(excess.margin.decibels),
            if excess.margin.is_upper { "upper" } else { "lower" },
            column.describe(excess.margin.bound),
        );
        let hint = "the verdict judges only the table's rows: take smaller steps in `frequency`";
        Ok(Some(self.caveat(cause, hint, -excess.margin.decibels)))
    }

    fn within_model_error(&self) -> Result<Option<Caveat>, RunError> {
        let verdict = &self.judged.verdict;
        if self.judge.column.scale == Scale::Linear {
            return Ok(None);
        }
        if let Some(error) = self.solver_error.filter(|error| error.decibels > verdict.margin.decibels) {
            let cause = format!(
                "the margin of {}{} is smaller than the estimated error of the full-wave solution, {} dB",
                decibels(verdict.margin.decibels),
                self.at_row(verdict.row)?,
                short(error.decibels, 2)
            );
            return Ok(Some(self.caveat(cause, "raise the line's `refine`", error.decibels - verdict.margin.decibels)));
        }
        Ok(self.within_line_theory_error(self.frequencies))
    }

    fn within_line_theory_error(&self, frequencies: &[f64]) -> Option<Caveat> {
        let observer = self.combination.job.observer()?;
        let margins = self.judged.cell_margins_db.chunks(self.output.cells_per_frequency());
        let mut worst: Option<Caveat> = None;
        for (&frequency, margins) in frequencies.iter().zip(margins) {
            let Some(kh) = observer.line.kh(frequency) else { break };
            let margin = margins.iter().copied().fold(f64::INFINITY, f64::min);
            let (errors, hint) = if observer.line.is_bundle(frequency) {
                (
                    &BUNDLE_ERRORS,
                    "leave more margin, or see how far a `routed` line of bare wires differs on this route",
                )
            } else {
                (&LINE_THEORY_ERRORS, "confirm it with `model: full_wave`")
            };
            let error = interpolated_error_db(errors, kh);
            if error - margin > worst.as_ref().map_or(0.0, |worst| worst.excess) {
                let cause = format!(
                    "the margin of {} at {} is smaller than the error of line theory, which reaches {} dB at kh = {}",
                    decibels(margin),
                    rough_hertz(frequency),
                    short(error, 2),
                    short(kh, 2)
                );
                worst = Some(self.caveat(cause, hint, error - margin));
            }
        }
        worst
    }
}

fn interpolated_error_db(errors: &[(f64, f64)], kh: f64) -> f64 {
    for pair in errors.windows(2) {
        let [(low_kh, low_error), (high_kh, high_error)] = [pair[0], pair[1]];
        if kh <= high_kh {
            return low_error + (high_error - low_error) * (kh - low_kh) / (high_kh - low_kh);
        }
    }
    errors[errors.len() - 1].1
}
