//! Times a few cells of an output, and scales that to all of them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Workload;
use crate::evaluate::computing::evaluate_cells;
use crate::evaluate::control::RunError;
use crate::evaluate::planning::OutputPlan;
use crate::numerics::sample::mean;

/// A pilot ends once it has taken so long and has timed so many cells beyond each thread's first.
const ENOUGH_TIME: Duration = Duration::from_millis(50);
const ENOUGH_CELLS: usize = 6;

/// It is stopped after so long. A cell that is not finished by then is taken to be half done.
pub const MOST_TIME: Duration = Duration::from_millis(1500);

struct TimedCell {
    seconds: f64,
    /// A thread's first cell also pays for what later ones find in the caches.
    is_first: bool,
    is_finished: bool,
}

/// If no cell is finished in time, the work is taken to be at least that `by_formula`.
pub fn piloted_work(output: &OutputPlan, by_formula: Workload) -> Workload {
    let timed = timed_cells(output);
    let seconds = |cell: &TimedCell| if cell.is_finished { cell.seconds } else { 2.0 * cell.seconds };
    let has_later_cells = timed.iter().any(|cell| !cell.is_first && cell.is_finished);
    let typical = mean(timed.iter().filter(|cell| !(cell.is_first && has_later_cells)).map(seconds));
    let total = timed.iter().map(seconds).sum::<f64>() + typical * (output.cells() - timed.len()) as f64;
    let least = if timed.iter().any(|cell| cell.is_finished) { 0.0 } else { by_formula.total };
    Workload { total: total.max(least), longest_part: timed.iter().map(seconds).fold(0.0, f64::max) }
}

fn timed_cells(output: &OutputPlan) -> Vec<TimedCell> {
    let stop = AtomicBool::new(false);
    let next = AtomicUsize::new(0);
    let threads = rayon::current_num_threads();
    let start = Instant::now();
    let work = |_| {
        let mut timed = Vec::new();
        loop {
            let turn = next.fetch_add(1, Ordering::Relaxed);
            let has_enough = turn >= threads + ENOUGH_CELLS && start.elapsed() > ENOUGH_TIME;
            if has_enough || turn >= output.cells() || stop.load(Ordering::Relaxed) {
                return timed;
            }
            let begun = Instant::now();
            let result = evaluate_cells(output, &[scattered(turn, output.cells())], &stop);
            let is_finished = !matches!(result, Err(RunError::Stopped));
            timed.push(TimedCell { seconds: begun.elapsed().as_secs_f64(), is_first: timed.is_empty(), is_finished });
        }
    };
    std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let stop = &stop;
        scope.spawn(move || {
            stop.store(ended.recv_timeout(MOST_TIME) == Err(RecvTimeoutError::Timeout), Ordering::Relaxed)
        });
        let timed = (0..threads).into_par_iter().with_max_len(1).flat_map_iter(work).collect();
        drop(running);
        timed
    })
}

/// Steps of the golden ratio spread any number of turns evenly, and fall into step with no axis of the grid.
fn scattered(turn: usize, cells: usize) -> usize {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    (((turn + 1) as f64 * GOLDEN_RATIO).fract() * cells as f64) as usize
}
