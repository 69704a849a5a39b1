//! Finds the least margin of an output's curves along one variable: the frequency, a position, or the risers' length.
//!
//! The search begins at some steps, adds values until every resonance shows, and narrows down each dip of the margin
//! that could reach 0.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::joint_sweep::SweepShare;
use super::peak_search::{self, Dips, MarginPoint};
use super::resonance_search::resolving_values;
use crate::cable::Solutions;
use crate::evaluate::computing::evaluate_cases;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::{Cost, Evaluator, Job, LoadModel};
use crate::evaluate::planning::{Combination, Judge, Margin, OutputPlan};
use crate::evaluate::table::{Aid, Column, ErrorCause, aid_in};
use crate::grid::Grid;

/// Each round halves the steps around a peak, so this many resolve a quality factor of a hundred million.
const MOST_ROUNDS: usize = 26;

/// So many curves share the solutions at the values that all of them need.
const MOST_CURVES_TOGETHER: usize = 256;

/// The nanoseconds for preparing and judging a cell, beyond its own cost.
const OVERHEAD_OF_CELL: f64 = 500.0;

/// The output, or a variation of it, at one frequency if it has any.
#[derive(Clone)]
pub struct Case {
    pub job: Arc<dyn Job>,
    pub frequency: Option<f64>,
    /// How much of each margin may be the error of this case, in dB.
    pub allowance_db: f64,
}

/// What is searched. A curve is one cell of each case.
pub struct Path<'a> {
    /// `None` where there is nothing to judge.
    pub case_at: &'a (dyn Fn(f64) -> Option<Case> + Sync),
    /// The rising values to begin with. No two resonances of the line itself may lie within one step.
    pub steps: Vec<f64>,
    /// The cell's margin in dB at one of the steps, if the table has it already.
    pub known_margin: &'a dyn Fn(f64, usize) -> Option<f64>,
    pub curves: &'a [usize],
    /// Whether the variable moves the resonances. It is then positive.
    pub has_resonances: bool,
    /// Given if the variable is the frequency, and other outputs are searched on the same line.
    pub shared: Option<SweepShare<'a>>,
}

impl<'a> Path<'a> {
    /// One that moves the resonances, and of which the table knows nothing.
    pub fn new(case_at: &'a (dyn Fn(f64) -> Option<Case> + Sync), steps: Vec<f64>, curves: &'a [usize]) -> Self {
        Self { case_at, steps, known_margin: &|_, _| None, curves, has_resonances: true, shared: None }
    }
}

/// One row of one case.
#[derive(Clone)]
pub struct JudgedCase {
    pub case: Case,
    /// The value of the variable that is searched.
    pub variable: f64,
    pub margin: Margin,
    /// The row's number among those of the case.
    row: usize,
}

/// What the search along a path has found.
#[derive(Default)]
pub struct Searched {
    /// Of all that it has evaluated. The margin is exact to 0.01 dB if it is below its allowance.
    pub worst: Option<JudgedCase>,
    /// The least margin that each curve was seen to have, in dB.
    pub margins_db: Vec<f64>,
    /// Whether it has run out of time.
    pub is_abandoned: bool,
    /// The first value at which a case had no result.
    pub unsolved_at: Option<f64>,
}

pub struct MarginSearch<'a> {
    pub output: &'a OutputPlan,
    pub combination: &'a Combination,
    pub judge: &'a Judge<'a>,
    pub stop: &'a AtomicBool,
    /// It is spent by estimates and never by the clock, so that every machine comes to the same verdict.
    pub nanoseconds_left: f64,
}

impl Case {
    fn log_characteristics(&self) -> Vec<f64> {
        self.frequency.map_or_else(Vec::new, |frequency| self.job.log_characteristics(&Solutions::at(frequency)))
    }

    pub fn cost(&self) -> Cost {
        let cost = match self.job.evaluator() {
            Evaluator::PerFrequency(job) => self.frequency.map_or_else(Cost::default, |frequency| job.cost(frequency)),
            Evaluator::WithoutFrequency(job) => job.cost(),
        };
        cost.plus(OVERHEAD_OF_CELL)
    }

    /// How many cells it has.
    pub fn cells(&self) -> usize {
        let layout = self.job.layout();
        layout.inner_axes.iter().map(|axis| axis.len).product::<usize>() / layout.cell_rows()
    }
}

impl JudgedCase {
    /// The margin in dB that is left if the case errs by all of its allowance.
    pub fn safe_margin_db(&self) -> f64 {
        self.margin.decibels - self.case.allowance_db
    }

    /// The row's place on the output's own axes, such as \["wire = clock", "at = far"\].
    pub fn inner_place(&self) -> Vec<String> {
        Grid { axes: self.case.job.layout().inner_axes }.describe_from(0, self.row)
    }

    /// Of equal margins the earlier is kept.
    pub fn worse(earlier: Option<Self>, later: Option<Self>) -> Option<Self> {
        earlier.into_iter().chain(later).min_by(|a, b| a.safe_margin_db().total_cmp(&b.safe_margin_db()))
    }
}

/// Whether the solver has found no steady state for a `row` with these `columns`.
pub fn is_guess(columns: &[Column], row: &[f64]) -> bool {
    aid_in(columns, Aid::Cause).is_some_and(|cause| ErrorCause::of_number(row[cause]) == ErrorCause::NoSteadyState)
}

impl MarginSearch<'_> {
    pub fn along(&mut self, path: Path) -> Result<Searched, RunError> {
        let mut searched = Searched::default();
        let Some(&first_curve) = path.curves.first() else { return Ok(searched) };
        let middle = path.steps[path.steps.len() / 2];
        let cost = (path.case_at)(middle).map_or_else(Cost::default, |case| case.cost());
        let of_all_curves = cost.per_frequency + cost.per_cell * path.curves.len() as f64;

        let (known, mut unknown): (Vec<f64>, Vec<f64>) =
            path.steps.iter().partition(|&&step| (path.known_margin)(step, first_curve).is_some());
        if !self.spend(of_all_curves * unknown.len() as f64) {
            return Ok(Searched { is_abandoned: true, ..searched });
        }
        if path.has_resonances {
            // A resonance that the field hardly excites leaves no trace in the response one step away.
            let Path { case_at, shared, .. } = path;
            let logarithms = |value: f64| match shared {
                Some(shared) => {
                    shared.log_characteristics(value, known.binary_search_by(|it| it.total_cmp(&value)).is_err())
                }
                None => case_at(value).map_or_else(Vec::new, |case| case.log_characteristics()),
            };
            let affordable = (self.nanoseconds_left / of_all_curves) as usize;
            let resolving = resolving_values(&logarithms, &path.steps, affordable, self.stop)?;
            self.spend(of_all_curves * resolving.added.len() as f64);
            searched.is_abandoned = !resolving.is_complete;
            unknown.extend(resolving.added);
        }

        // Each curve has its own dips, so the frequencies that narrow them down serve no other search.
        let alone = Path { shared: None, steps: Vec::new(), ..path };
        for together in path.curves.chunks(self.output.cells_in_task().min(MOST_CURVES_TOGETHER)) {
            let of_first_round = self.judge_at(&path, &unknown, together, &mut searched)?;
            for (index, &curve) in together.iter().enumerate() {
                let of_table = |&at: &f64| Some(MarginPoint { at, margin_db: (path.known_margin)(at, curve)? });
                let mut points: Vec<MarginPoint> = known.iter().filter_map(of_table).collect();
                points.extend(of_first_round.iter().skip(index).step_by(together.len()));
                for _ in 0..MOST_ROUNDS {
                    points.sort_by(|a, b| a.at.total_cmp(&b.at));
                    points.dedup_by_key(|point| point.at);
                    let next = peak_search::next_values(&points, self.dips());
                    if next.is_empty() {
                        break;
                    }
                    // A cell alone bears the whole cost of solving the line.
                    if !self.spend((cost.per_frequency + cost.per_cell) * next.len() as f64) {
                        searched.is_abandoned = true;
                        break;
                    }
                    points.extend(self.judge_at(&alone, &next, &[curve], &mut searched)?);
                }
                searched.margins_db.push(points.iter().map(|point| point.margin_db).fold(f64::INFINITY, f64::min));
            }
        }
        Ok(searched)
    }

    /// The worst row of one `cell` of a case; `None` if it has no result, or no bound.
    pub fn judge_one(&self, case: Case, cell: usize) -> Result<Option<JudgedCase>, RunError> {
        let cases = [(&*case.job, case.frequency)];
        let values = evaluate_cases(self.output, self.combination, &cases, &[cell], self.stop)?.pop().flatten();
        Ok(values.and_then(|values| self.worst_row(&case, 0.0, cell, &values)))
    }

    fn dips(&self) -> Dips {
        let is_linear = self.combination.job.load_model() == LoadModel::SmallSignal;
        if is_linear && self.judge.sides().all(|side| side.is_upper) { Dips::Parabolas } else { Dips::OfAnyShape }
    }

    /// False, and nothing is spent, if there is not so much left.
    fn spend(&mut self, nanoseconds: f64) -> bool {
        let is_affordable = nanoseconds <= self.nanoseconds_left;
        if is_affordable {
            self.nanoseconds_left -= nanoseconds;
        }
        is_affordable
    }

    /// The safe margins of some `curves` at each of the `values`, value by value. What they show is noted in `searched`.
    fn judge_at(
        &self,
        path: &Path,
        values: &[f64],
        curves: &[usize],
        searched: &mut Searched,
    ) -> Result<Vec<MarginPoint>, RunError> {
        let cases: Vec<Option<Case>> = values.iter().map(|&value| (path.case_at)(value)).collect();
        let cells: Vec<Option<Vec<f64>>> = match path.shared {
            Some(shared) => values.par_iter().flat_map_iter(|&frequency| shared.rows(frequency, curves)).collect(),
            None => {
                let jobs: Vec<_> = cases.iter().flatten().map(|case| (&*case.job, case.frequency)).collect();
                evaluate_cases(self.output, self.combination, &jobs, curves, self.stop)?
            }
        };
        // A cell that was stopped must not pass for one without a result.
        check_stop(self.stop)?;
        let mut cells = cells.into_iter();
        let mut points = Vec::with_capacity(values.len() * curves.len());
        for (&at, case) in values.iter().zip(&cases) {
            for &curve in curves {
                let mut judged = None;
                if let Some(case) = case {
                    match cells.next().flatten().filter(|rows| !is_guess(&self.output.columns, rows)) {
                        Some(rows) => judged = self.worst_row(case, at, curve, &rows),
                        None => searched.unsolved_at = searched.unsolved_at.or(Some(at)),
                    }
                }
                points.push(MarginPoint {
                    at,
                    margin_db: judged.as_ref().map_or(f64::INFINITY, JudgedCase::safe_margin_db),
                });
                searched.worst = JudgedCase::worse(searched.worst.take(), judged);
            }
        }
        Ok(points)
    }

    fn worst_row(&self, case: &Case, variable: f64, cell: usize, rows: &[f64]) -> Option<JudgedCase> {
        let judge_row = |(row, values)| Some((row, self.judge.margin(case.frequency, values)?));
        let judged = rows.chunks(self.output.columns.len()).enumerate().filter_map(judge_row);
        let (row, margin) = judged.min_by(|a, b| a.1.decibels.total_cmp(&b.1.decibels))?;
        Some(JudgedCase { case: case.clone(), variable, margin, row: cell * self.output.cell_rows + row })
    }
}
