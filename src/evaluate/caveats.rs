//! Warnings of set-ups that can be computed, but do not mean what they seem to.

use super::job::job;
use super::{Column, OutputPlan, Role};
use crate::data::notation::short;
use crate::data::unit::Dimension;
use crate::scenario::Caveat;
use crate::scenario::model::{Bound, Coupling, EnvironmentKind, Line, Output};

/// A wave counts as cancelled if the ground leaves less than this share of it: a horizontal one below about 1°.
const CANCELLED: f64 = 0.02;

/// What is doubtful about the output's line and environments, from the `lowest` frequency to the `highest`.
pub(super) fn of_setup(output: &Output, lowest: f64, highest: f64) -> Vec<Caveat> {
    let job = job(output);
    let mut caveats = job.observer().map_or(Vec::new(), |observer| observer.line.caveats(lowest, highest));
    caveats.extend(job.environments().iter().filter_map(|environment| environment.too_few_modes(lowest)));
    caveats.extend(job.doubts(highest));
    if let Output::Coupling(coupling) = output {
        caveats.extend(cancelled_wave(coupling));
    }
    caveats
}

/// Close to a perfect ground the reflection doubles a wave's vertical field. It leaves of the horizontal field only what
/// the difference of the two paths allows, which is in proportion to the sine of the elevation.
pub(super) fn cancelled_wave(coupling: &Coupling) -> Option<Caveat> {
    let EnvironmentKind::Wave(wave, _) = &coupling.environment.kind else { return None };
    if matches!(*coupling.target.line, Line::TwoWire(_)) {
        return None;
    }
    let ([elevation_sine, ..], [vertical, ..]) = wave.vectors();
    let horizontal_squared = 1.0 - vertical * vertical;
    let remaining = (vertical * vertical + elevation_sine * elevation_sine * horizontal_squared).sqrt();
    if remaining >= CANCELLED {
        return None;
    }
    let places = &coupling.environment.places;
    let elevation = (1e3 * libm::asin(elevation_sine.abs()).to_degrees()).round() / 1e3;
    Some(Caveat::new(
        places.find("elevation").or(places.find("phi")).unwrap_or(places.whole),
        format!(
            "the endless ground cancels a horizontal wave at an elevation of {}°, so next to nothing couples; on a real bench it would",
            short(elevation, 3)
        ),
        "give the angle at which the wave really comes down, or use `worst_case`",
        -remaining,
    ))
}

/// Warnings of bounds and thresholds without a unit beside a `unit`, which does not apply to them.
pub(super) fn of_bare_numbers(output: &Output, columns: &[Column]) -> Vec<Caveat> {
    let mut caveats = Vec::new();
    let mut warn = |place, key: &str, number: f64, column: &Column| {
        let number = short(number, 6);
        let taken = match column.native_unit() {
            "" => "a plain ratio".to_owned(),
            unit => format!("{number} {unit}"),
        };
        let cause = format!("the {key} {number} has no unit, so it is taken as {taken}, not in {}", column.unit);
        caveats.push(Caveat::new(place, cause, "give it its unit: `unit` converts only the table and the chart", 0.0));
    };
    if let Some(limit) = &job(output).common().limit
        && let Ok(judged) = OutputPlan::column_of(columns, limit.of.as_ref())
        && columns[judged].is_converted()
    {
        for bound in limit.upper.iter().chain(&limit.lower).filter(|bound| bound.dimension() == Dimension::Number) {
            let number = match &bound.value {
                Bound::Constant(constant) => constant.value,
                Bound::Mask(mask) => mask.values[0],
            };
            warn(bound.place, "bound", number, &columns[judged]);
        }
    }
    if let Output::Coupling(Coupling { threshold: Some(threshold), quantity, .. }) = output
        && let (Dimension::Number, Some(number)) = (threshold.0.dimension, threshold.0.constant())
    {
        let is_response = |column: &&Column| column.native_unit() == quantity.dimension().symbol();
        let mut responses = columns.iter().filter(|column| column.role == Role::Curve).filter(is_response);
        if let Some(column) = responses.find(|column| column.is_converted()) {
            warn(threshold.0.place, "threshold", number, column);
        }
    }
    caveats
}
