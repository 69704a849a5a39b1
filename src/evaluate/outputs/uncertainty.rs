//! The scatter of a chamber measurement \[section 6.2.3.2\].

use std::sync::atomic::AtomicBool;

use super::cost::Cost;
use super::job::{Evaluator, FrequencyFreeJob, Job};
use super::layout::{OutputLayout, OwnQuantity};
use super::requests::Requests;
use crate::evaluate::control::RunError;
use crate::numerics::laws::{SharedLaw, Uncertainty};
use crate::scenario::model::{UncertaintyKeys, ValueKind, Variable};

pub fn law_of(variable: Variable, positions: u32) -> SharedLaw {
    let uncertainty = match variable {
        Variable::Z => Uncertainty::Z,
        Variable::Q => Uncertainty::Q,
        Variable::W => Uncertainty::W,
        Variable::T => Uncertainty::T,
        Variable::THat => Uncertainty::THat,
    };
    uncertainty.law(positions)
}

/// What every uncertainty variable is.
pub fn ratio_of_squares() -> OwnQuantity {
    OwnQuantity::ratio("Ratio of squares")
}

pub struct UncertaintyJob {
    variable: Variable,
    positions: u32,
    requests: Requests,
}

impl UncertaintyJob {
    pub fn new(keys: &UncertaintyKeys) -> Self {
        Self {
            variable: keys.variable,
            positions: keys.stirrer_positions.as_u32(),
            requests: Requests::of(&keys.common),
        }
    }
}

impl Job for UncertaintyJob {
    fn layout(&self) -> OutputLayout {
        OutputLayout::new("an uncertainty variable", &[ValueKind::Mean, ValueKind::Percentile], ratio_of_squares())
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::WithoutFrequency(self)
    }
}

impl FrequencyFreeJob for UncertaintyJob {
    fn cost(&self) -> Cost {
        Cost::per_cell(5e5 * self.requests.iter().count() as f64)
    }

    fn evaluate(&self, _: usize, _: &AtomicBool) -> Result<Vec<f64>, RunError> {
        let law = law_of(self.variable, self.positions);
        Ok(self.requests.row(|request| match request.kind {
            ValueKind::Mean => law.mean(),
            _ => law.quantile(request.share),
        }))
    }
}
