//! The distribution of an uncertainty variable \[section 6.2.3.2\].

use std::sync::atomic::AtomicBool;

use super::curves::{Available, Curves, LawWithSpread};
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::cost::Cost;
use crate::evaluate::outputs::job::{Evaluator, FrequencyFreeJob, Job};
use crate::evaluate::outputs::layout::OutputLayout;
use crate::evaluate::outputs::uncertainty::{law_of, relative_severity};
use crate::scenario::Problem;
use crate::scenario::model::{DistributionKeys, Variable};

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
