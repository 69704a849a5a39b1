//! How long a run will take on this machine. Nothing in a run depends on it, so it may use the clock.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::computing::evaluate_cells;
use super::control::RunError;
use super::judging::search_over_rows;
use super::outputs::LoadModel;
use super::planning::{LineGroup, Member, OutputPlan, Plan};
use crate::grid::evenly_spaced;
use crate::numerics::sample::mean;
use crate::physics::bundle::DomainKey;

/// In seconds on the clock.
pub struct Forecast {
    pub seconds: f64,
    /// The part of that which is spent only if the limits are kept, on the search between the rows.
    pub seconds_of_search: f64,
}

/// Seconds of one core.
#[derive(Clone, Copy, Default)]
struct Workload {
    total: f64,
    /// That of the longest part which only one core can work on.
    longest_part: f64,
}

impl Workload {
    fn seconds_on(self, cores: f64) -> f64 {
        (self.total / cores).max(self.longest_part)
    }
}

impl Forecast {
    /// For each of so many `shards`, on a machine with so many `cores`.
    pub fn of(plan: &Plan, cores: usize, shards: usize) -> Self {
        let preparation = preparation_work(plan);
        let mut forecast = Self { seconds: preparation.seconds_on(cores as f64), seconds_of_search: 0.0 };
        let all_cores = (cores * shards) as f64;
        for (output, share) in plan.outputs.iter().zip(shares_of_own_work(plan)) {
            let alone = work_of_rows(output, preparation);
            let rows = Workload { total: share * alone.total, ..alone };
            let search = search_over_rows(output) * rows.total / all_cores;
            forecast.seconds += rows.seconds_on(all_cores) + search;
            forecast.seconds_of_search += search;
        }
        forecast
    }
}

/// For each output, the share of the work that it would have alone which is left when it shares its solutions.
fn shares_of_own_work(plan: &Plan) -> Vec<f64> {
    /// In one excitation, all but this share goes into the solution and the receivers.
    const UNSHARED: f64 = 0.1;
    let unshared = |output: &OutputPlan| {
        let of_cells = output.cost.per_cell * output.cells_per_frequency() as f64;
        if output.combination(0).is_ok_and(|it| !it.job.has_one_excitation()) {
            of_cells / (of_cells + output.cost.per_frequency)
        } else {
            UNSHARED
        }
    };
    let unshared: Vec<f64> = plan.outputs.iter().map(unshared).collect();
    let mut shares = vec![1.0; plan.outputs.len()];
    for LineGroup(members) in LineGroup::of_whole(plan.outputs.iter()) {
        for &Member { output, .. } in &members {
            let saved = (1.0 - unshared[output.index]) * (1.0 - 1.0 / members.len() as f64);
            shares[output.index] -= saved / output.combinations.count() as f64;
        }
    }
    shares
}

/// The solvers for nonlinear loads refine until they are accurate, and no formula tells how far that is.
fn work_of_rows(output: &OutputPlan, preparation: Workload) -> Workload {
    let by_formula = Workload { total: output.seconds(), longest_part: 0.0 };
    let is_nonlinear = output.sampled().any(|combination| combination.job.load_model() == LoadModel::Nonlinear);
    // A cross-section cannot be interrupted, so a pilot would have to wait for it.
    if !is_nonlinear || preparation.total > MOST_TIME.as_secs_f64() {
        return by_formula;
    }
    piloted_work(output, by_formula)
}

/// A pilot ends once it has taken so long and has timed so many cells beyond each thread's first.
const ENOUGH_TIME: Duration = Duration::from_millis(50);
const ENOUGH_CELLS: usize = 6;

/// It is stopped after so long. A cell that is not finished by then is taken to be half done.
const MOST_TIME: Duration = Duration::from_millis(1500);

struct TimedCell {
    seconds: f64,
    /// A thread's first cell also pays for what later ones find in the caches.
    is_first: bool,
    is_finished: bool,
}

/// Times a few cells of an output, and scales that to all of them. If no cell is finished in time, the work is taken to be at least that `by_formula`.
fn piloted_work(output: &OutputPlan, by_formula: Workload) -> Workload {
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

/// Of each output's cables, so many are looked at.
const MOST_SAMPLED_CABLES: usize = 500;

/// Nanoseconds under their keys.
type Costs = HashMap<DomainKey, f64>;

/// The work that cables need before their first solution, such as the cross-sections of bundles.
fn preparation_work(plan: &Plan) -> Workload {
    let mut known = Costs::new();
    let mut unseen = 0.0;
    for output in &plan.outputs {
        let (sampled, cables) = sampled_cables(output);
        let mut sightings: HashMap<&DomainKey, usize> = HashMap::new();
        for key in sampled.iter().flat_map(Costs::keys) {
            *sightings.entry(key).or_default() += 1;
        }
        // By Good and Turing's rule, a further cable brings as much new work as a sampled one has all to itself.
        let is_alone = |key: &DomainKey| sightings[key] == 1 && !known.contains_key(key);
        let alone: f64 = sampled.iter().flatten().filter(|(key, _)| is_alone(key)).map(|(_, cost)| cost).sum();
        unseen += alone * (cables - sampled.len()) as f64 / sampled.len().max(1) as f64;
        known.extend(sampled.into_iter().flatten());
    }
    let longest = known.values().copied().fold(0.0, f64::max);
    Workload { total: 1e-9 * (known.values().sum::<f64>() + unseen), longest_part: 1e-9 * longest }
}

/// The costs of some of an output's cables, and how many cables it has.
fn sampled_cables(output: &OutputPlan) -> (Vec<Costs>, usize) {
    let varies_with_frequency =
        output.sampled().any(|it| it.job.line().is_some_and(|line| line.has_sizes_in_wavelengths()));
    let frequencies = output.frequencies(if varies_with_frequency { usize::MAX } else { 1 });
    let for_each_combination = frequencies.len().max(1);
    let costs_of = |cable: usize| -> Option<Costs> {
        let job = output.combination(cable / for_each_combination).ok()?.job;
        let of_signal = job.evaluator().signal_band().map(|band| band.lowest);
        let frequency = frequencies.get(cable % for_each_combination).copied().or(of_signal)?;
        Some(
            job.line()?
                .at(frequency)
                .ok()?
                .geometry
                .bundle()?
                .preparation_costs()
                .into_iter()
                .map(|it| (it.key, it.nanoseconds))
                .collect(),
        )
    };
    let cables = output.combinations.count() * for_each_combination;
    let sample: Vec<usize> = evenly_spaced(cables, MOST_SAMPLED_CABLES).collect();
    (sample.into_par_iter().map(|cable| costs_of(cable).unwrap_or_default()).collect(), cables)
}
