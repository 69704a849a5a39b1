//! The path of one wire.

use crate::numerics::vector::{Vector, dot, length, minus, step};
use crate::physics::error::{Culprit, Error};
use crate::physics::materials::CoatedMetal;

/// The most unknowns of one solution. Each thread then needs 770 MB.
pub(super) const MOST_UNKNOWNS: usize = 4000;

/// A round wire along straight pieces, from the ground to the ground.
#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    /// Points as (along, left, up).
    pub(crate) path: Vec<Vector>,
    pub(crate) shape: CoatedMetal,
    pub(crate) conductivity: Option<f64>,
}

impl Wire {
    /// A perfect conductor through the points of `path`, each \[along, left, up\] in m.
    pub fn new(path: Vec<[f64; 3]>, radius: f64) -> Result<Self, Error> {
        Self::coated(path, CoatedMetal::bare(radius))
    }

    /// A perfect conductor of this `shape` through the points of `path`.
    pub(crate) fn coated(path: Vec<[f64; 3]>, shape: CoatedMetal) -> Result<Self, Error> {
        Error::unless_positive(shape.radius, Culprit::Radius)?;
        Error::unless(
            path.len() >= 3,
            Culprit::Path,
            "a path needs at least three points: up from the ground and down again",
        )?;
        Error::unless(
            path.len() <= MOST_UNKNOWNS,
            Culprit::Path,
            "the path has more points than there may be unknowns",
        )?;
        Error::unless(
            path.as_flattened().iter().all(|x| x.is_finite()),
            Culprit::Path,
            "a path's points must be finite",
        )?;
        for index in 0..path.len() {
            if let Some(fault) = fault_of_point(&path, index, shape.outer_radius) {
                return Err(Error::new(Culprit::Path, format!("point {} {fault}", index + 1)).at_point(Some(index)));
            }
        }
        Ok(Self { path, shape, conductivity: None })
    }

    /// The wire with a `conductivity` in S/m.
    pub fn with_conductivity(self, conductivity: f64) -> Result<Self, Error> {
        Error::unless_positive(conductivity, Culprit::Conductivity)?;
        Ok(Self { conductivity: Some(conductivity), ..self })
    }

    /// The straight pieces, each by its two ends.
    pub(super) fn pieces(&self) -> impl Iterator<Item = [Vector; 2]> {
        self.path.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub(crate) fn length(&self) -> f64 {
        self.pieces().map(piece_length).sum()
    }

    /// The least distance of its path from a point.
    pub(crate) fn distance_to(&self, point: [f64; 3]) -> f64 {
        let from_piece = |&[from, to]: &[[f64; 3]; 2]| {
            let piece = minus(to, from);
            let share = (dot(minus(point, from), piece) / dot(piece, piece)).clamp(0.0, 1.0);
            length(minus(point, step(from, share, piece)))
        };
        self.path.array_windows().map(from_piece).fold(f64::INFINITY, f64::min)
    }

    /// The point at a distance from its near foot, as (along, left, up); `None` beyond its far foot.
    pub(crate) fn point_at(&self, mut distance: f64) -> Option<[f64; 3]> {
        for &[from, to] in self.path.array_windows() {
            let piece = piece_length([from, to]);
            if distance <= piece * (1.0 + 1e-9) {
                return Some(std::array::from_fn(|axis| from[axis] + (to[axis] - from[axis]) * distance / piece));
            }
            distance -= piece;
        }
        None
    }

    /// The height of the highest point.
    pub(super) fn top(&self) -> f64 {
        self.path.iter().map(|point| point[2]).fold(0.0, f64::max)
    }
}

pub(super) fn piece_length([from, to]: [Vector; 2]) -> f64 {
    length(minus(to, from))
}

/// What is wrong with a point of a `path`, in words that follow "point 3".
fn fault_of_point(path: &[Vector], index: usize, radius: f64) -> Option<&'static str> {
    let [_, _, up] = path[index];
    let is_foot = index == 0 || index == path.len() - 1;
    let from_previous = (index > 0).then(|| piece_length([path[index - 1], path[index]]));
    if up < 0.0 {
        Some("dips into the ground")
    } else if is_foot && up != 0.0 {
        Some("is an end of the path, so it must be on the ground (up = 0)")
    } else if from_previous == Some(0.0) {
        Some("repeats the point before it")
    } else if !is_foot && up <= radius {
        Some("touches the ground: it is no higher than the wire's radius")
    } else if from_previous.is_some_and(|distance| distance < 2.0 * radius) {
        Some("ends a piece shorter than the wire is thick, which a thin wire cannot have")
    } else {
        None
    }
}
