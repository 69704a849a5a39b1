//! The errors and warnings for what the thin-wire model cannot represent.

use super::mesh::Resolution;
use super::wire::{MOST_UNKNOWNS, Wire, piece_length};
use crate::numerics::vector::{Vector, distance_between, dot, minus};
use crate::physics::error::{Culprit, Error};
use crate::physics::materials::wavenumber;

/// Refuses wires that touch, and paths with too many points.
pub(super) fn check_clearances(wires: &[Wire]) -> Result<(), Error> {
    let points: usize = wires.iter().map(|wire| wire.path.len()).sum();
    if points > MOST_UNKNOWNS {
        let message = format!("the paths alone need {points} unknowns; the limit is {MOST_UNKNOWNS}");
        return Err(Error::new(Culprit::Unknowns, message));
    }
    match too_near(wires, 1.0, "cross, touch or fold onto each other") {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

/// Refuses a wire that is thick against the wavelength.
pub(super) fn check_thinness(wires: &[Wire], frequency: f64) -> Result<(), Error> {
    match too_thick(wires, frequency, 0.3, "it is too thick for the thin-wire model") {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

/// What makes the model inaccurate for these wires, up to `frequency`.
pub(super) fn warnings(wires: &[Wire], frequency: f64, resolution: Resolution) -> Vec<Error> {
    let mut warnings = Vec::new();
    let crowded = "are less than two diameters apart, too close for the thin-wire model to be accurate";
    warnings.extend(too_near(wires, 2.0, crowded));
    warnings.extend(too_thick(wires, frequency, 0.1, "the thin-wire model loses accuracy"));
    for (index, wire) in wires.iter().enumerate() {
        for warning in warnings_of_wire(wire, resolution) {
            warnings.push(warning.in_wire(index));
        }
    }
    warnings
}

fn warnings_of_wire(wire: &Wire, resolution: Resolution) -> Vec<Error> {
    /// About sin 15°.
    const SINE_OF_FLATTEST_FOOT: f64 = 0.25;
    let mut warnings = Vec::new();
    let height_of = |point: usize| wire.path[point][2];
    let last = wire.path.len() - 1;
    if let Some(point) = (1..last).find(|&point| height_of(point) < 3.0 * wire.shape.outer_radius) {
        let number = point + 1;
        let message =
            format!("point {number} is less than three radii high, too low for the thin-wire model to be accurate");
        warnings.push(Error::new(Culprit::Path, message).at_point(Some(point)));
    }
    for (foot, next) in [(0, 1), (last, last - 1)] {
        if height_of(next) < SINE_OF_FLATTEST_FOOT * piece_length([wire.path[foot], wire.path[next]]) {
            let message = "the wire meets the ground at less than 15°, where a load is no longer a small gap";
            warnings.push(Error::new(Culprit::Path, message).at_point(Some(foot)));
        }
    }
    if resolution.refinement > 1.0 && resolution.is_limited_by(wire) {
        let message = "segments are never shorter than the wire is thick, so part of this refinement has no effect";
        warnings.push(Error::new(Culprit::Refinement, message));
    }
    warnings
}

/// The first wire whose circumference exceeds `wavelengths`.
fn too_thick(wires: &[Wire], frequency: f64, wavelengths: f64, consequence: &str) -> Option<Error> {
    let k = wavenumber(frequency);
    let index = wires.iter().position(|wire| k * wire.shape.outer_radius > wavelengths)?;
    let megahertz = frequency * wavelengths / (k * wires[index].shape.outer_radius) / 1e6;
    let message =
        format!("above {megahertz:.0} MHz the wire's circumference exceeds {wavelengths} wavelengths: {consequence}");
    Some(Error::new(Culprit::Radius, message).in_wire(index))
}

/// A straight piece of one of the wires.
struct WirePiece {
    wire: usize,
    radius: f64,
    /// The index of its first point in the wire's path.
    point: usize,
    ends: [Vector; 2],
    /// How far along the wire it starts.
    position: f64,
}

/// The first two pieces that are too near each other, with the `complaint` about them.
fn too_near(wires: &[Wire], clearance_in_radii: f64, complaint: &str) -> Option<Error> {
    let pieces = all_pieces(wires);
    for (index, later) in pieces.iter().enumerate() {
        let Some(earlier) = pieces[..index].iter().find(|earlier| are_near(earlier, later, clearance_in_radii)) else {
            continue;
        };
        let whose =
            if later.wire == earlier.wire { "the same wire".to_owned() } else { format!("wire {}", earlier.wire + 1) };
        let message = format!(
            "the piece after point {} and that after point {} of {whose} {complaint}",
            later.point + 1,
            earlier.point + 1
        );
        return Some(Error::new(Culprit::Path, message).in_wire(later.wire).at_point(Some(later.point)));
    }
    None
}

fn all_pieces(wires: &[Wire]) -> Vec<WirePiece> {
    let mut pieces = Vec::new();
    for (index, wire) in wires.iter().enumerate() {
        let mut position = 0.0;
        for (point, ends) in wire.pieces().enumerate() {
            pieces.push(WirePiece { wire: index, radius: wire.shape.outer_radius, point, ends, position });
            position += piece_length(ends);
        }
    }
    pieces
}

/// Whether the axes of two pieces are no further apart than `clearance_in_radii` times the sum of their radii. Pieces
/// that are near each other only because a short stretch of wire joins them do not count.
fn are_near(earlier: &WirePiece, later: &WirePiece, clearance_in_radii: f64) -> bool {
    let clearance = clearance_in_radii * (later.radius + earlier.radius);
    if later.wire == earlier.wire {
        if later.point == earlier.point + 1 {
            return folds_back(earlier.ends, later.ends);
        }
        let wire_between = later.position - earlier.position - piece_length(earlier.ends);
        if wire_between < 2.0 * (clearance - 2.0 * later.radius) {
            return false;
        }
    }
    distance_between(later.ends, earlier.ends) < clearance * (1.0 + 1e-9)
}

/// Whether two consecutive pieces meet at less than 5°.
fn folds_back(first: [Vector; 2], second: [Vector; 2]) -> bool {
    const COS_5_DEGREES: f64 = 0.9962;
    let alignment = dot(minus(first[0], first[1]), minus(second[1], second[0]));
    alignment > COS_5_DEGREES * piece_length(first) * piece_length(second)
}
