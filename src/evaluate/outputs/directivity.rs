//! The largest square over the average square \[6.1\].

use super::super::job::{Cell, Cost, Job, Outline, Work};
use super::super::target::Observer;
use crate::data::unit::Dimension;
use crate::scenario::Problem;
use crate::scenario::model::{CoupledQuantity, Directivity, PresentationKeys, ValueKind};

impl Directivity {
    fn observed(&self) -> Observer<'_> {
        Observer::of(&self.target, self.quantity.unwrap_or(CoupledQuantity::Current))
    }
}

impl Job for Directivity {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn observer(&self) -> Option<Observer<'_>> {
        Some(self.observed())
    }

    fn outline(&self) -> Result<Outline, Problem> {
        Ok(self.observed().ratio_outline("Directivity", "", "a directivity", &[ValueKind::Value]))
    }

    fn cost(&self, frequency: f64) -> Cost {
        let effort = self.observed().effort(frequency);
        Cost::of(effort.build + effort.mean_square + effort.supremum)
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        Ok(Work::Done(vec![self.observed().receiver(cell.frequency, cell.inner, false)?.0.directivity()]))
    }
}

impl Observer<'_> {
    /// The outline of a table of ratios of squares.
    pub(super) fn ratio_outline(
        &self,
        caption: &str,
        setting: &str,
        giver: &'static str,
        offered: &[ValueKind],
    ) -> Outline {
        let subject = format!("{caption} {}{setting}", self.whereabouts());
        Outline {
            inner: self.outline("", giver, offered).inner,
            ..Outline::new(subject, giver, offered, Dimension::Number, caption)
        }
    }
}
