//! Warns of keys that are valid, but hardly do what their author meant: those that change nothing, and bounds without a
//! unit beside a `unit`, which does not apply to them.

use std::collections::BTreeMap;

use crate::cable::OptionalKey;
use crate::data::notation::short;
use crate::data::unit::Dimension;
use crate::evaluate::outputs::Job;
use crate::evaluate::table::{Column, Role, column_of};
use crate::scenario::model::Threshold;
use crate::scenario::model::{Bound, Limit, Output};
use crate::scenario::{Problem, Span, TextPlace};

/// The optional keys that have been seen, by where they stand.
#[derive(Clone, Default)]
pub struct KeyEffects(BTreeMap<Span, OptionalKey>);

impl KeyEffects {
    pub fn note(&mut self, keys: impl IntoIterator<Item = OptionalKey>) {
        for key in keys {
            self.0.entry(key.place.key()).or_insert(key).has_effect |= key.has_effect;
        }
    }

    pub fn append(&mut self, more: &Self) {
        self.note(more.0.values().copied());
    }

    /// A warning for each idle key that `some` outputs have.
    pub fn warnings_among(&self, some: &Self) -> Vec<Problem> {
        let warning = |(&span, key): (&Span, &OptionalKey)| {
            Problem::warning(span, format!("`{}` changes nothing here", key.name), format!("it needs {}", key.needs))
        };
        self.0.iter().filter(|(span, key)| !key.has_effect && some.0.contains_key(span)).map(warning).collect()
    }
}

pub fn bare_number_warnings(output: &Output, job: &dyn Job, columns: &[Column]) -> Vec<Problem> {
    let mut warnings = output.common().limit.as_ref().map_or(Vec::new(), |limit| of_limit(limit, columns));
    warnings.extend(of_threshold(job, columns));
    warnings
}

fn of_limit(limit: &Limit, columns: &[Column]) -> Vec<Problem> {
    let judged = column_of(columns, limit.of.as_ref()).ok().map(|index| &columns[index]);
    let Some(column) = judged.filter(|column| column.is_converted()) else { return Vec::new() };
    let mut warnings = Vec::new();
    for bound in limit.upper.iter().chain(&limit.lower).filter(|bound| bound.dimension() == Dimension::Number) {
        let number = match &bound.value {
            Bound::Constant(constant) => constant.value,
            Bound::Mask(mask) => mask.values[0],
        };
        warnings.push(warning(bound.place, "bound", number, column));
    }
    warnings
}

fn of_threshold(job: &dyn Job, columns: &[Column]) -> Option<Problem> {
    let (Threshold(threshold), observer) = job.threshold().zip(job.observer())?;
    let number = threshold.constant().filter(|_| threshold.dimension == Dimension::Number)?;
    let is_response = |column: &&Column| column.role == Role::Curve && column.native() == observer.quantity.dimension();
    let column = columns.iter().filter(is_response).find(|column| column.is_converted())?;
    Some(warning(threshold.place, "threshold", number, column))
}

fn warning(place: TextPlace, what: &str, number: f64, column: &Column) -> Problem {
    let number = short(number, 6);
    let taken = match column.native().symbol() {
        "" => "a plain ratio".to_owned(),
        unit => format!("{number} {unit}"),
    };
    let cause = format!("the {what} {number} has no unit, so it is taken as {taken}, not in {}", column.unit);
    Problem::warning(place, cause, "give it its unit: `unit` converts only the table and the chart")
}
