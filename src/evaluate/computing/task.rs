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

        let start = |&(combination, cells): &(_, _)| start_work(output, combination, cells);
        // Sampled tasks are few and long, so their receivers are made by all threads.
        let started: Vec<Result<Vec<Work>, Problem>> = if output.cost.samples_per_cell > 0 {
            by_frequency.par_iter().map(start).collect()
        } else {
            by_frequency.iter().map(start).collect()
        };
        let mut works = Vec::with_capacity(cells.len());
        for of_frequency in started {
            works.extend(of_frequency?);
        }

        let mut rows_of_cells = finish_together(works, self.stop)?.into_iter();
        let mut values = Vec::with_capacity(cells.len() * output.cell_values());
        for group in &groups {
            for (&cell, rows) in group.cells.iter().zip(&mut rows_of_cells) {
                append_converted(output, &group.combination, cell, &rows, &mut values);
            }
        }
        check_defined(output, cells, &values)?;
        Ok(values)
    }

    fn combination(&mut self, number: usize) -> Result<Arc<Combination>, RunError> {
        let combination = match self.last_combination.take() {
            Some(last) if last.number == number => last,
            _ => Arc::new(self.output.combination(number)?),
        };
        Ok(self.last_combination.insert(combination).clone())
    }
}

/// Evaluates `cells` of one combination and one frequency as far as that can be done without other cells.
fn start_work<'a>(
    output: &OutputPlan,
    combination: &'a Combination,
    cells: &[usize],
) -> Result<Vec<Work<'a>>, Problem> {
    let in_frequency = output.cells_per_frequency();
    let inner: Vec<usize> = cells.iter().map(|cell| cell % in_frequency).collect();
    match combination.job.evaluator() {
        Evaluator::PerFrequency(job) => {
            let axis = &output.grid.axes[output.parameter_axes()];
            job.evaluate(axis.members[0].number(cells[0] / in_frequency % axis.len), &inner)
        }
        Evaluator::WithoutFrequency(job) => inner.into_iter().map(|cell| job.evaluate(cell).map(Work::Done)).collect(),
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

/// One `cell`'s rows at each of any `frequencies`, as they would stand in the table; `None` where it has no result.
pub fn evaluate_at_frequencies(
    output: &OutputPlan,
    combination: &Combination,
    job: &dyn FrequencyJob,
    frequencies: &[f64],
    cell: usize,
    stop: &AtomicBool,
) -> Result<Vec<Option<Vec<f64>>>, RunError> {
    let mut all = Vec::new();
    for frequencies in frequencies.chunks(output.cells_in_task().max(rayon::current_num_threads())) {
        check_stop(stop)?;
        let start = |&frequency: &f64| {
            job.evaluate(frequency, &[cell]).ok().and_then(|mut works| works.pop()).unwrap_or(Work::Done(Vec::new()))
        };
        for rows in finish_together(frequencies.par_iter().map(start).collect(), stop)? {
            let mut values = Vec::new();
            append_converted(output, combination, cell, &rows, &mut values);
            all.push((!values.is_empty() && !values.iter().any(|value| value.is_nan())).then_some(values));
        }
    }
    Ok(all)
}
