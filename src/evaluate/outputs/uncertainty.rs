//! The scatter of a chamber measurement \[section 6.2.3.2\].

use std::io;
use std::sync::atomic::AtomicBool;

use super::common::finding::{Conclusion, Finding, PositionsNeeded};
use super::common::job::{Cost, Evaluator, FrequencyFreeJob, Job};
use super::common::layout::{OutputLayout, OwnQuantity, Requests};
use crate::cable::OptionalKey;
use crate::data::notation::round_to;
use crate::evaluate::control::RunError;
use crate::evaluate::table::Table;
use crate::numerics::laws::{SharedLaw, Uncertainty};
use crate::scenario::model::{UncertaintyKeys, ValueKind, Variable};

const USUAL_BOUND_DB: f64 = 3.0;
const USUAL_TAIL: f64 = 0.05;

/// The search for enough positions ends at about a million.
const MOST_DOUBLINGS: u32 = 20;

/// Whether the variable tends to 1 as positions are added. Z and T grow without end.
fn is_about_one(variable: Variable) -> bool {
    matches!(variable, Variable::Q | Variable::W | Variable::THat)
}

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

/// What every uncertainty variable is: a squared response over the one that is expected or intended.
pub fn relative_severity() -> OwnQuantity {
    OwnQuantity::ratio("Relative severity of one test")
}

pub struct UncertaintyJob {
    variable: Variable,
    positions: u32,
    bound_db: f64,
    within: Option<OptionalKey>,
    requests: Requests,
}

impl UncertaintyJob {
    pub fn new(keys: &UncertaintyKeys) -> Self {
        Self {
            variable: keys.variable,
            positions: keys.stirrer_positions.as_u32(),
            bound_db: keys.within.map_or(USUAL_BOUND_DB, |bound| bound.0),
            within: OptionalKey::find(
                &keys.places,
                "within",
                is_about_one(keys.variable),
                "the `variable` Q, W or T_hat",
            ),
            requests: Requests::of(&keys.common),
        }
    }

    /// The share of the tests beyond the outermost percentile that is asked for.
    fn tail(&self) -> f64 {
        let percentiles = self.requests.iter().filter(|request| request.kind == ValueKind::Percentile);
        let tails = percentiles.map(|request| round_to(request.share.min(1.0 - request.share), 6));
        tails.filter(|&tail| tail < 0.5).reduce(f64::min).unwrap_or(USUAL_TAIL)
    }

    /// The scatter shrinks as positions are added, so doubling and then halving the step finds the fewest.
    fn fewest_positions(&self, is_enough: impl Fn(&SharedLaw) -> bool) -> Option<u32> {
        let is_enough = |positions: u32| is_enough(&law_of(self.variable, positions));
        let mut enough = (0..=MOST_DOUBLINGS).map(|doublings| 1 << doublings).find(|&count| is_enough(count))?;
        let mut too_few = enough / 2;
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if is_enough(middle) { enough = middle } else { too_few = middle }
        }
        Some(enough)
    }
}

impl Job for UncertaintyJob {
    fn layout(&self) -> OutputLayout {
        let offered = [ValueKind::Mean, ValueKind::Percentile];
        OutputLayout {
            concludes_each_combination: true,
            ..OutputLayout::new("an uncertainty variable", &offered, relative_severity())
        }
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        Vec::from_iter(self.within)
    }

    fn conclude_combination(&self, _: &Table) -> io::Result<Conclusion> {
        if !is_about_one(self.variable) {
            return Ok(Conclusion::default());
        }
        let ratio = libm::exp10(self.bound_db / 10.0);
        let tail = self.tail();
        let over = self.fewest_positions(|law| 1.0 - law.cdf(ratio) <= tail);
        let under = self.fewest_positions(|law| law.cdf(1.0 / ratio) <= tail);
        let against_over_and_under_testing = over.zip(under).map(<[u32; 2]>::from);
        let needed =
            PositionsNeeded { variable: self.variable, bound_db: self.bound_db, tail, against_over_and_under_testing };
        Ok(Conclusion { findings: vec![Finding::PositionsNeeded(needed)], ..Conclusion::default() })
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
