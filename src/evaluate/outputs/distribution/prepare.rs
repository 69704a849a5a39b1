//! Decides from its keys what a distribution is of.

use super::in_chamber::{ChamberDistribution, InChamber};
use super::of_variable::VariableDistribution;
use super::on_turntable::TurntableDistribution;
use crate::cable::SolverCache;
use crate::evaluate::outputs::environment::{Ensemble, Test};
use crate::evaluate::outputs::field_probe::ObservedField;
use crate::evaluate::outputs::job::Job;
use crate::evaluate::outputs::observer::Observer;
use crate::scenario::Problem;
use crate::scenario::model::{AnyObserved, DistributionKeys};

pub fn prepare(keys: &DistributionKeys, cache: &SolverCache) -> Result<Box<dyn Job>, Problem> {
    if let Some(variable) = keys.variable {
        let of_environments = [
            "environment",
            "quantity",
            "line",
            "at",
            "wire",
            "wires",
            "mode",
            "between",
            "of",
            "relative",
            "trials",
            "kind",
            "component",
        ];
        refuse_keys(keys, &of_environments, "an uncertainty variable")?;
        let positions = keys.stirrer_positions.ok_or_else(|| lacking(keys, "`stirrer_positions`"))?;
        return Ok(Box::new(VariableDistribution::new(keys, variable, positions.as_u32())?));
    }
    let (Some(environment), Some(quantity)) = (&keys.environment, keys.quantity) else {
        return Err(lacking(keys, "a `variable`, or an `environment` and a `quantity`"));
    };
    let observed = match quantity {
        AnyObserved::Field(quantity) => {
            refuse_keys(
                keys,
                &["stirrer_positions", "line", "at", "wire", "wires", "mode", "between"],
                "the field of an environment",
            )?;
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
    for key in unwanted {
        if let Some(place) = keys.places.find(key) {
            return Err(Problem::error(place, format!("`{key}` does not apply to {subject}"), "remove it"));
        }
    }
    Ok(())
}

fn lacking(keys: &DistributionKeys, what: &str) -> Problem {
    Problem::error(
        keys.places.whole,
        format!("this distribution needs {what}"),
        "give `variable` and `stirrer_positions`; or `environment` and `quantity`, with `line` and `at` for a coupled quantity",
    )
}
