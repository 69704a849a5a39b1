//! Goes through a finished table one combination at a time, and says of each what a run of it alone would say.

use rayon::prelude::*;

use super::full_wave::SolverError;
use super::job::job;
use super::limit::Judge;
use super::outcome::Conclusion;
use super::output_plan::Combination;
use super::verdict_caveats::KeptLimit;
use super::{Finding, OutputPlan, RunError, Scale, Table, Verdict};
use crate::grid::{Grid, SweptProblems};
use crate::scenario::model::{ModelName, Output};
use crate::scenario::{Caveat, Scenario};

pub(super) struct Review {
    pub verdict: Option<Verdict>,
    pub caveats: Vec<Caveat>,
    pub conclusion: Conclusion,
}

/// What some consecutive combinations have given.
#[derive(Default)]
struct Gathered {
    verdict: Option<Verdict>,
    caveats: SweptProblems,
    solver_error: Option<SolverError>,
    first_in_full_wave: Option<usize>,
    conclusions: Vec<Conclusion>,
}

impl Review {
    pub fn of(output: &OutputPlan, scenario: &Scenario, table: &Table) -> Result<Self, RunError> {
        let combinations = &output.combinations;
        let frequencies = output.frequencies(usize::MAX);
        let reviewed = if output.needs_review { combinations.count() } else { 0 };
        let review = |number| Gathered::of(output, table, &output.combination(scenario, number)?, &frequencies);
        let all =
            (0..reviewed).into_par_iter().map(review).try_reduce(Gathered::default, |a, b| Ok(a.followed_by(b)))?;

        let mut conclusion = joined(all.conclusions, output)?;
        let first = output.combination(scenario, 0)?;
        if !concludes_alone(&first.output) {
            job(&first.output).conclude(table, &mut conclusion)?;
        }
        conclusion.findings.extend(all.solver_error.map(|it| it.finding(&combinations.describe(it.combination))));
        if let Some(number) = all.first_in_full_wave {
            let deck = super::nec_deck::deck(&output.combination(scenario, number)?.output, output);
            conclusion.attachments.extend(deck.map(|deck| ("nec", deck)));
        }
        Ok(Self { verdict: all.verdict, caveats: all.caveats.located(combinations, reviewed), conclusion })
    }
}

/// Whether the output's findings are about one combination. Those of other outputs sum up the whole table.
fn concludes_alone(output: &Output) -> bool {
    matches!(output, Output::Measurement(_))
}

impl Gathered {
    fn of(
        output: &OutputPlan,
        table: &Table,
        combination: &Combination,
        frequencies: &[f64],
    ) -> Result<Self, RunError> {
        let mut gathered = Self::default();
        let job = job(&combination.output);
        if concludes_alone(&combination.output) {
            let mut conclusion = Conclusion::default();
            job.conclude(&output.table_of(combination, table)?, &mut conclusion)?;
            gathered.conclusions.push(conclusion);
        }
        if let Some(observer) = job.observer().filter(|observer| observer.line.model() == ModelName::FullWave) {
            let levels = levels(output, table, combination, frequencies.len())?;
            gathered.solver_error = SolverError::estimate(observer, frequencies, &levels, combination.number);
            gathered.first_in_full_wave = Some(combination.number);
        }
        let Some(judge) = Judge::of(output, combination)? else { return Ok(gathered) };
        let Some(judged) = judge.judge_rows(output, table, combination)? else { return Ok(gathered) };
        if !judged.verdict.is_exceeded() {
            let solver_error = gathered.solver_error;
            let kept =
                KeptLimit { output, table, combination, judge: &judge, judged: &judged, frequencies, solver_error };
            for caveat in kept.caveats()? {
                gathered.caveats.add(caveat, combination.number);
            }
        }
        gathered.verdict = Some(judged.verdict);
        Ok(gathered)
    }

    fn followed_by(mut self, later: Self) -> Self {
        self.verdict = self.verdict.into_iter().chain(later.verdict).reduce(Verdict::join);
        self.solver_error = self.solver_error.into_iter().chain(later.solver_error).reduce(SolverError::worse);
        self.first_in_full_wave = self.first_in_full_wave.or(later.first_in_full_wave);
        self.caveats.append(later.caveats);
        self.conclusions.extend(later.conclusions);
        self
    }
}

/// At each frequency, the combination's largest value in its first column that has a level, in dB.
fn levels(
    output: &OutputPlan,
    table: &Table,
    combination: &Combination,
    frequencies: usize,
) -> Result<Vec<f64>, RunError> {
    let columns = output.columns_of(combination);
    let mut curves = table.columns_in(&super::Role::Curve);
    let mut levels = vec![f64::NEG_INFINITY; frequencies];
    let Some(column) = curves.find(|&column| columns[column].scale != Scale::Linear) else { return Ok(levels) };
    let scale = columns[column].scale;
    for rows in table.blocks_of(output.rows_of(combination)) {
        table.scan_block(rows, |_, indices, values| {
            let size = if scale == Scale::Decibel { values[column] } else { values[column].abs() };
            let level = &mut levels[indices[output.parameter_axes()]];
            *level = level.max(scale.decibels(size, 1.0));
        })?;
    }
    Ok(levels)
}

/// One conclusion from that of each combination. What they all have alike is said once.
fn joined(each: Vec<Conclusion>, output: &OutputPlan) -> Result<Conclusion, RunError> {
    let mut joined = Conclusion::default();
    let Some(first) = each.first() else { return Ok(joined) };
    let is_common = |finding: &&Finding| each.iter().all(|other| other.findings.contains(finding));
    let common: Vec<Finding> = first.findings.iter().filter(is_common).cloned().collect();
    for (number, conclusion) in each.iter().enumerate() {
        for finding in conclusion.findings.iter().filter(|finding| !common.contains(finding)) {
            let text = format!("[{}] {}", output.combinations.describe(number), finding.text);
            joined.findings.push(Finding { text, ..finding.clone() });
        }
    }
    joined.findings.splice(0..0, common);
    for (index, (title, subject, _)) in first.tables.iter().enumerate() {
        let parts: Option<Vec<&Table>> = each.iter().map(|other| Some(&other.tables.get(index)?.2)).collect();
        if let Some(parts) = parts {
            joined.tables.push((title, subject.clone(), stacked(&parts, &output.combinations.grid)?));
        }
    }
    Ok(joined)
}

/// The tables of all combinations as one, with the parameters' axes first unless they make no difference.
fn stacked(parts: &[&Table], combinations: &Grid) -> Result<Table, RunError> {
    let first = parts[0];
    let mut values = Vec::new();
    for part in parts {
        values.extend_from_slice(&part.read(0..part.grid.rows())?);
    }
    let size = values.len() / parts.len();
    if values.chunks(size).all(|part| *part == values[..size]) {
        return Ok(first.clone());
    }
    let grid = Grid { axes: combinations.axes.iter().chain(&first.grid.axes).cloned().collect() };
    Ok(Table::in_memory(first.name.clone(), grid, first.columns.clone(), values))
}
