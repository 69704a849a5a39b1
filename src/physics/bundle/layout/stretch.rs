//! A straight piece of the axis between two points, with the conductors that run along it.

use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, cross, length, minus, scaled, step};
use crate::physics::bundle::orbit::Orbit;
use crate::physics::receiving::wave::in_field_axes;

/// A stretch that climbs is cut into at least so many level steps.
const LEAST_STEPS: usize = 16;
const MOST_STEPS: usize = 256;
/// The height may change by so many nepers in one step.
const MOST_CLIMB_PER_STEP: f64 = 0.1;

/// Vectors are (x, y, z) = (up, −left, along). The stretch runs the way of the first route that takes it.
pub struct Stretch {
    /// Its first and its last point.
    pub points: [usize; 2],
    pub start: Vector,
    pub length: f64,
    /// Unit vectors: the stretch's direction, and the two of its cross-section.
    pub forward: Vector,
    pub left: Vector,
    pub up: Vector,
    pub strands: Vec<Strand>,
    /// Such a piece is short, so it counts as level whatever its slope.
    pub is_piece_of_lay: bool,
}

/// One conductor on one stretch.
pub struct Strand {
    pub conductor: usize,
    /// Which stretch of its route this is.
    pub leg: usize,
    /// 1 if its route runs the way of the stretch, and −1 if against it.
    pub sense: f64,
    /// Its place at the angle 0 of its groups, seen along the stretch. Inside a shield this is the outermost shield's
    /// place, whose emf it gets.
    pub orbit: Orbit,
    /// The place of the conductor itself at the angle 0 of its groups, also inside a shield.
    pub own_orbit: Orbit,
    /// How far along its own route the stretch's first point lies.
    pub distance_at_start: f64,
}

/// A part of a stretch that counts as level.
#[derive(Clone, Copy)]
pub struct Step {
    pub from: f64,
    pub to: f64,
    pub height: f64,
}

impl Stretch {
    /// An empty stretch between two of the `corners`, which are given as (along, left, up).
    pub fn new(points: [usize; 2], corners: &[Vector]) -> Self {
        let [start, end] = points.map(|point| in_field_axes(corners[point]));
        let distance = length(minus(end, start));
        let forward = minus(end, start).map(|component| component / distance);
        let level = libm::hypot(forward[1], forward[2]);
        // A vertical stretch has no left of its own. Until a route gives it one, it rises as if it headed along the z axis.
        let left = if level == 0.0 { [0.0, -forward[0], 0.0] } else { [0.0, -forward[2] / level, forward[1] / level] };
        Self {
            points,
            start,
            length: distance,
            forward,
            left,
            up: cross(forward, left),
            strands: Vec::new(),
            is_piece_of_lay: false,
        }
    }

    pub fn is_vertical(&self) -> bool {
        self.forward[1] == 0.0 && self.forward[2] == 0.0
    }

    pub fn end(&self) -> Vector {
        step(self.start, self.length, self.forward)
    }

    pub fn height_at(&self, distance: f64) -> f64 {
        self.start[0] + distance * self.forward[0]
    }

    /// The vector of an `offset` left + j·up in the cross-section.
    pub fn across(&self, offset: Complex) -> Vector {
        step(scaled(self.left, offset.re), offset.im, self.up)
    }

    pub fn strand_of(&self, conductor: usize) -> Option<usize> {
        self.strands.iter().position(|strand| strand.conductor == conductor)
    }

    /// One step if it is level. On a slope the heights rise by equal factors, since Zc follows their logarithm.
    pub fn steps(&self) -> Vec<Step> {
        let [first, last] = [self.height_at(0.0), self.height_at(self.length)];
        if self.is_piece_of_lay {
            return vec![Step { from: 0.0, to: self.length, height: (first + last) / 2.0 }];
        }
        let climb = libm::log(last / first);
        if climb.abs() < 1e-9 {
            return vec![Step { from: 0.0, to: self.length, height: first }];
        }
        // Steps no longer than twice the height stay far below half a wavelength, at which their echoes would add up.
        let for_length = self.length / (2.0 * first.max(last));
        let for_climb = climb.abs() / MOST_CLIMB_PER_STEP;
        let count = (for_length.max(for_climb).ceil() as usize).clamp(LEAST_STEPS, MOST_STEPS);
        let distance =
            |index: usize| self.length * (libm::expm1(climb * index as f64 / count as f64) / libm::expm1(climb));
        let step = |index: usize| {
            let to = if index + 1 == count { self.length } else { distance(index + 1) };
            Step { from: distance(index), to, height: self.height_at((distance(index) + to) / 2.0) }
        };
        (0..count).map(step).collect()
    }
}
