//! Holds the rows of one combination to their limit.

use std::collections::BTreeSet;
use std::io;

use crate::evaluate::outputs::{ChamberLaw, Observer};
use crate::evaluate::planning::{Combination, Judge, Margin, OutputPlan};
use crate::evaluate::table::Table;
use crate::numerics::laws::StirrerStatistic;
use crate::scenario::model::ValueKind;

/// The row that comes nearest to a bound, or goes furthest beyond it.
#[derive(Clone)]
pub struct Verdict {
    pub column: usize,
    pub row: usize,
    pub margin: Margin,
    pub rows_judged: usize,
    pub rows_beyond: usize,
    /// Given where the limit judges a chamber's expected `max`.
    pub risk: Option<Risk>,
    /// Given where there are trials. The margin is then that of the worst trial which the yield does not excuse.
    pub r#yield: Option<Yield>,
    /// The value at rest from which a transient's margin counts, unless that is 0.
    pub rest: Option<f64>,
    /// Whether the judged value is a mean over the period of a pulse modulation.
    pub is_averaged: bool,
    /// Whether `at` lists positions, between which nothing is judged.
    pub is_of_listed_positions: bool,
}

/// What a closer look has found behind rows that keep their limit. Each finding has a warning too.
#[derive(Clone, Default)]
pub struct Doubts {
    pub hidden_excess: Option<HiddenExcess>,
    /// Whether the solver has found no solution for some row, whose value is then only a guess.
    pub has_unsolved_rows: bool,
    /// What the verdict's risk becomes if the model errs as far as it can.
    pub highest_risk: Option<f64>,
}

/// The worst place between the rows, which lies beyond the limit.
#[derive(Clone)]
pub struct HiddenExcess {
    pub margin: Margin,
    /// In words, with its combination.
    pub place: String,
}

impl Doubts {
    /// Those of both. Of equal margins the earlier is kept.
    pub fn join(self, later: Self) -> Self {
        let excesses = self.hidden_excess.into_iter().chain(later.hidden_excess);
        Self {
            hidden_excess: excesses.min_by(|a, b| a.margin.decibels.total_cmp(&b.margin.decibels)),
            has_unsolved_rows: self.has_unsolved_rows || later.has_unsolved_rows,
            highest_risk: self.highest_risk.into_iter().chain(later.highest_risk).reduce(f64::max),
        }
    }
}

/// How many trials keep the limit in all their rows.
#[derive(Clone, Copy)]
pub struct Yield {
    pub kept: usize,
    pub trials: usize,
    pub required: f64,
    /// Where the share of all units lies, with 95 % confidence.
    pub interval: [f64; 2],
}

/// How likely one real test is to exceed the limit, in the row where that is most likely.
#[derive(Clone, Copy)]
pub struct Risk {
    pub probability: f64,
    pub row: usize,
}

impl Verdict {
    pub fn is_exceeded(&self) -> bool {
        self.margin.decibels < 0.0
    }

    /// The verdict on the rows of both. Of equal margins the earlier row's is kept.
    pub fn join(self, later: Self) -> Self {
        let risks = self.risk.into_iter().chain(later.risk);
        Self {
            rows_judged: self.rows_judged + later.rows_judged,
            rows_beyond: self.rows_beyond + later.rows_beyond,
            risk: risks.reduce(|first, second| if second.probability > first.probability { second } else { first }),
            is_of_listed_positions: self.is_of_listed_positions || later.is_of_listed_positions,
            ..if later.margin.decibels < self.margin.decibels { later } else { self }
        }
    }
}

pub struct JudgedRows {
    pub verdict: Verdict,
    /// The least margin in each cell; infinite outside a mask.
    pub cell_margins_db: Vec<f64>,
    /// The indices of the frequencies at which some row is beyond the limit.
    pub frequencies_beyond: BTreeSet<usize>,
}

/// `None` if no bound applies to any of the combination's rows.
pub fn judge_rows(
    judge: &Judge,
    output: &OutputPlan,
    table: &Table,
    combination: &Combination,
) -> io::Result<Option<JudgedRows>> {
    let rows = output.rows_of(combination);
    let frequencies = output.frequency_axis();
    let mut cell_margins_db = vec![f64::INFINITY; output.combination_cells()];
    let mut frequencies_beyond = BTreeSet::new();
    let is_of_listed_positions = combination.job.observer().is_some_and(Observer::lists_positions);
    let is_averaged = combination.keys.is_averaged();
    let mut verdict: Option<Verdict> = None;
    table.scan_rows(rows.clone(), |row, indices, values| {
        let frequency = frequencies.map(|axis| axis.members[0].number(indices[output.parameter_axes()]));
        let Some(margin) = judge.margin(frequency, values) else { return };
        let of_cell = &mut cell_margins_db[(row - rows.start) / output.cell_rows];
        *of_cell = of_cell.min(margin.decibels);
        let rows_beyond = usize::from(margin.decibels < 0.0);
        if rows_beyond > 0 && frequency.is_some() {
            frequencies_beyond.insert(indices[output.parameter_axes()]);
        }
        let of_row = Verdict {
            column: judge.column_index,
            row,
            margin,
            rows_judged: 1,
            rows_beyond,
            risk: None,
            r#yield: None,
            rest: judge.rest(values),
            is_averaged,
            is_of_listed_positions,
        };
        verdict = verdict.take().into_iter().chain([of_row]).reduce(Verdict::join);
    })?;
    let Some(mut verdict) = verdict else { return Ok(None) };
    if judge.column.name == ValueKind::Max.name() {
        let risk = |law| Risk { probability: probability_of_exceeding(verdict.margin, law), row: verdict.row };
        verdict.risk = combination.job.chamber_law().map(risk);
    }
    Ok(Some(JudgedRows { verdict, cell_margins_db, frequencies_beyond }))
}

/// The largest of B values lies below x with the probability F(x)^B \[3.26\]. The margin says where the bound lies
/// against the expectation of that largest value.
pub fn probability_of_exceeding(margin: Margin, ChamberLaw { of_one_position, positions }: ChamberLaw) -> f64 {
    let bound_above_expectation_db = if margin.is_upper { margin.decibels } else { -margin.decibels };
    let ratio = libm::exp10(bound_above_expectation_db / if of_one_position.squared { 10.0 } else { 20.0 });
    let expectation = of_one_position.over(StirrerStatistic::Maximum, positions).mean();
    let above_bound = of_one_position.exceeded(ratio * expectation, positions);
    if margin.is_upper { above_bound } else { 1.0 - above_bound }
}
