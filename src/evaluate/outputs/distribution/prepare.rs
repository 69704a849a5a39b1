//! Decides from its keys what a distribution is of. That of an uncertainty variable \[section 6.2.3.2\] needs no more.

use std::sync::atomic::AtomicBool;

use super::curves::{Available, Curves, LawWithSpread};
use super::in_chamber::{ChamberDistribution, InChamber};
use super::on_turntable::TurntableDistribution;
use crate::cable::SolverCache;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::{Ensemble, Test};
use crate::evaluate::outputs::common::job::{Cost, Evaluator, FrequencyFreeJob, Job};
use crate::evaluate::outputs::common::layout::OutputLayout;
use crate::evaluate::outputs::common::observer::Observer;
use crate::evaluate::outputs::field::ObservedField;
use crate::evaluate::outputs::uncertainty::{law_of, relative_severity};
use crate::scenario::Problem;
use crate::scenario::model::{AnyObserved, DistributionKeys, Variable};

/// The keys that say where on a line.
const ON_LINE: [&str; 6] = ["line", "at", "wire", "wires", "mode", "between"];

pub fn prepare(keys: &DistributionKeys, cache: &SolverCache) -> Result<Box<dyn Job>, Problem> {
    if let Some(variable) = keys.variable {
        let of_environments = ["environment", "quantity", "of", "relative", "trials", "kind", "component"];
        refuse_keys(keys, &[&of_environments[..], &ON_LINE].concat(), "an uncertainty variable")?;
        let positions = keys.stirrer_positions.ok_or_else(|| lacking(keys, "`stirrer_positions`"))?;
        return Ok(Box::new(VariableDistribution::new(keys, variable, positions.as_u32())?));
    }
    let (Some(environment), Some(quantity)) = (&keys.environment, keys.quantity) else {
        return Err(lacking(keys, "a `variable`, or an `environment` and a `quantity`"));
    };
    let observed = match quantity {
        AnyObserved::Field(quantity) => {
            refuse_keys(keys, &[&["stirrer_positions"], &ON_LINE[..]].concat(), "the field of an environment")?;
            InChamber::Field(ObservedField::new(&keys.probe, quantity))
        }
        AnyObserved::Coupled(quantity) => {
            refuse_keys(keys, &["stirrer_positions", "kind", "component"], "a coupled quantity")?;
            let observed = keys.observed().ok_or_else(|| lacking(keys, "`line` and `at`"))?;
            let observer = Observer::new(observed, quantity, cache)?;
            let test = Test::new(environment, &observer.line, keys.places.of("environment"))?;
            if let Some(&Ensemble::Turntable(turntable)) = test.ensemble() {
                refuse_keys(keys, &["of", "relative", "trials"], "a turntable")?;
                return Ok(Box::new(TurntableDistribution::new(keys, observer, environment, turntable)?));
            }
            InChamber::Coupled(observer.into())
        }
    };
    Ok(Box::new(ChamberDistribution::new(keys, observed, environment)?))
}

/// Refuses the first of the `unwanted` keys that is given.
fn refuse_keys(keys: &DistributionKeys, unwanted: &[&str], subject: &str) -> Result<(), Problem> {
    keys.places.refuse(unwanted, &format!("does not apply to {subject}"), "remove it")
}

fn lacking(keys: &DistributionKeys, what: &str) -> Problem {
    Problem::error(
        keys.places.whole,
        format!("this distribution needs {what}"),
        "give `variable` and `stirrer_positions`; or `environment` and `quantity`, with `line` and `at` for a coupled quantity",
    )
}

pub struct VariableDistribution {
    variable: Variable,
    positions: u32,
    curves: Curves,
}

impl VariableDistribution {
    pub fn new(keys: &DistributionKeys, variable: Variable, positions: u32) -> Result<Self, Problem> {
        Ok(Self { variable, positions, curves: Curves::new(keys, relative_severity())? })
    }
}

impl Job for VariableDistribution {
    fn layout(&self) -> OutputLayout {
        let available = Available { law: true, sample: false, normal_approximation: self.variable == Variable::Q };
        self.curves.layout(Vec::new(), available)
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::WithoutFrequency(self)
    }
}

impl FrequencyFreeJob for VariableDistribution {
    fn cost(&self) -> Cost {
        Cost::per_cell(6e4 * self.curves.points as f64)
    }

    fn evaluate(&self, _: usize, _: &AtomicBool) -> Result<Vec<f64>, RunError> {
        // Q is a mean of exponential variables, whose standard deviation is 1.
        let deviation = f64::from(self.positions).sqrt().recip();
        let law = LawWithSpread { law: law_of(self.variable, self.positions), deviation };
        Ok(self.curves.rows(1.0, Some(&law), Vec::new()))
    }
}
