//! Lets the searches of several outputs on one line share their solutions.
//!
//! The steps of a search and the frequencies that resolve the resonances follow from the line, so most are the same for
//! all outputs on it. Whichever search comes to a frequency first evaluates it for those after it too. A search finds
//! what it would find alone, since it still asks for its own frequencies and spends its own time.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::cable::Solutions;
use crate::evaluate::computing::{Demand, from_one_solution};
use crate::evaluate::outputs::Job;
use crate::evaluate::planning::{Combination, OutputPlan};

/// Once the rows of so many cells are kept, each search evaluates only its own.
const MOST_CELLS: usize = 1 << 20;

/// What one search follows over frequency.
pub struct Sweeper<'a> {
    pub output: &'a OutputPlan,
    pub combination: &'a Combination,
    pub job: Arc<dyn Job>,
    /// Rising.
    pub curves: Vec<usize>,
}

pub struct JointSweep<'a> {
    /// By the places of the searches in their group; `None` for one that takes no part.
    sweepers: Vec<Option<Sweeper<'a>>>,
    /// By that place and the bits of the frequency.
    evaluated: Mutex<HashMap<(usize, u64), Arc<Evaluated>>>,
    stop: &'a AtomicBool,
}

struct Evaluated {
    log_characteristics: Vec<f64>,
    /// Those of each curve, or none at all if the job has failed. `None` if they were not wanted.
    rows: Option<Vec<Vec<f64>>>,
}

/// One search's part in a joint sweep.
#[derive(Clone, Copy)]
pub struct SweepShare<'a> {
    sweep: &'a JointSweep<'a>,
    place: usize,
    curves: &'a [usize],
}

impl<'a> JointSweep<'a> {
    /// The jobs of all `sweepers` must have one line.
    pub fn new(sweepers: Vec<Option<Sweeper<'a>>>, stop: &'a AtomicBool) -> Self {
        Self { sweepers, evaluated: Mutex::default(), stop }
    }

    /// That of the search at this `place`; `None` if it takes no part, or has nobody to share with.
    pub fn share(&'a self, place: usize) -> Option<SweepShare<'a>> {
        let curves = &self.sweepers[place].as_ref()?.curves;
        (self.sweepers.iter().flatten().count() > 1).then_some(SweepShare { sweep: self, place, curves })
    }

    fn evaluated(&self) -> MutexGuard<'_, HashMap<(usize, u64), Arc<Evaluated>>> {
        self.evaluated.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn at(&self, place: usize, frequency: f64, wants_rows: bool) -> Arc<Evaluated> {
        let key = |place: usize| (place, frequency.to_bits());
        if let Some(known) = self.evaluated().get(&key(place)).filter(|known| known.rows.is_some() || !wants_rows) {
            return known.clone();
        }
        let most_curves = self.sweepers.iter().flatten().map(|sweeper| sweeper.curves.len()).max().unwrap_or(0);
        let has_room = self.evaluated().len() * most_curves < MOST_CELLS;
        let mut places = Vec::new();
        let mut demands = Vec::new();
        for (place, sweeper) in self.sweepers.iter().enumerate().skip(place).take(if has_room { usize::MAX } else { 1 })
        {
            let Some(Sweeper { output, combination, job, curves }) = sweeper else { continue };
            places.push(place);
            demands.push(Demand { output, combination, job: &**job, cells: curves.clone() });
        }
        let evaluate = |demand: &Demand, at: &Solutions| {
            let log_characteristics = demand.job.log_characteristics(at);
            let rows = wants_rows.then(|| demand.rows(at, self.stop).unwrap_or_default());
            Arc::new(Evaluated { log_characteristics, rows })
        };
        let all = from_one_solution(&demands, frequency, evaluate);
        let own = all[0].clone();
        if has_room {
            self.evaluated().extend(places.into_iter().map(key).zip(all));
        }
        own
    }
}

impl SweepShare<'_> {
    /// The job's own. If the search `wants_rows` at this frequency later, they come from the same solution.
    pub fn log_characteristics(self, frequency: f64, wants_rows: bool) -> Vec<f64> {
        self.sweep.at(self.place, frequency, wants_rows).log_characteristics.clone()
    }

    /// The rows of each of some of its `curves`; `None` for one that has no result.
    pub fn rows(self, frequency: f64, curves: &[usize]) -> Vec<Option<Vec<f64>>> {
        let evaluated = self.sweep.at(self.place, frequency, true);
        let of_curve = |curve| evaluated.rows.as_ref()?.get(self.curves.binary_search(curve).ok()?).cloned();
        curves.iter().map(|curve| of_curve(curve).filter(|rows| !rows.iter().any(|value| value.is_nan()))).collect()
    }
}
