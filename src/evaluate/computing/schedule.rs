//! Cuts an output's cells into tasks, and hands those to the threads batch by batch.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::task::Worker;
use super::together::compute_together;
use crate::evaluate::control::{Failure, RunControl, RunError};
use crate::evaluate::planning::{OutputPlan, Plan};
use crate::evaluate::table::{Recorder, ValueStore};

/// Sampled responses of all tasks at work, however many threads there are.
const MOST_SAMPLES_AT_ONCE: usize = 4 * OutputPlan::MOST_SAMPLES_IN_TASK;
/// Values of a whole scenario that stay in memory: 128 MB.
const MOST_IN_MEMORY: usize = 16 << 20;

/// The part of a run that one machine computes: every `count`-th cell of each output. Dealt out like cards, the shards
/// are even however the cost varies.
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

    /// Whether the `cell` with this number is among its own.
    pub fn has(self, output: &OutputPlan, cell: usize) -> bool {
        cell % self.count == self.first_cell(output)
    }

    /// The number of cells of `output`.
    pub fn cells(self, output: &OutputPlan) -> usize {
        output.cells().saturating_sub(self.first_cell(output)).div_ceil(self.count)
    }
}

/// Computes a shard of some of the plan's `outputs`, and hands each one's values to `done`.
pub fn compute(
    plan: &Plan,
    outputs: &[&OutputPlan],
    shard: Shard,
    control: &RunControl,
    mut done: impl FnMut(&OutputPlan, Arc<ValueStore>),
) -> Result<(), Failure> {
    let seconds: f64 = outputs.iter().map(|output| output.seconds()).sum();
    control.progress.start(&plan.name, seconds / shard.count as f64);
    // After a failure the outputs go one by one, which finds the first row that is at fault.
    let fit_in_memory = values_of(outputs.iter().copied()) / shard.count <= MOST_IN_MEMORY;
    let mut shared =
        fit_in_memory.then(|| compute_together(outputs, shard, control).ok()).flatten().unwrap_or_default();
    let computed = outputs.iter().try_for_each(|&output| {
        match shared.remove(&output.index) {
            Some(values) => done(output, ValueStore::Memory(values).into()),
            None => done(output, Schedule { output, shard, control }.compute(plan)?),
        }
        Ok(())
    });
    control.progress.finish();
    computed.map_err(|error: RunError| error.located(&plan.scenario))
}

/// A recorder for `count` values of one of the plan's outputs.
pub fn recorder(plan: &Plan, count: usize, scratch: Option<&Path>) -> io::Result<Recorder> {
    let total = values_of(&plan.outputs);
    let most_in_memory = if total > MOST_IN_MEMORY { MOST_IN_MEMORY / plan.outputs.len() } else { total };
    Recorder::new(count, scratch.filter(|_| count > most_in_memory))
}

fn values_of<'a>(outputs: impl IntoIterator<Item = &'a OutputPlan>) -> usize {
    outputs.into_iter().map(|output| output.cells() * output.cell_values()).sum()
}

struct Schedule<'a> {
    output: &'a OutputPlan,
    shard: Shard,
    control: &'a RunControl<'a>,
}

/// Consecutive cells among those of the shard.
type Task = Range<usize>;

impl Schedule<'_> {
    fn compute(&self, plan: &Plan) -> Result<Arc<ValueStore>, RunError> {
        let output = self.output;
        let cells = self.shard.cells(output);
        let in_task = output.cells_in_task();
        let threads = rayon::current_num_threads();
        let tasks_in_batch = (OutputPlan::MOST_VALUES_IN_BATCH / (in_task * output.cell_values())).max(threads);
        let workers = (MOST_SAMPLES_AT_ONCE / (in_task * output.cost.samples_per_cell).max(1)).clamp(1, threads);
        let mut recorder = recorder(plan, cells * output.cell_values(), self.control.scratch)?;
        for batch in (0..cells).step_by(in_task * tasks_in_batch) {
            let starts = (batch..cells).step_by(in_task).take(tasks_in_batch);
            let tasks: Vec<Task> = starts.map(|start| start..cells.min(start + in_task)).collect();
            for values in self.run_batch(&tasks, workers) {
                recorder.push(&values?)?;
            }
        }
        Ok(recorder.finish())
    }

    /// The results of the `tasks` in their order, up to the first error at least. So the error that is reported is that
    /// of the first row, and not that of the fastest thread. Only so many `workers` take tasks, which bounds the memory;
    /// the other threads help with their inner loops.
    fn run_batch(&self, tasks: &[Task], workers: usize) -> Vec<Result<Vec<f64>, RunError>> {
        let seconds_per_cell = self.output.seconds() / self.output.cells() as f64;
        let first_cell = self.shard.first_cell(self.output);
        let next = AtomicUsize::new(0);
        let work = |_| {
            let mut worker = Worker::new(self.output, self.control.stop);
            let mut done = Vec::new();
            while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
                let cells: Vec<usize> = task.clone().map(|own| first_cell + own * self.shard.count).collect();
                let values = worker.evaluate(&cells);
                if values.is_err() {
                    next.store(tasks.len(), Ordering::Relaxed);
                }
                self.control.progress.advance(seconds_per_cell * cells.len() as f64);
                done.push((task.start, values));
            }
            done
        };
        let mut done: Vec<_> = (0..workers).into_par_iter().with_max_len(1).flat_map_iter(work).collect();
        done.sort_by_key(|(start, _)| *start);
        done.into_iter().map(|(_, values)| values).collect()
    }
}
