//! The paths of wires, and what the thin-wire model cannot represent.

use super::super::{Error, wavenumber};
use super::mesh::Resolution;
use crate::numerics::vector::{Vector, distance_between, dot, length, minus};
use crate::physics::Culprit;

/// A round wire along straight pieces, from the ground to the ground.
#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    /// Points as (along, left, up).
    pub(crate) path: Vec<Vector>,
    pub(crate) radius: f64,
    pub(crate) conductivity: Option<f64>,
}

impl Wire {
    /// A perfect conductor through the points of `path`, each \[along, left, up\] in m.
    pub fn new(path: Vec<[f64; 3]>, radius: f64) -> Result<Self, Error> {
        Error::unless_positive(radius, Culprit::Radius)?;
        Error::unless(
            path.len() >= 3,
            Culprit::Path,
            "a path needs at least three points: up from the ground and down again",
        )?;
        Error::unless(
            path.len() <= super::MOST_UNKNOWNS,
            Culprit::Path,
            "the path has more points than there may be unknowns",
        )?;
        Error::unless(
            path.as_flattened().iter().all(|x| x.is_finite()),
            Culprit::Path,
            "a path's points must be finite",
        )?;
        for (index, point) in path.iter().enumerate() {
            let foot = index == 0 || index == path.len() - 1;
            let piece = index.checked_sub(1).map_or(f64::INFINITY, |before| length(minus(*point, path[before])));
            let fault = match point[2] {
                up if up < 0.0 => "dips into the ground",
                up if foot && up != 0.0 => "is an end of the path, so it must be on the ground (up = 0)",
                _ if piece == 0.0 => "repeats the point before it",
                up if !foot && up <= radius => "touches the ground: it is no higher than the wire's radius",
                _ if piece < 2.0 * radius => {
                    "ends a piece shorter than the wire is thick, which a thin wire cannot have"
                }
                _ => continue,
            };
            return Err(Error::new(Culprit::Path, format!("point {} {fault}", index + 1)).at_point(Some(index)));
        }
        Ok(Self { path, radius, conductivity: None })
    }

    /// The wire with a `conductivity` in S/m.
    pub fn with_conductivity(self, conductivity: f64) -> Result<Self, Error> {
        Error::unless_positive(conductivity, Culprit::Conductivity)?;
        Ok(Self { conductivity: Some(conductivity), ..self })
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = [Vector; 2]> {
        self.path.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub(crate) fn length(&self) -> f64 {
        self.pieces().map(size).sum()
    }

    pub(super) fn top(&self) -> f64 {
        self.path.iter().map(|point| point[2]).fold(0.0, f64::max)
    }
}

pub(super) fn size([from, to]: [Vector; 2]) -> f64 {
    length(minus(to, from))
}

fn at(wire: usize, point: Option<usize>, culprit: Culprit, message: String) -> Error {
    Error::new(culprit, message).in_wire(wire).at_point(point)
}

/// The first two pieces whose axes are no further apart than `factor` times the sum of their radii, not counting
/// those that are near each other only because a short stretch of wire joins them.
fn too_near(wires: &[Wire], factor: f64, describe: impl Fn(String) -> String) -> Option<Error> {
    let mut pieces = Vec::new();
    for (index, wire) in wires.iter().enumerate() {
        let mut travelled = 0.0;
        for (number, piece) in wire.pieces().enumerate() {
            pieces.push((index, number, piece, travelled));
            travelled += size(piece);
        }
    }
    for (later, &(wire, number, piece, travelled)) in pieces.iter().enumerate() {
        for &(other, other_number, other_piece, other_travelled) in &pieces[..later] {
            let room = factor * (wires[wire].radius + wires[other].radius);
            let near = if wire == other && number == other_number + 1 {
                folds_back(other_piece, piece)
            } else {
                let joined = wire == other
                    && travelled - other_travelled - size(other_piece) < 2.0 * (room - 2.0 * wires[wire].radius);
                !joined && distance_between(piece, other_piece) < room * (1.0 + 1e-9)
            };
            if near {
                let whose = if wire == other { "the same wire".to_owned() } else { format!("wire {}", other + 1) };
                let pair = format!(
                    "the piece after point {} and that after point {} of {whose}",
                    number + 1,
                    other_number + 1
                );
                return Some(at(wire, Some(number), Culprit::Path, describe(pair)));
            }
        }
    }
    None
}

/// Whether two consecutive pieces meet at less than 5°.
fn folds_back(first: [Vector; 2], second: [Vector; 2]) -> bool {
    let cosine = dot(minus(first[0], first[1]), minus(second[1], second[0]));
    cosine > 0.9962 * size(first) * size(second)
}

pub(super) fn check_clearances(wires: &[Wire]) -> Result<(), Error> {
    let points: usize = wires.iter().map(|wire| wire.path.len()).sum();
    if points > super::MOST_UNKNOWNS {
        let message = format!("the paths alone need {points} unknowns; the limit is {}", super::MOST_UNKNOWNS);
        return Err(Error::new(Culprit::Unknowns, message));
    }
    too_near(wires, 1.0, |pair| format!("{pair} cross, touch or fold onto each other")).map_or(Ok(()), Err)
}

/// The first wire whose circumference exceeds `wavelengths`.
fn too_thick(wires: &[Wire], frequency: f64, wavelengths: f64, consequence: &str) -> Option<Error> {
    let k = wavenumber(frequency);
    let index = wires.iter().position(|wire| k * wire.radius > wavelengths)?;
    let from = frequency * wavelengths / (k * wires[index].radius) / 1e6;
    let message =
        format!("above {from:.0} MHz the wire's circumference exceeds {wavelengths} wavelengths: {consequence}");
    Some(at(index, None, Culprit::Radius, message))
}

pub(super) fn check_thinness(wires: &[Wire], frequency: f64) -> Result<(), Error> {
    too_thick(wires, frequency, 0.3, "it is too thick for the thin-wire model").map_or(Ok(()), Err)
}

pub(super) fn warnings(wires: &[Wire], frequency: f64, resolution: Resolution) -> Vec<Error> {
    let crowded =
        |pair| format!("{pair} are less than two diameters apart, too close for the thin-wire model to be accurate");
    let mut warnings: Vec<Error> = too_near(wires, 2.0, crowded).into_iter().collect();
    warnings.extend(too_thick(wires, frequency, 0.1, "the thin-wire model loses accuracy"));
    for (index, wire) in wires.iter().enumerate() {
        let last = wire.path.len() - 1;
        if let Some(point) = (1..last).find(|&point| wire.path[point][2] < 3.0 * wire.radius) {
            let message = format!(
                "point {} is less than three radii high, too low for the thin-wire model to be accurate",
                point + 1
            );
            warnings.push(at(index, Some(point), Culprit::Path, message));
        }
        for (foot, next) in [(0, 1), (last, last - 1)] {
            if wire.path[next][2] < 0.25 * size([wire.path[foot], wire.path[next]]) {
                let message = "the wire meets the ground at less than 15°, where a load is no longer a small gap";
                warnings.push(at(index, Some(foot), Culprit::Path, message.into()));
            }
        }
        if resolution.refinement > 1.0 && resolution.is_limited_by(wire) {
            let message = "segments are never shorter than the wire is thick, so part of this refinement has no effect";
            warnings.push(at(index, None, Culprit::Refinement, message.into()));
        }
    }
    warnings
}
