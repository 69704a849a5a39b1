//! What a probe reads in any field.
//!
//! By reciprocity, that is the integral of the field along the wires, weighed with the current which the probe would
//! drive there as a source. Every solver gives these [`Currents`], and [`readings`] integrates them. A receiving pattern
//! is the same integral for plane waves, worked out so that it serves very many of them.

use std::sync::LazyLock;

use super::receiver::amplified;
use super::wave::{PlaneWave, mirrored};
use crate::numerics::complex::{Complex, cis};
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::vector::{Vector, dot, length, minus, scaled, step};
use crate::physics::materials::wavenumber;

/// A rule of so many nodes integrates one radian of current and field to nine digits.
const NODES_PER_RADIAN: usize = 4;

/// The Cartesian components (x, y, z) of a phasor.
pub type ComplexVector = [Complex; 3];

/// One electric field that lights a cable, for a level of 1. No solver and no output knows which.
pub trait Field: Send + Sync {
    /// E at a `point` (x, y, z), without the cable. If that lies `over_ground`, the ground's reflection is included.
    fn at(&self, point: Vector, frequency: f64, over_ground: bool) -> ComplexVector;

    /// The length of air by which its start, when it first touches anything between these `corners`, is later than t = 0.
    fn delay_to(&self, corners: &[Vector]) -> f64;

    /// How quickly it changes along the wires, in rad/m. Close to its source that is more than the wavenumber.
    fn radians_per_metre(&self, frequency: f64) -> f64 {
        wavenumber(frequency)
    }

    /// Given if it is one, since a receiving pattern then gives its readings more quickly.
    fn as_plane_wave(&self) -> Option<PlaneWave> {
        None
    }
}

impl Field for PlaneWave {
    fn at(&self, point: Vector, frequency: f64, over_ground: bool) -> ComplexVector {
        let (direction, field) = self.vectors();
        let phase = |point: Vector| cis(-wavenumber(frequency) * dot(direction, point));
        let reflected = if over_ground { -phase(mirrored(point)) } else { Complex::ZERO };
        std::array::from_fn(|axis| phase(point) * field[axis] + reflected * mirrored(field)[axis])
    }

    fn delay_to(&self, corners: &[Vector]) -> f64 {
        let (direction, _) = self.vectors();
        corners.iter().map(|&corner| dot(direction, corner)).fold(f64::INFINITY, f64::min)
    }

    fn as_plane_wave(&self) -> Option<PlaneWave> {
        Some(*self)
    }
}

/// The currents that one probe drives along the wires, as current elements. Images in the ground are not among them.
pub struct Currents {
    /// All moments are multiplied by it. As a receiver's gain, it may be infinite.
    gain: f64,
    over_ground: bool,
    points: Vec<Vector>,
    /// Current times length at each point.
    moments: Vec<ComplexVector>,
}

impl Currents {
    pub(in crate::physics) fn new(gain: f64, over_ground: bool) -> Self {
        Self { gain, over_ground, points: Vec::new(), moments: Vec::new() }
    }

    /// Adds a `current` over the vector `way`, at one `point`.
    pub(in crate::physics) fn add_element(&mut self, point: Vector, way: Vector, current: Complex) {
        if self.points.last() != Some(&point) {
            self.points.push(point);
            self.moments.push(ComplexVector::default());
        }
        for (moment, part) in self.moments[self.points.len() - 1].iter_mut().zip(way) {
            *moment += current * part;
        }
    }

    /// Adds a straight piece of wire, along which the `current` is given by the share of the way. Current and field
    /// together change by at most so many `radians_per_metre`.
    pub(in crate::physics) fn add_piece(
        &mut self,
        [from, to]: [Vector; 2],
        radians_per_metre: f64,
        current: impl Fn(f64) -> Complex,
    ) {
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(NODES_PER_RADIAN));
        let way = minus(to, from);
        let panels = (radians_per_metre * length(way)).ceil();
        for panel in 0..panels as usize {
            for &(node, weight) in RULE.iter() {
                let share = (panel as f64 + (1.0 + node) / 2.0) / panels;
                self.add_element(step(from, share, way), scaled(way, weight / (2.0 * panels)), current(share));
            }
        }
    }
}

/// What the probe of each of the `currents` reads in a `field`.
pub fn readings(currents: &[Currents], field: &dyn Field, frequency: f64) -> Vec<Complex> {
    let mut readings = Vec::with_capacity(currents.len());
    // The probes of one solution mostly have the same points, and a field can be dear to evaluate.
    for alike in currents.chunk_by(|first, second| first.points == second.points) {
        let Currents { points, over_ground, .. } = &alike[0];
        let samples: Vec<ComplexVector> =
            points.iter().map(|&point| field.at(point, frequency, *over_ground)).collect();
        for Currents { gain, moments, .. } in alike {
            let sum: Complex = moments.as_flattened().iter().zip(samples.as_flattened()).map(|(i, e)| i * e).sum();
            readings.push(Complex::new(amplified(*gain, sum.re), amplified(*gain, sum.im)));
        }
    }
    readings
}
