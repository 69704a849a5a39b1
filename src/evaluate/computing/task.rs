//! Evaluates some cells of one output. The line is built once for a combination and solved once for a frequency.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::{Evaluator, FrequencyJob, Work, finish_together};
use crate::evaluate::planning::{Combination, OutputPlan};
use crate::scenario::Problem;

pub struct Worker<'a> {
    output: &'a OutputPlan,
    stop: &'a AtomicBool,
    /// Kept from one task to the next: reading it anew for each would take quadratic time for a long list.
    last_combination: Option<Arc<Combination>>,
}

/// The cells of a task that belong to one combination.
struct CombinationCells<'a> {
    combination: Arc<Combination>,
    cells: &'a [usize],
}

impl<'a> Worker<'a> {
    pub fn new(output: &'a OutputPlan, stop: &'a AtomicBool) -> Self {
        Self { output, stop, last_combination: None }
    }

    /// The rows of the `cells` with these rising numbers, in their columns' units.
    pub fn evaluate(&mut self, cells: &[usize]) -> Result<Vec<f64>, RunError> {
        check_stop(self.stop)?;
        let output = self.output;
        let in_combination = output.combination_cells();
        let in_frequency = output.cells_per_frequency();
        let mut groups = Vec::new();
        for cells in cells.chunk_by(|a, b| a / in_combination == b / in_combination) {
            groups.push(CombinationCells { combination: self.combination(cells[0] / in_combination)?, cells });
        }
        let mut by_frequency: Vec<(&Combination, &[usize])> = Vec::new();
        for group in &groups {
            let runs = group.cells.chunk_by(|a, b| a / in_frequency == b / in_frequency);
            by_frequency.extend(runs.map(|cells| (&*group.combination, cells)));
        }

        let mut values = Vec::with_capacity(cells.len() * output.cell_values());
        if output.cost.samples_per_cell > 0 {
            self.evaluate_together(&by_frequency, &mut values)?;
        } else {
            self.evaluate_in_turn(&by_frequency, &mut values)?;
        }
        check_defined(output, cells, &values)?;
        Ok(values)
    }

    /// Cells that need no samples are written down at once, so that each reuses the memory of the last.
    fn evaluate_in_turn(
        &self,
        by_frequency: &[(&Combination, &[usize])],
        values: &mut Vec<f64>,
    ) -> Result<(), RunError> {
        let mut inner = Vec::new();
        for &(combination, cells) in by_frequency {
            for (work, &cell) in
                start_work(self.output, combination, cells, &mut inner, self.stop)?.into_iter().zip(cells)
            {
                let rows = match work {
                    Work::Done(rows) => rows,
                    sampled => finish_together(vec![sampled], self.stop)?.concat(),
                };
                append_converted(self.output, combination, cell, &rows, values);
            }
        }
        Ok(())
    }

    /// Sampled cells share their random waves. Their tasks are few and long, so all threads make the receivers.
    fn evaluate_together(
        &self,
        by_frequency: &[(&Combination, &[usize])],
        values: &mut Vec<f64>,
    ) -> Result<(), RunError> {
        let output = self.output;
        let start = |&(combination, cells): &(_, _)| start_work(output, combination, cells, &mut Vec::new(), self.stop);
        let started: Vec<Result<Vec<Work>, RunError>> = by_frequency.par_iter().map(start).collect();
        let mut works = Vec::new();
        for of_frequency in started {
            works.extend(of_frequency?);
        }
        let mut rows_of_cells = finish_together(works, self.stop)?.into_iter();
        for &(combination, cells) in by_frequency {
            for (&cell, rows) in cells.iter().zip(&mut rows_of_cells) {
                append_converted(output, combination, cell, &rows, values);
            }
        }
        Ok(())
    }

    fn combination(&mut self, number: usize) -> Result<Arc<Combination>, RunError> {
        let combination = match self.last_combination.take() {
            Some(last) if last.number == number => last,
            _ => Arc::new(self.output.combination(number)?),
        };
        Ok(self.last_combination.insert(combination).clone())
    }
}

/// All rows of a combination that is not the table's own, such as the nominal one.
pub fn evaluate_combination(
    output: &OutputPlan,
    combination: Combination,
    stop: &AtomicBool,
) -> Result<Vec<f64>, RunError> {
    let first = combination.number * output.combination_cells();
    let cells: Vec<usize> = (first..first + output.combination_cells()).collect();
    let combination = Arc::new(combination);
    let evaluate = |cells| Worker { output, stop, last_combination: Some(combination.clone()) }.evaluate(cells);
    let of_tasks: Vec<Vec<f64>> = cells.par_chunks(output.cells_in_task()).map(evaluate).collect::<Result<_, _>>()?;
    Ok(of_tasks.concat())
}

/// Evaluates `cells` of one combination and one frequency as far as that can be done without other cells.
/// `inner` is room for their numbers within the frequency.
fn start_work<'a>(
    output: &OutputPlan,
    combination: &'a Combination,
    cells: &[usize],
    inner: &mut Vec<usize>,
    stop: &AtomicBool,
) -> Result<Vec<Work<'a>>, RunError> {
    let in_frequency = output.cells_per_frequency();
    inner.clear();
    inner.extend(cells.iter().map(|cell| cell % in_frequency));
    match combination.job.evaluator() {
        Evaluator::PerFrequency(job) => Ok(job.evaluate(output.frequency_of(cells[0] / in_frequency), inner)?),
        Evaluator::WithoutFrequency(job) => {
            inner.iter().map(|&cell| job.evaluate(cell, stop).map(Work::Done)).collect()
        }
    }
}

/// Appends the `rows` of a cell, which are in native units, as they stand in the table.
fn append_converted(output: &OutputPlan, combination: &Combination, cell: usize, rows: &[f64], values: &mut Vec<f64>) {
    let moving = combination.moving.as_ref().zip(output.moving_axis);
    let columns = &output.columns_of(combination)[usize::from(moving.is_some())..];
    for (row, native) in (cell * output.cell_rows..).zip(rows.chunks(columns.len())) {
        if let Some((member, axis)) = moving {
            values.push(member.number(output.grid.index(row, output.first_inner_axis() + axis)));
        }
        values.extend(native.iter().zip(columns).map(|(&value, column)| column.convert(value)));
    }
}

/// Refuses a value that is not a number.
fn check_defined(output: &OutputPlan, cells: &[usize], values: &[f64]) -> Result<(), Problem> {
    let Some(undefined) = values.iter().position(|value| value.is_nan()) else { return Ok(()) };
    let cell = cells[undefined / output.cell_values()];
    let row = cell * output.cell_rows + undefined % output.cell_values() / output.columns.len();
    let column = &output.columns[undefined % output.columns.len()];
    Err(Problem::error(
        output.place,
        format!("`{}` has no defined value at {}", column.name, output.grid.describe_from(0, row).join(", ")),
        "the response is 0 or infinite there for every wave, or a size is extreme: move that point, or add some loss",
    ))
}

/// The rows of some `cells` at each of any `frequencies`, as they would stand in the table, by frequency and then by cell.
/// `None` where a cell has no result.
pub fn evaluate_at_frequencies(
    output: &OutputPlan,
    combination: &Combination,
    job: &dyn FrequencyJob,
    frequencies: &[f64],
    cells: &[usize],
    stop: &AtomicBool,
) -> Result<Vec<Option<Vec<f64>>>, RunError> {
    let mut all = Vec::new();
    for frequencies in frequencies.chunks((output.cells_in_task() / cells.len()).max(rayon::current_num_threads())) {
        check_stop(stop)?;
        let without_results = |_| cells.iter().map(|_| Work::Done(Vec::new())).collect();
        let start = |&frequency: &f64| job.evaluate(frequency, cells).unwrap_or_else(without_results);
        let works = frequencies.par_iter().flat_map_iter(start).collect();
        for (rows, &cell) in finish_together(works, stop)?.into_iter().zip(cells.iter().cycle()) {
            let mut values = Vec::new();
            append_converted(output, combination, cell, &rows, &mut values);
            all.push((!values.is_empty() && !values.iter().any(|value| value.is_nan())).then_some(values));
        }
    }
    Ok(all)
}
