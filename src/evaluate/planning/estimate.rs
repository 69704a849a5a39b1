//! How long an output takes, how much it writes, and how it is best cut into tasks.

use super::output_plan::OutputPlan;
use crate::data::notation::number;
use crate::evaluate::outputs::{Cost, Evaluator};
use crate::grid::{Cells, Member};

impl OutputPlan {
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
