//! Looks for a limit that is exceeded between two frequencies of the table, where the verdict does not see it.

use std::f64::consts::PI;

use super::job::{Cell, job};
use super::limit::{Judge, Margin};
use super::output_plan::Combination;
use super::peak_search::{self, Point};
use super::run::evaluate_cells;
use super::{OutputPlan, RunError};
use crate::scenario::model::{Line, Structure};

/// The widest step in the phase along the line. Resonances lie π apart.
const WIDEST_PHASE_STEP: f64 = PI / 8.0;
/// The widest ratio of two frequencies, for the resonances of loads on a line that is short against the wavelength.
const WIDEST_RATIO: f64 = 1.25;
/// Each round halves the steps around a peak, so this many resolve a quality factor of a hundred million.
const MOST_ROUNDS: usize = 26;

pub(super) enum Searched {
    Kept,
    Exceeded(Excess),
    /// The search would take more evaluations than it was allowed.
    Abandoned,
}

/// The worst place that the search has found.
#[derive(Clone, Copy)]
pub(super) struct Excess {
    pub margin: Margin,
    pub frequency: f64,
    /// The frequencies of the table on either side.
    pub between: [f64; 2],
    /// The row's number among those of one frequency.
    pub inner_row: usize,
}

pub(super) struct Search<'a> {
    pub output: &'a OutputPlan,
    pub combination: &'a Combination,
    pub judge: &'a Judge<'a>,
    /// The table's frequencies in their own order, and the margin in dB of each of the combination's cells.
    pub frequencies: &'a [f64],
    pub margins_db: &'a [f64],
}

impl Search<'_> {
    /// Searches every curve over frequency, evaluating no more cells than `allowed`.
    pub fn run(&self, mut allowed: usize) -> Result<Searched, RunError> {
        let mut order: Vec<usize> = (0..self.frequencies.len()).collect();
        order.sort_by(|&a, &b| self.frequencies[a].total_cmp(&self.frequencies[b]));
        order.dedup_by_key(|index| self.frequencies[*index]);
        let known: Vec<f64> = order.iter().map(|&index| self.frequencies[index]).collect();
        if known.len() < 2 {
            return Ok(Searched::Kept);
        }
        let curves = self.margins_db.len() / self.frequencies.len();
        let Some(first_round) = self.frequencies_to_add(&known, allowed / curves) else {
            return Ok(Searched::Abandoned);
        };
        let mut worst: Option<Excess> = None;
        for curve in 0..curves {
            let point = |&index: &usize| Point {
                frequency: self.frequencies[index],
                margin_db: self.margins_db[index * curves + curve],
            };
            let mut points: Vec<Point> = order.iter().map(point).collect();
            for round in 0..=MOST_ROUNDS {
                let next = if round == 0 { first_round.clone() } else { peak_search::next_frequencies(&points) };
                if next.len() > allowed {
                    return Ok(worst.map_or(Searched::Abandoned, Searched::Exceeded));
                } else if next.is_empty() && round > 0 {
                    break;
                }
                allowed -= next.len();
                for (frequency, judged) in next.iter().copied().zip(self.judge_at(&next, curve)?) {
                    points.push(Point { frequency, margin_db: judged.map_or(f64::INFINITY, |(_, it)| it.decibels) });
                    let Some((row, margin)) = judged else { continue };
                    if margin.decibels < worst.map_or(0.0, |worst| worst.margin.decibels) {
                        let above = known.partition_point(|&other| other < frequency).clamp(1, known.len() - 1);
                        let between = [known[above - 1], known[above]];
                        worst =
                            Some(Excess { margin, frequency, between, inner_row: curve * self.output.cell_rows + row });
                    }
                }
                points.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
                points.dedup_by_key(|point| point.frequency);
            }
        }
        Ok(worst.map_or(Searched::Kept, Searched::Exceeded))
    }

    /// At each frequency, the row of one curve's cell with the least margin; `None` where nothing can be judged.
    fn judge_at(&self, frequencies: &[f64], curve: usize) -> Result<Vec<Option<(usize, Margin)>>, RunError> {
        let cells: Vec<Cell> =
            frequencies.iter().map(|&frequency| Cell { frequency, frequency_index: 0, inner: curve }).collect();
        let least_margin = |(cell, values): (&Cell, Option<Vec<f64>>)| {
            let values = values?;
            let rows = values.chunks(self.output.columns.len()).enumerate();
            let margins = rows.filter_map(|(row, values)| Some((row, self.judge.margin(cell.frequency, values)?)));
            margins.min_by(|a, b| a.1.decibels.total_cmp(&b.1.decibels))
        };
        Ok(cells.iter().zip(evaluate_cells(self.output, self.combination, &cells)?).map(least_margin).collect())
    }

    /// The frequencies that the `known` ones lack for every peak to show; `None` if they are more than `most`.
    fn frequencies_to_add(&self, known: &[f64], most: usize) -> Option<Vec<f64>> {
        let job = job(&self.combination.output);
        let line = job.observer().map(|observer| &**observer.line);
        let (lowest, highest) = (known[0], known[known.len() - 1]);
        let mut added = self.judge.corner_frequencies();
        for environment in job.environments() {
            added.extend(environment.corner_frequencies());
        }
        for load in line.iter().flat_map(|line| line.wires()).flat_map(|(_, loads)| loads) {
            added.extend(load.corner_frequencies(lowest, highest));
        }
        added.retain(|frequency| (lowest..highest).contains(frequency));

        let widest_step = line.and_then(|line| widest_step(line, lowest, highest)).unwrap_or(f64::INFINITY);
        for gap in known.windows(2) {
            let mut frequency = gap[0];
            loop {
                let steps_left = ((gap[1] - frequency) / widest_step.min(frequency * (WIDEST_RATIO - 1.0))).ceil();
                if steps_left <= 1.0 || added.len() > most {
                    break;
                }
                frequency += (gap[1] - frequency) / steps_left;
                added.push(frequency);
            }
        }
        if let Some(line) = line {
            let mut all = [known, &added].concat();
            all.sort_by(f64::total_cmp);
            added.extend(sharp_resonances(line, &all));
        }
        added.sort_by(f64::total_cmp);
        added.dedup();
        added.retain(|frequency| known.binary_search_by(|other| other.total_cmp(frequency)).is_err());
        (added.len() <= most).then_some(added)
    }
}

/// The step in frequency over which the phase along the line grows by [`WIDEST_PHASE_STEP`].
fn widest_step(line: &Line, lowest: f64, highest: f64) -> Option<f64> {
    let phase = |frequency: f64| Some(line.at(frequency).ok()?.electrical_length(frequency));
    Some(WIDEST_PHASE_STEP * (highest - lowest) / (phase(highest)? - phase(lowest)?).abs())
}

/// The resonances of a line with strongly reflecting ends. One that the field hardly excites leaves no trace in the
/// response a step away, so they are found from the phase of a round trip instead.
fn sharp_resonances(line: &Line, frequencies: &[f64]) -> Vec<f64> {
    const STRONG_REFLECTION: f64 = 0.5;
    match line.at(frequencies[0]).ok().filter(|_| !line.scales_with_wavelength()) {
        Some(Structure::Uniform(line, _, ends)) => line.resonances(&ends, frequencies, STRONG_REFLECTION).collect(),
        _ => Vec::new(),
    }
}
