//! Evaluates an output's cells in parallel and records them in order.
//!
//! A cell's values depend on nothing but its own parameters, so the result is the same for any number of threads,
//! any size of chunk and any division into shards.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;

use super::job::{Cell, Drawn, Draws, Ensemble, Work, job};
use super::output_plan::Combination;
use super::{OutputPlan, Plan, Recorder, Table, ValueStore};
use crate::physics::Receiver;
use crate::scenario::Problem;

/// Sampled responses that one chunk holds: 64 MB of phasors.
const MOST_SAMPLES: usize = 4 << 20;

/// Those of all chunks at work, however many threads there are.
const MOST_SAMPLES_AT_ONCE: usize = 4 * MOST_SAMPLES;

/// Values computed before they are recorded.
const MOST_BATCH_VALUES: usize = 1 << 20;

/// Values of a whole scenario that stay in memory: 128 MB.
const MOST_IN_MEMORY: usize = 16 << 20;

/// Every `count`-th cell of each output. Dealt out like cards, the shares are even however the cost varies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const ALL: Self = Self { index: 0, count: 1 };

    /// The first cell of `output`. Each output starts the deal with another shard, so that small ones spread too.
    pub fn first_cell(self, output: &OutputPlan) -> usize {
        (self.index + self.count - output.index % self.count) % self.count
    }

    /// The number of cells of `output`.
    pub fn cells(self, output: &OutputPlan) -> usize {
        output.cells().saturating_sub(self.first_cell(output)).div_ceil(self.count)
    }
}

pub struct RunControl<'a> {
    /// Set to end the work early.
    pub stop: &'a AtomicBool,
    /// Told of work done, in the seconds of [`OutputPlan::seconds`].
    pub progress: &'a (dyn Fn(f64) + Sync),
    /// Where large tables are kept meanwhile.
    pub scratch: &'a Path,
}

/// Why there is no result.
pub enum RunError {
    Input(Vec<Problem>),
    Stopped,
    Io(io::Error),
}

impl From<io::Error> for RunError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Problem> for RunError {
    fn from(problem: Problem) -> Self {
        Self::Input(vec![problem])
    }
}

impl From<Vec<Problem>> for RunError {
    fn from(problems: Vec<Problem>) -> Self {
        Self::Input(problems)
    }
}

impl OutputPlan {
    /// Cells that one task takes: a millisecond's worth, or as many as share their random waves to advantage.
    pub(super) fn chunk_cells(&self) -> usize {
        let cost = self.cost;
        let cells = match cost.samples {
            0 => (1e6 / cost.each) as usize,
            samples => cost.together.min(MOST_SAMPLES / samples).min(((4e8 + 8.0 * cost.shared) / cost.each) as usize),
        };
        cells.min(MOST_BATCH_VALUES / self.cell_values()).max(1)
    }
}

impl Plan {
    /// A recorder for `count` values of one of the outputs.
    pub fn recorder(&self, count: usize, scratch: &Path) -> io::Result<Recorder> {
        let total: usize = self.outputs.iter().map(|output| output.cells() * output.cell_values()).sum();
        Recorder::new(count, if total > MOST_IN_MEMORY { MOST_IN_MEMORY / self.outputs.len() } else { total }, scratch)
    }

    /// The values of a share of one output's cells.
    pub fn compute(
        &self,
        output: &OutputPlan,
        share: Shard,
        control: &RunControl,
    ) -> Result<Arc<ValueStore>, RunError> {
        let (cells, chunk) = (share.cells(output), output.chunk_cells());
        let mut recorder = self.recorder(cells * output.cell_values(), control.scratch)?;
        let seconds_per_cell = output.seconds() / output.cells() as f64;
        let batch_chunks = (MOST_BATCH_VALUES / (chunk * output.cell_values())).max(rayon::current_num_threads());
        let at_once =
            (MOST_SAMPLES_AT_ONCE / (chunk * output.cost.samples).max(1)).clamp(1, rayon::current_num_threads());
        for batch in (0..cells).step_by(chunk * batch_chunks) {
            let starts: Vec<usize> = (batch..cells).step_by(chunk).take(batch_chunks).collect();
            let evaluate = |start: usize, last_read: &mut LastRead| {
                let numbers: Vec<usize> =
                    (start..cells.min(start + chunk)).map(|own| share.first_cell(output) + own * share.count).collect();
                let values = Chunk { plan: self, output, stop: control.stop }.evaluate(&numbers, last_read);
                (control.progress)(seconds_per_cell * numbers.len() as f64);
                values
            };
            in_turns(&starts, at_once, evaluate)
                .into_iter()
                .try_for_each(|values| Ok::<_, RunError>(recorder.push(&values?)?))?;
        }
        Ok(recorder.finish())
    }
}

/// The combination that a thread has read last. Reading it anew for each chunk would take quadratic time for a long list.
type LastRead = Option<Arc<Combination>>;

/// The results for `starts` in their order, up to the first error at least: the one reported is thus that of the first row
/// and not of the fastest thread. Only so many chunks are evaluated `at_once`, which bounds the memory; threads without one
/// help with the others' inner loops.
fn in_turns(
    starts: &[usize],
    at_once: usize,
    evaluate: impl Fn(usize, &mut LastRead) -> Result<Vec<f64>, RunError> + Sync,
) -> Vec<Result<Vec<f64>, RunError>> {
    let next = AtomicUsize::new(0);
    let take_turns = |_| {
        let mut done = Vec::new();
        let mut last_read = None;
        while let Some(&start) = starts.get(next.fetch_add(1, Ordering::Relaxed)) {
            done.push((
                start,
                evaluate(start, &mut last_read).inspect_err(|_| next.store(starts.len(), Ordering::Relaxed)),
            ));
        }
        done
    };
    let mut done: Vec<_> = (0..at_once).into_par_iter().with_max_len(1).flat_map_iter(take_turns).collect();
    done.sort_by_key(|chunk| chunk.0);
    done.into_iter().map(|chunk| chunk.1).collect()
}

/// An ensemble, the cells that wait for it with the index of each one's first receiver, and all their receivers.
type Gathered<'a> = (Ensemble, Vec<(usize, usize)>, Vec<&'a Receiver>);

struct Chunk<'a> {
    plan: &'a Plan,
    output: &'a OutputPlan,
    stop: &'a AtomicBool,
}

impl Chunk<'_> {
    /// The rows of the cells with these `numbers`, in their columns' units.
    fn evaluate(&self, numbers: &[usize], last_read: &mut LastRead) -> Result<Vec<f64>, RunError> {
        check_stop(self.stop)?;
        let (output, scenario) = (self.output, &self.plan.scenario);
        let per_combination = output.combination_rows() / output.cell_rows;
        let per_frequency = per_combination / output.frequency_axis().map_or(1, |axis| axis.len);
        let mut groups = Vec::new();
        for numbers in numbers.chunk_by(|a, b| a / per_combination == b / per_combination) {
            let number = numbers[0] / per_combination;
            let combination = match last_read.take().filter(|last| last.number == number) {
                Some(last) => last,
                None => Arc::new(output.combination(scenario, number)?),
            };
            *last_read = Some(combination.clone());
            groups.push((combination, numbers));
        }
        let cells = || {
            groups.iter().flat_map(|(combination, numbers)| numbers.iter().map(move |&number| (&**combination, number)))
        };
        let cell = |number: usize| {
            let frequency_index = number % per_combination / per_frequency;
            let frequency = output.frequency_axis().map_or(0.0, |axis| axis.members[0].number(frequency_index));
            Cell { frequency, frequency_index, inner: number % per_frequency }
        };
        let mut values = Vec::with_capacity(numbers.len() * output.cell_values());
        if output.cost.samples == 0 {
            for (combination, number) in cells() {
                let rows = match job(&combination.output).evaluate(cell(number))? {
                    Work::Done(rows) => rows,
                    sampled => finish(vec![sampled], self.stop)?.concat(),
                };
                self.append(&mut values, number, combination, &rows)?;
            }
        } else {
            let works: Vec<Result<Work, Problem>> = cells()
                .collect::<Vec<_>>()
                .into_par_iter()
                .map(|(combination, number)| job(&combination.output).evaluate(cell(number)))
                .collect();
            let rows = finish(works.into_iter().collect::<Result<_, _>>()?, self.stop)?;
            for ((combination, number), rows) in cells().zip(rows) {
                self.append(&mut values, number, combination, &rows)?;
            }
        }
        Ok(values)
    }

    fn append(
        &self,
        values: &mut Vec<f64>,
        cell: usize,
        combination: &Combination,
        rows: &[f64],
    ) -> Result<(), RunError> {
        let output = self.output;
        let start = values.len();
        convert(output, combination, cell, rows, values);
        let Some(undefined) = values[start..].iter().position(|value| value.is_nan()) else { return Ok(()) };
        let row = cell * output.cell_rows + undefined / output.columns.len();
        let at = Table::in_memory(String::new(), output.grid.clone(), Vec::new(), Vec::new()).describe(row)?;
        Err(RunError::from(Problem::error(
            output.place,
            format!("`{}` has no defined value at {at}", output.columns[undefined % output.columns.len()].name),
            "the response is 0 or infinite there for every wave, or a size is extreme: move that point, or add some loss",
        )))
    }
}

fn check_stop(stop: &AtomicBool) -> Result<(), RunError> {
    if stop.load(Ordering::Relaxed) { Err(RunError::Stopped) } else { Ok(()) }
}

/// Appends the `rows` of a cell, which are in native units, as they stand in the table.
fn convert(output: &OutputPlan, combination: &Combination, cell: usize, rows: &[f64], values: &mut Vec<f64>) {
    let moving = combination.moving.as_ref();
    let columns = &output.columns_of(combination)[usize::from(moving.is_some())..];
    let moving_axis = output.parameter_axes() + usize::from(output.has_frequency);
    for (row, native) in (cell * output.cell_rows..).zip(rows.chunks(columns.len())) {
        values.extend(moving.map(|member| member.number(output.grid.index(row, moving_axis))));
        values.extend(native.iter().zip(columns).map(|(&value, column)| column.convert(value)));
    }
}

/// The rows of `cells` at any frequencies, as they would stand in the table; `None` for a cell that has no result.
pub(super) fn evaluate_cells(
    output: &OutputPlan,
    combination: &Combination,
    cells: &[Cell],
) -> Result<Vec<Option<Vec<f64>>>, RunError> {
    let mut all = Vec::new();
    for cells in cells.chunks(output.chunk_cells().max(rayon::current_num_threads())) {
        let evaluate = |&cell: &Cell| job(&combination.output).evaluate(cell).unwrap_or(Work::Done(Vec::new()));
        let finished = finish(cells.par_iter().map(evaluate).collect(), &AtomicBool::new(false))?;
        for (cell, rows) in cells.iter().zip(finished) {
            let mut values = Vec::new();
            convert(output, combination, cell.inner, &rows, &mut values);
            all.push((!values.is_empty() && !values.iter().any(|value| value.is_nan())).then_some(values));
        }
    }
    Ok(all)
}

/// Puts all receivers that wait for the same ensemble into it together.
fn finish(mut works: Vec<Work>, stop: &AtomicBool) -> Result<Vec<Vec<f64>>, RunError> {
    let mut ensembles: Vec<Gathered> = Vec::new();
    for (index, work) in works.iter().enumerate() {
        let Work::Sampled(ensemble, receivers, _) = work else { continue };
        let known = ensembles.iter().rposition(|known| known.0 == *ensemble).unwrap_or(ensembles.len());
        if known == ensembles.len() {
            ensembles.push((*ensemble, Vec::new(), Vec::new()));
        }
        let (_, members, all) = &mut ensembles[known];
        members.push((index, all.len()));
        all.extend(receivers);
    }
    let draw = |(ensemble, members, receivers): &Gathered| {
        let draws = match ensemble {
            Ensemble::Chamber(chamber) => Draws::Chamber(chamber.simulate(receivers, stop)),
            Ensemble::Hall(hall) => Draws::Hall(hall.simulate(receivers, stop)),
        };
        check_stop(stop)?;
        let finish = |&(index, first): &(usize, usize)| match &works[index] {
            Work::Sampled(_, receivers, finish) => Some((index, finish(receivers, Drawn { draws: &draws, first }))),
            Work::Done(_) => None,
        };
        Ok(members.par_iter().filter_map(finish).collect::<Vec<_>>())
    };
    let finished: Vec<Vec<(usize, Vec<f64>)>> = ensembles.par_iter().map(draw).collect::<Result<_, RunError>>()?;
    finished.into_iter().flatten().for_each(|(index, rows)| works[index] = Work::Done(rows));
    Ok(works.into_iter().filter_map(|work| if let Work::Done(rows) = work { Some(rows) } else { None }).collect())
}
