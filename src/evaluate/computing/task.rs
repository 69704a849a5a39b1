//! Evaluates some cells of one output. The line is built once for a combination and solved once for a frequency.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::cable::Solutions;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::{Evaluator, Job, Work, finish_together};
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

/// Those of one frequency among them.
struct FrequencyCells<'a> {
    combination: &'a Combination,
    cells: &'a [usize],
    /// The index of the frequency, and the number of the first cell that the table has there.
    index: usize,
    first_cell: usize,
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
        let mut groups = Vec::new();
        let mut rest = cells;
        while let Some(first) = rest.first() {
            let number = first / in_combination;
            let (cells, later) = rest.split_at(rest.partition_point(|&cell| cell < (number + 1) * in_combination));
            groups.push(CombinationCells { combination: self.combination(number)?, cells });
            rest = later;
        }

        let mut values = Vec::with_capacity(cells.len() * output.cell_values());
        if output.cost.samples_per_cell > 0 {
            self.evaluate_together(&groups, &mut values)?;
        } else {
            for group in &groups {
                match self.evaluate_as_sweep(group)? {
                    Some(rows) => append_sweep(output, &group.combination, &rows, &mut values),
                    None => self.evaluate_in_turn(group, &mut values)?,
                }
            }
        }
        check_defined(output, cells, &values)?;
        Ok(values)
    }

    /// The rows in native units, if each frequency has one and the job can give them all at once.
    fn evaluate_as_sweep(&self, group: &CombinationCells) -> Result<Option<Vec<f64>>, Problem> {
        let output = self.output;
        let Evaluator::PerFrequency(job) = group.combination.job.evaluator() else { return Ok(None) };
        if output.cells_per_frequency() * output.cell_rows > 1 || output.moving_axis.is_some() {
            return Ok(None);
        }
        let first_cell = group.combination.number * output.combination_cells();
        let frequencies: Vec<f64> = group.cells.iter().map(|cell| output.frequency_at(cell - first_cell)).collect();
        job.evaluate_sweep(&frequencies)
    }

    /// Cells that need no samples are written down at once, so that each reuses the memory of the last.
    fn evaluate_in_turn(&self, group: &CombinationCells, values: &mut Vec<f64>) -> Result<(), RunError> {
        let combination = &*group.combination;
        let mut inner = Vec::new();
        for at in group.by_frequency(self.output) {
            check_stop(self.stop)?;
            for (work, &cell) in at.start_work(self.output, &mut inner, self.stop)?.into_iter().zip(at.cells) {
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
    fn evaluate_together<'g>(&self, groups: &'g [CombinationCells], values: &mut Vec<f64>) -> Result<(), RunError> {
        let output = self.output;
        let by_frequency: Vec<FrequencyCells> = groups.iter().flat_map(|group| group.by_frequency(output)).collect();
        let start = |at: &FrequencyCells<'g>| at.start_work(output, &mut Vec::new(), self.stop);
        let started: Vec<Result<Vec<Work>, RunError>> = by_frequency.par_iter().map(start).collect();
        let mut works = Vec::new();
        for of_frequency in started {
            works.extend(of_frequency?);
        }
        let mut rows_of_cells = finish_together(works, self.stop)?.into_iter();
        for FrequencyCells { combination, cells, .. } in by_frequency {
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

/// The rows of the `cells` with these rising numbers.
pub fn evaluate_cells(output: &OutputPlan, cells: &[usize], stop: &AtomicBool) -> Result<Vec<f64>, RunError> {
    Worker::new(output, stop).evaluate(cells)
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

impl CombinationCells<'_> {
    fn by_frequency(&self, output: &OutputPlan) -> impl Iterator<Item = FrequencyCells<'_>> {
        let in_frequency = output.cells_per_frequency();
        let first_of_combination = self.combination.number * output.combination_cells();
        let mut rest = self.cells;
        std::iter::from_fn(move || {
            let index = (rest.first()? - first_of_combination) / in_frequency;
            let first_cell = first_of_combination + index * in_frequency;
            let cells;
            (cells, rest) = rest.split_at(rest.iter().take_while(|&&cell| cell < first_cell + in_frequency).count());
            Some(FrequencyCells { combination: &self.combination, cells, index, first_cell })
        })
    }
}

impl<'a> FrequencyCells<'a> {
    /// Evaluates them as far as that can be done without other cells. `inner` is room for their numbers within the frequency.
    fn start_work(
        &self,
        output: &OutputPlan,
        inner: &mut Vec<usize>,
        stop: &AtomicBool,
    ) -> Result<Vec<Work<'a>>, RunError> {
        inner.clear();
        inner.extend(self.cells.iter().map(|cell| cell - self.first_cell));
        start_cells(&*self.combination.job, output.band.map(|_| output.frequency_at(self.index)), inner, stop)
    }
}

/// Evaluates some `cells` of a job, at its `frequency` if it takes one, as far as that can be done without other cells.
fn start_cells<'a>(
    job: &'a dyn Job,
    frequency: Option<f64>,
    cells: &[usize],
    stop: &AtomicBool,
) -> Result<Vec<Work<'a>>, RunError> {
    match job.evaluator() {
        Evaluator::PerFrequency(job) => {
            job.evaluate(&Solutions::at(frequency.expect("its output has a band")), cells, stop)
        }
        Evaluator::WithoutFrequency(job) => {
            cells.iter().map(|&cell| job.evaluate(cell, stop).map(Work::Done)).collect()
        }
    }
}

/// Appends the `rows` of a table without a moving axis, which are in native units, as they stand in it.
fn append_sweep(output: &OutputPlan, combination: &Combination, rows: &[f64], values: &mut Vec<f64>) {
    let columns = output.columns_of(combination).iter().cycle();
    values.extend(rows.iter().zip(columns).map(|(&value, column)| column.convert(value)));
}

/// Appends the `rows` of a cell, which are in native units, as they stand in the table.
pub(super) fn append_converted(
    output: &OutputPlan,
    combination: &Combination,
    cell: usize,
    rows: &[f64],
    values: &mut Vec<f64>,
) {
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
pub(super) fn check_defined(output: &OutputPlan, cells: &[usize], values: &[f64]) -> Result<(), Problem> {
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

/// The rows of some `cells` of each of any `cases`, as they would stand in the table, by case and then by cell. `None`
/// where a cell has no result. A case is a job with the columns of the `combination`, and a frequency if it takes one.
pub fn evaluate_cases(
    output: &OutputPlan,
    combination: &Combination,
    cases: &[(&dyn Job, Option<f64>)],
    cells: &[usize],
    stop: &AtomicBool,
) -> Result<Vec<Option<Vec<f64>>>, RunError> {
    let mut all = Vec::new();
    for cases in cases.chunks((output.cells_in_task() / cells.len()).max(rayon::current_num_threads())) {
        let without_results = |_| cells.iter().map(|_| Work::Done(Vec::new())).collect();
        let works = cases
            .par_iter()
            .flat_map_iter(|&(job, frequency)| start_cells(job, frequency, cells, stop).unwrap_or_else(without_results))
            .collect();
        // A cell that was stopped must not pass for one without a result.
        check_stop(stop)?;
        for (rows, &cell) in finish_together(works, stop)?.into_iter().zip(cells.iter().cycle()) {
            let mut values = Vec::new();
            append_converted(output, combination, cell, &rows, &mut values);
            all.push((!values.is_empty() && !values.iter().any(|value| value.is_nan())).then_some(values));
        }
    }
    Ok(all)
}
