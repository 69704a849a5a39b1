//! Warns of bounds and thresholds without a unit beside a `unit`, which does not apply to them.

use crate::data::notation::short;
use crate::data::unit::Dimension;
use crate::evaluate::table::{Column, Role, column_of};
use crate::scenario::model::{Bound, CouplingKeys, Limit, Output, RectificationKeys};
use crate::scenario::{Problem, TextPlace};

pub fn bare_number_warnings(output: &Output, columns: &[Column]) -> Vec<Problem> {
    let mut warnings = output.common().limit.as_ref().map_or(Vec::new(), |limit| of_limit(limit, columns));
    if let Output::Coupling(coupling) | Output::Rectification(RectificationKeys { coupling, .. }) = output {
        warnings.extend(of_threshold(coupling, columns));
    }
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

fn of_threshold(coupling: &CouplingKeys, columns: &[Column]) -> Option<Problem> {
    let threshold = &coupling.threshold.as_ref()?.0;
    let number = threshold.constant().filter(|_| threshold.dimension == Dimension::Number)?;
    let is_response = |column: &&Column| column.role == Role::Curve && column.native() == coupling.quantity.dimension();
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
