//! One output's grid and columns, how one of its combinations is prepared, and what it will take in time and on disk.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::cable::{Band, BuiltLine, SolverCache};
use crate::data::notation::number;
use crate::evaluate::outputs::{Cost, Evaluator, Job, columns, prepare};
use crate::evaluate::table::{Column, Table};
use crate::grid::{Axis, Cells, Combinations, Grid, Member, evenly_spaced};
use crate::scenario::model::Output;
use crate::scenario::{Problem, Scenario, TextPlace};

const MOST_LISTED_FREQUENCIES: usize = 1 << 20;

/// The grid's axes are the parameters, then the frequency if there is one, and then the output's own, inner axes.
pub struct OutputPlan {
    pub name: String,
    pub grid: Grid,
    pub columns: Vec<Column>,
    /// Equal for two outputs only if their values are.
    pub fingerprint: String,
    /// Among the scenario's outputs.
    pub index: usize,
    /// Where its name stands.
    pub place: TextPlace,
    /// Those of the plan's warnings that bear on this output.
    pub warnings: Vec<Problem>,
    pub combinations: Combinations,
    /// `None` for an output without frequencies.
    pub band: Option<Band>,
    /// The frequencies, worked out once for all combinations.
    pub listed_frequencies: OnceLock<Vec<f64>>,
    pub cell_rows: usize,
    /// The inner axis whose values differ between combinations. The first column then says where each row lies on it.
    pub moving_axis: Option<usize>,
    /// Columns of one name and unit differ between combinations, as those of a voltage and of its square in dBµV do.
    pub columns_vary: bool,
    /// Whether any combination has a limit, an error estimate or findings of its own.
    pub needs_review: bool,
    /// The lowest frequency from which line theory does not hold.
    pub end_of_line_theory: Option<f64>,
    pub is_sphere: bool,
    /// The average over its cells.
    pub cost: Cost,
    /// The combinations from which the cost is estimated and the set-up is described.
    pub samples: Vec<usize>,
    pub scenario: Arc<Scenario>,
    pub cache: SolverCache,
}

/// An output with its parameters at one combination of their values, and its line built.
pub struct Combination {
    pub number: usize,
    pub keys: Output,
    pub job: Arc<dyn Job>,
    /// Its values on the moving axis.
    pub moving: Option<Member>,
    /// Its own columns, if those differ between combinations.
    columns: Option<Vec<Column>>,
}

impl OutputPlan {
    pub fn combination(&self, number: usize) -> Result<Combination, Vec<Problem>> {
        self.combination_on(number, None)
    }

    /// The combination with this `number`, whose `line` may have been built already.
    pub(super) fn combination_on(&self, number: usize, line: Option<&BuiltLine>) -> Result<Combination, Vec<Problem>> {
        let cache = line.map(|line| self.cache.with_line(line.clone()));
        self.combination_at(number, &self.combinations.point(number), cache.as_ref().unwrap_or(&self.cache))
    }

    /// The combination with every random parameter at its nominal value, and no lay.
    pub fn nominal_combination(&self, number: usize) -> Result<Combination, Vec<Problem>> {
        self.combination_at(number, &self.combinations.nominal_point(number), &self.cache)
    }

    fn combination_at(&self, number: usize, point: &[usize], cache: &SolverCache) -> Result<Combination, Vec<Problem>> {
        let mut reader = self.scenario.reader(point);
        let keys = reader.output(self.index);
        reader.problems.retain(Problem::is_error);
        let keys = keys.filter(|_| reader.problems.is_empty()).ok_or(reader.problems)?;
        let job = prepare(&keys, cache).map_err(|problem| vec![problem])?.into();
        let mut combination = Combination { number, keys, job, moving: None, columns: None };
        if self.moving_axis.is_some() || self.columns_vary {
            let mut layout = combination.job.layout();
            let mut columns = columns(&layout, combination.keys.common())?;
            if let Some(axis) = self.moving_axis {
                combination.moving = layout.inner_axes.swap_remove(axis).members.pop();
                columns.insert(0, self.columns[0].clone());
            }
            combination.columns = Some(columns);
        }
        Ok(combination)
    }

    /// The combinations of the sample. They have all been checked.
    pub fn sampled(&self) -> impl Iterator<Item = Combination> {
        self.samples.iter().filter_map(|&number| self.combination(number).ok())
    }

    pub fn columns_of<'a>(&'a self, combination: &'a Combination) -> &'a [Column] {
        combination.columns.as_ref().unwrap_or(&self.columns)
    }

    pub fn rows_of(&self, combination: &Combination) -> Range<usize> {
        combination.number * self.combination_rows()..(combination.number + 1) * self.combination_rows()
    }

    /// The part of the `whole` table that a run of this combination alone would give.
    pub fn table_of(&self, combination: &Combination, whole: &Table) -> std::io::Result<Table> {
        let grid = Grid { axes: self.grid.axes[self.parameter_axes()..].to_vec() };
        let values = whole.read(self.rows_of(combination))?.into_owned();
        Ok(Table::in_memory(self.name.clone(), grid, self.columns_of(combination).to_vec(), values))
    }

    /// How many of the grid's first axes are those of parameters. This is also the index of the frequency's axis.
    pub fn parameter_axes(&self) -> usize {
        self.combinations.parameters.len()
    }

    /// The index of the first inner axis in the grid.
    pub fn first_inner_axis(&self) -> usize {
        self.parameter_axes() + usize::from(self.band.is_some())
    }

    pub fn frequency_at(&self, index: usize) -> f64 {
        let axis = &self.grid.axes[self.parameter_axes()];
        if self.combinations.count() == 1 || axis.len > MOST_LISTED_FREQUENCIES {
            return axis.members[0].number(index);
        }
        self.listed_frequencies.get_or_init(|| self.frequencies(axis.len))[index]
    }

    pub fn frequency_axis(&self) -> Option<&Axis> {
        self.band.map(|_| &self.grid.axes[self.parameter_axes()])
    }

    /// Up to `most` frequencies from across the band; none for an output without frequencies.
    pub fn frequencies(&self, most: usize) -> Vec<f64> {
        let Some(axis) = self.frequency_axis() else { return Vec::new() };
        evenly_spaced(axis.len, most).map(|index| axis.members[0].number(index)).collect()
    }

    pub fn combination_rows(&self) -> usize {
        self.grid.axes[self.parameter_axes()..].iter().map(|axis| axis.len).product()
    }

    pub fn cells(&self) -> usize {
        self.grid.rows() / self.cell_rows
    }

    pub fn combination_cells(&self) -> usize {
        self.combination_rows() / self.cell_rows
    }

    /// The cells that one solution of the line serves.
    pub fn cells_per_frequency(&self) -> usize {
        self.combination_cells() / self.frequency_axis().map_or(1, |axis| axis.len)
    }

    /// How many numbers a cell has.
    pub fn cell_values(&self) -> usize {
        self.cell_rows * self.columns.len()
    }

    /// Sampled responses that one task holds: 64 MB of phasors.
    pub const MOST_SAMPLES_IN_TASK: usize = 4 << 20;
    /// Values that are computed before they are recorded.
    pub const MOST_VALUES_IN_BATCH: usize = 1 << 20;

    /// The cost averaged over a sample of combinations and frequencies, with the work that any output has.
    pub(super) fn average_cost(&self) -> Cost {
        const READING_A_COMBINATION: f64 = 4000.0;
        const WRITING_A_VALUE: f64 = 60.0;
        let frequencies = self.frequencies(9);
        let mut costs = Vec::new();
        for combination in self.sampled() {
            match combination.job.evaluator() {
                Evaluator::PerFrequency(job) => costs.extend(frequencies.iter().map(|&frequency| job.cost(frequency))),
                Evaluator::WithoutFrequency(job) => costs.push(job.cost()),
            }
        }
        let mean = |part: fn(&Cost) -> f64| costs.iter().map(part).sum::<f64>() / costs.len() as f64;
        let largest = |part: fn(&Cost) -> usize| costs.iter().map(part).max().unwrap_or(0);
        let of_any_output =
            READING_A_COMBINATION / self.combination_cells() as f64 + WRITING_A_VALUE * self.cell_values() as f64;
        Cost {
            per_frequency: mean(|cost| cost.per_frequency),
            per_cell: mean(|cost| cost.per_cell) + of_any_output,
            per_draw: mean(|cost| cost.per_draw),
            best_together: largest(|cost| cost.best_together),
            samples_per_cell: largest(|cost| cost.samples_per_cell),
        }
    }

    /// The nanoseconds of a cell, with its share of the solution.
    fn cell_cost(&self) -> f64 {
        self.cost.per_cell + self.cost.per_frequency / self.cells_per_frequency() as f64
    }

    /// The cells that one task takes: a millisecond's worth, or as many as share a solution or random waves to advantage.
    pub fn cells_in_task(&self) -> usize {
        const LEAST_TASK: f64 = 1e6;
        const LONGEST_SAMPLED_TASK: f64 = 4e8;
        // Shared work is repeated in every task, so a task does this many times as much of its own.
        const OWN_OVER_SHARED: f64 = 8.0;
        let cost = self.cost;
        let of_frequency = self.cells_per_frequency();
        let by_time = match cost.samples_per_cell {
            0 => (LEAST_TASK / self.cell_cost()) as usize,
            _ => ((LONGEST_SAMPLED_TASK + OWN_OVER_SHARED * cost.per_draw) / self.cell_cost()) as usize,
        };
        let sharing_a_solution = of_frequency.min((OWN_OVER_SHARED * cost.per_frequency / cost.per_cell) as usize);
        let mut cells = by_time.max(sharing_a_solution).min(Self::MOST_VALUES_IN_BATCH / self.cell_values());
        if let Some(fitting_in_memory) = Self::MOST_SAMPLES_IN_TASK.checked_div(cost.samples_per_cell) {
            cells = cells.min(fitting_in_memory).min(cost.best_together.max(sharing_a_solution));
        }
        // A task of whole frequencies solves none of them twice.
        if cells > of_frequency { cells - cells % of_frequency } else { cells.max(1) }
    }

    /// An estimate of the time on one core.
    pub fn seconds(&self) -> f64 {
        // Costs count the inner loops; the benchmark jobs take this much more as a whole.
        const OVERHEAD: f64 = 1.3;
        let tasks = self.cells().div_ceil(self.cells_in_task());
        OVERHEAD * 1e-9 * (self.cell_cost() * self.cells() as f64 + self.cost.per_draw * tasks as f64)
    }

    /// An estimate of the bytes that its files take.
    pub fn bytes(&self) -> f64 {
        const BYTES_OF_VALUE: usize = 15;
        const BYTES_OF_CHART: f64 = 1e5;
        let typical_width = |member: &Member| match &member.cells {
            Cells::Words(words) => words[0].len() + 1,
            Cells::Range(range) => number(range.value(range.len / 3)).len() + 1,
            Cells::Numbers(numbers) => number(numbers[numbers.len() / 3]).len() + 1,
        };
        let written = self.columns.iter().filter(|column| column.role.is_written()).count();
        let row = self.grid.members().map(typical_width).sum::<usize>() + BYTES_OF_VALUE * written;
        self.grid.rows() as f64 * row as f64 + BYTES_OF_CHART
    }
}
