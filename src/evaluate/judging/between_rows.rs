//! Looks for a limit that is exceeded between two frequencies of the table, where the verdict does not see it.

use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

use super::peak_search::{self, MarginPoint};
use super::resonance_search::{ResolvingFrequencies, resolving_frequencies};
use crate::cable::{Band, BuiltLine};
use crate::evaluate::computing::evaluate_at_frequencies;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::FrequencyJob;
use crate::evaluate::planning::{Combination, Judge, Margin, OutputPlan};
use crate::physics::wavenumber;

/// The widest step in the phase along the line. Resonances lie π apart.
const WIDEST_PHASE_STEP: f64 = PI / 8.0;
/// The widest ratio of two frequencies, for the resonances of loads on a line that is short against the wavelength.
const WIDEST_RATIO: f64 = 1.25;
/// Each round halves the steps around a peak, so this many resolve a quality factor of a hundred million.
const MOST_ROUNDS: usize = 26;

/// So many curves share the solutions at the frequencies that all of them need.
const MOST_CURVES_TOGETHER: usize = 256;

pub enum Searched {
    Kept,
    Exceeded(Excess),
    /// The search would take more evaluations than it was allowed.
    Abandoned,
}

/// The worst place that the search has found.
#[derive(Clone, Copy)]
pub struct Excess {
    pub margin: Margin,
    pub frequency: f64,
    /// The frequencies of the table on either side.
    pub between: [f64; 2],
    /// The row's number among those of one frequency.
    pub inner_row: usize,
}

pub struct Search<'a> {
    pub output: &'a OutputPlan,
    pub combination: &'a Combination,
    pub job: &'a dyn FrequencyJob,
    pub judge: &'a Judge<'a>,
    /// The table's frequencies in their own order, and the margin in dB of each of the combination's cells.
    pub frequencies: &'a [f64],
    pub margins_db: &'a [f64],
    pub stop: &'a AtomicBool,
}

/// The row of a cell that has the least margin.
#[derive(Clone, Copy)]
struct WorstRow {
    row_in_cell: usize,
    margin: Margin,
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
        let curves = self.output.cells_per_frequency();
        let Some(ResolvingFrequencies { added: first_round, is_complete }) =
            self.first_round(&known, allowed / curves)?
        else {
            return Ok(Searched::Abandoned);
        };
        allowed -= first_round.len() * curves;
        // A cell alone bears the whole cost of solving the line, which in the table all curves share.
        let cost = self.output.cost;
        let alone = ((cost.per_cell + cost.per_frequency) / (cost.per_cell + cost.per_frequency / curves as f64))
            .round() as usize;
        let mut worst: Option<Excess> = None;
        let all_curves: Vec<usize> = (0..curves).collect();
        for together in all_curves.chunks(self.output.cells_in_task().min(MOST_CURVES_TOGETHER)) {
            let of_first_round = self.judge_at(&first_round, together)?;
            for (index, &curve) in together.iter().enumerate() {
                let point = |&index: &usize| MarginPoint {
                    frequency: self.frequencies[index],
                    margin_db: self.margins_db[index * curves + curve],
                };
                let mut points: Vec<MarginPoint> = order.iter().map(point).collect();
                let mut next = first_round.clone();
                let mut judged: Vec<_> = of_first_round.iter().skip(index).step_by(together.len()).copied().collect();
                for _ in 0..=MOST_ROUNDS {
                    for (&frequency, row) in next.iter().zip(&judged) {
                        let margin_db = row.map_or(f64::INFINITY, |row| row.margin.decibels);
                        points.push(MarginPoint { frequency, margin_db });
                        if margin_db < worst.map_or(0.0, |worst| worst.margin.decibels) {
                            worst = row.map(|row| self.excess(row, frequency, curve, &known));
                        }
                    }
                    points.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
                    points.dedup_by_key(|point| point.frequency);
                    next = peak_search::next_frequencies(&points);
                    if next.is_empty() {
                        break;
                    }
                    let Some(left) = allowed.checked_sub(next.len() * alone) else {
                        return Ok(worst.map_or(Searched::Abandoned, Searched::Exceeded));
                    };
                    allowed = left;
                    judged = self.judge_at(&next, &[curve])?;
                }
            }
        }
        let without_excess = if is_complete { Searched::Kept } else { Searched::Abandoned };
        Ok(worst.map_or(without_excess, Searched::Exceeded))
    }

    /// The frequencies that the `known` ones lack for every peak to show. `None` if the even steps and the cable's
    /// sharp resonances alone are more than `most`.
    fn first_round(&self, known: &[f64], most: usize) -> Result<Option<ResolvingFrequencies>, RunError> {
        let Some(steps) = self.corners_and_steps(known, most) else { return Ok(None) };
        let mut all = rising([known, &steps].concat());
        // A resonance that the field hardly excites leaves no trace in the response one step away.
        let line = self.combination.job.line().filter(|line| !line.has_sizes_in_wavelengths());
        let cable = line.and_then(|line| line.at(known[0]).ok());
        if let Some(cable) = &cable {
            all.extend(cable.sharp_resonances(&all));
            all = rising(all);
        }
        let mut added: Vec<f64> = all.iter().copied().filter(|&frequency| !is_among(known, frequency)).collect();
        let Some(left) = most.checked_sub(added.len()) else { return Ok(None) };
        let Some(cable) = cable else { return Ok(Some(ResolvingFrequencies { added, is_complete: true })) };
        let around_resonances = resolving_frequencies(&*cable, &all, left, self.stop)?;
        added.extend(around_resonances.added);
        Ok(Some(ResolvingFrequencies { added, is_complete: around_resonances.is_complete }))
    }

    fn excess(&self, row: WorstRow, frequency: f64, curve: usize, known: &[f64]) -> Excess {
        let above = known.partition_point(|&other| other < frequency).clamp(1, known.len() - 1);
        let inner_row = curve * self.output.cell_rows + row.row_in_cell;
        Excess { margin: row.margin, frequency, between: [known[above - 1], known[above]], inner_row }
    }

    /// Some `curves` at each of the `frequencies`, by frequency; `None` where nothing can be judged.
    fn judge_at(&self, frequencies: &[f64], curves: &[usize]) -> Result<Vec<Option<WorstRow>>, RunError> {
        let cells = evaluate_at_frequencies(self.output, self.combination, self.job, frequencies, curves, self.stop)?;
        let worst_row = |(&frequency, values): (&f64, Option<Vec<f64>>)| {
            let judge_row = |(row_in_cell, values)| {
                Some(WorstRow { row_in_cell, margin: self.judge.margin(Some(frequency), values)? })
            };
            let rows = values.as_ref()?.chunks(self.output.columns.len()).enumerate().filter_map(judge_row);
            rows.min_by(|a, b| a.margin.decibels.total_cmp(&b.margin.decibels))
        };
        Ok(frequencies
            .iter()
            .flat_map(|frequency| std::iter::repeat_n(frequency, curves.len()))
            .zip(cells)
            .map(worst_row)
            .collect())
    }

    /// The corners of masks and data, and steps through every wide gap between the `known` frequencies. `None` as soon
    /// as the steps make them more than `most`.
    fn corners_and_steps(&self, known: &[f64], most: usize) -> Option<Vec<f64>> {
        let line = self.combination.job.line();
        let band = Band { lowest: known[0], highest: known[known.len() - 1] };
        let mut added = self.judge.corner_frequencies();
        for environment in self.combination.keys.environments() {
            added.extend(environment.corner_frequencies());
        }
        added.extend(line.iter().flat_map(|line| line.corner_frequencies(band)));
        added.retain(|&frequency| (band.lowest..band.highest).contains(&frequency) && !is_among(known, frequency));
        added = rising(added);

        added.extend(steps_between(known, line, most.saturating_sub(added.len()))?);
        Some(added)
    }
}

/// Steps through every wide gap between the `known` frequencies, which rise. `None` if they are more than `most`.
fn steps_between(known: &[f64], line: Option<&BuiltLine>, most: usize) -> Option<Vec<f64>> {
    let band = Band { lowest: known[0], highest: known[known.len() - 1] };
    let mut added = Vec::new();
    let widest_step = line.and_then(|line| widest_step(line, band)).unwrap_or(f64::INFINITY);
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

/// About how many frequencies the search evaluates on this line, for each one of the table. It is capped far above
/// what a search may take.
pub fn expected_effort(frequencies: &[f64], line: Option<&BuiltLine>) -> f64 {
    const MOST_COUNTED: usize = 100_000;
    // Finding the resonances and narrowing the peaks down adds to the steps, and costs something even without any.
    const FOR_EACH_STEP: f64 = 2.0;
    const FOR_EACH_ROW: f64 = 0.4;
    let known = rising(frequencies.to_vec());
    if known.len() < 2 {
        return 0.0;
    }
    let steps = steps_between(&known, line, MOST_COUNTED).map_or(MOST_COUNTED, |steps| steps.len());
    FOR_EACH_ROW + FOR_EACH_STEP * steps as f64 / known.len() as f64
}

/// In rising order, and each only once.
fn rising(mut frequencies: Vec<f64>) -> Vec<f64> {
    frequencies.sort_by(f64::total_cmp);
    frequencies.dedup();
    frequencies
}

fn is_among(rising: &[f64], frequency: f64) -> bool {
    rising.binary_search_by(|other| other.total_cmp(&frequency)).is_ok()
}

/// The step in frequency over which the phase of the slowest wave grows by [`WIDEST_PHASE_STEP`].
fn widest_step(line: &BuiltLine, band: Band) -> Option<f64> {
    let phase = |frequency: f64| Some(wavenumber(frequency) * line.at(frequency).ok()?.longest_electrical_length());
    Some(WIDEST_PHASE_STEP * (band.highest - band.lowest) / (phase(band.highest)? - phase(band.lowest)?).abs())
}
