//! Warns of a wave that the ground cancels.

use crate::cable::BuiltLine;
use crate::data::notation::short;
use crate::scenario::Caveat;
use crate::scenario::model::{Environment, EnvironmentKind};

/// A wave counts as cancelled if the ground leaves less than this share of it: a horizontal one below about 1°.
const CANCELLED: f64 = 0.02;

/// Close to a perfect ground the reflection doubles a wave's vertical field. It leaves of the horizontal field only
/// what the difference of the two paths allows, which is in proportion to the sine of the elevation.
pub fn warning(environment: &Environment, line: &BuiltLine) -> Option<Caveat> {
    let EnvironmentKind::Wave(incident) = &environment.kind else { return None };
    let ([elevation_sine, ..], [vertical, ..]) = incident.wave.vectors();
    let horizontal_squared = 1.0 - vertical * vertical;
    let remaining = (vertical * vertical + elevation_sine * elevation_sine * horizontal_squared).sqrt();
    if remaining >= CANCELLED || !line.is_over_ground() {
        return None;
    }
    let places = &environment.places;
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
