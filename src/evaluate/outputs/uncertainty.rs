//! The scatter of a chamber measurement \[section 6.2.3.2\].

use super::super::job::{Cell, Cost, Frequencies, Job, Outline, Work};
use crate::data::unit::Dimension;
use crate::numerics::laws::{self, SharedLaw};
use crate::scenario::Problem;
use crate::scenario::model::{PresentationKeys, Uncertainty, ValueKind, Variable};

impl Variable {
    pub(super) fn law(self, positions: u32) -> SharedLaw {
        use laws::Uncertainty::*;
        [Z, Q, W, T, THat][self as usize].law(positions)
    }

    /// The outline of a table about this variable.
    pub(super) fn outline(self, giver: &'static str, offered: &[ValueKind]) -> Outline {
        let meaning = [
            "Z, the largest squared response over its expectation",
            "Q, the mean squared response over its expectation",
            "W, the scatter when the field is taken from its maximum",
            "T, the largest squared response over the measured mean",
            "T̂, the scatter when the field is taken from its mean",
        ][self as usize];
        Outline {
            frequencies: Frequencies::None,
            ..Outline::new(meaning.into(), giver, offered, Dimension::Number, "Ratio of squares")
        }
    }
}

impl Job for Uncertainty {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn outline(&self) -> Result<Outline, Problem> {
        Ok(self.variable.outline("an uncertainty variable", &[ValueKind::Mean, ValueKind::Percentile]))
    }

    fn cost(&self, _: f64) -> Cost {
        Cost::of(5e5 * self.values().count() as f64)
    }

    fn evaluate(&self, _: Cell) -> Result<Work<'_>, Problem> {
        let law = self.variable.law(self.stirrer_positions.small());
        Ok(Work::Done(
            self.values()
                .map(|(statistic, share)| if statistic == ValueKind::Mean { law.mean() } else { law.quantile(share) })
                .collect(),
        ))
    }
}
