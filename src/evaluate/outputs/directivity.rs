//! The largest square over the average square \[6.1\].

use std::sync::atomic::AtomicBool;

use super::cost::Cost;
use super::job::{Evaluator, FrequencyJob, Job};
use super::layout::{OutputLayout, OwnQuantity};
use super::observer::Observer;
use super::sampling::Work;
use crate::cable::{Solutions, SolverCache};
use crate::evaluate::control::RunError;
use crate::scenario::Problem;
use crate::scenario::model::{CoupledQuantity, DirectivityKeys, ValueKind};

pub struct DirectivityJob {
    observer: Observer,
}

impl DirectivityJob {
    pub fn new(keys: &DirectivityKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let quantity = keys.quantity.unwrap_or(CoupledQuantity::Current);
        Ok(Self { observer: Observer::new(keys.target.observed(), quantity, cache)? })
    }
}

impl Job for DirectivityJob {
    fn layout(&self) -> OutputLayout {
        self.observer.layout("a directivity", &[ValueKind::Value], OwnQuantity::ratio("Directivity"))
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }
}

impl FrequencyJob for DirectivityJob {
    fn cost(&self, frequency: f64) -> Cost {
        let solver = self.observer.cost(frequency);
        Cost::of_mean_square(solver).plus(solver.supremum)
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let receivers = self.observer.receivers(at, cells)?;
        Ok(receivers.iter().map(|receiver| Work::Done(vec![receiver.directivity()])).collect())
    }
}
