//! How long a run will take on this machine. Nothing in a run depends on it, so it may use the clock.

mod pilot;
mod preparation;

use self::pilot::piloted_work;
use self::preparation::preparation_work;
use super::judging::search_over_rows;
use super::outputs::LoadModel;
use super::planning::{Combination, LineGroup, Member, OutputPlan, Plan};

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
        let has_waves = |it: Combination| it.job.tests().iter().all(|test| test.ensemble().is_some());
        let of_cells = output.cost.per_cell * output.cells_per_frequency() as f64;
        if output.combination(0).is_ok_and(has_waves) {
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
    if !is_nonlinear || preparation.total > pilot::MOST_TIME.as_secs_f64() {
        return by_formula;
    }
    piloted_work(output, by_formula)
}
