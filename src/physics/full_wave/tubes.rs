//! What the field of a bundle's summed current does beyond line theory.
//!
//! Each straight run of a bundle is one tube along its axis. The method of moments gives the impedances Z of the tubes'
//! segments. Line theory holds a part of them already, that of a uniform line in air with
//!
//! ```text
//! L′ = μ₀Λ        1/C′ = Λ/ε₀        Λ = ln(√(4h² + a²)/a)/(2π)
//! ```
//!
//! for a tube of radius a at the height h. The rest is the radiation, the bends, and the coupling between the runs.
//!
//! The unknowns of a tube are the current at its start and then each segment's rise in current. The charges thus have
//! unknowns of their own, and are not lost in the rounding of the current at low frequencies.

use std::f64::consts::TAU;
use std::ops::Range;

use super::coupling::Kernel;
use super::matrix::Assembly;
use super::mesh::{Mesh, SegmentLengths, SymmetryPlane};
use crate::numerics::complex::{Complex, J};
use crate::numerics::linear::SquareMatrix;
use crate::numerics::vector::Vector;
use crate::physics::materials::{WAVE_IMPEDANCE, wavenumber};

/// One straight run.
pub struct Tube {
    pub radius: f64,
    /// The steps in which line theory takes it, one after the other.
    pub levels: Vec<Level>,
}

/// A part of a run, and how it is cut.
pub struct Division {
    /// As (along, left, up).
    pub ends: [Vector; 2],
    pub lengths: SegmentLengths,
}

/// A part of a run that line theory takes to lie at one height.
#[derive(Clone, Copy)]
pub struct Level {
    /// From the start of the run.
    pub to: f64,
    pub height: f64,
}

/// Λ of a tube over the ground, or the mutual one of two that are this `radius` apart.
pub fn line_factor(height: f64, radius: f64) -> f64 {
    libm::log(libm::hypot(2.0 * height, radius) / radius) / TAU
}

/// The radius that has this [`line_factor`].
pub fn radius_for(height: f64, line_factor: f64) -> f64 {
    2.0 * height / libm::expm1(2.0 * TAU * line_factor).sqrt()
}

/// The nodes of one tube, each of which has one unknown.
pub struct TubeNodes {
    pub unknowns: Range<usize>,
    /// From the tube's start.
    pub distances: Vec<f64>,
}

/// Tubes that are cut into segments.
pub struct MeshedTubes {
    mesh: Mesh,
    assembly: Assembly,
    pub nodes: Vec<TubeNodes>,
    /// Of each segment.
    line_factors: Vec<LineFactors>,
}

#[derive(Clone, Copy)]
struct LineFactors {
    /// Λ, as line theory has it there.
    of_line: f64,
    /// The Λ of charge that changes within the segment's length.
    of_ripple: f64,
}

impl MeshedTubes {
    /// Each tube is made of its `divisions`.
    pub fn new(tubes: &[Tube], divisions: &[Vec<Division>]) -> Self {
        let mut mesh = Mesh::default();
        let mut nodes = Vec::new();
        let mut line_factors = Vec::new();
        for (index, (tube, divisions)) in tubes.iter().zip(divisions).enumerate() {
            let first_node = mesh.nodes;
            divisions.iter().for_each(|division| mesh.add_piece(index, division.ends, division.lengths));
            mesh.nodes += 1;
            let mut distances = vec![0.0];
            for segment in &mesh.segments[line_factors.len()..] {
                let from = distances[distances.len() - 1];
                distances.push(from + segment.length());
                line_factors.push(tube.line_factors(from, segment.length()));
            }
            nodes.push(TubeNodes { unknowns: first_node..mesh.nodes, distances });
        }
        let radii = tubes.iter().map(|tube| tube.radius).collect();
        let assembly = Assembly::new(&mesh, radii, Kernel::Tubular, SymmetryPlane::Conducting);
        Self { mesh, assembly, nodes, line_factors }
    }

    pub fn unknowns(&self) -> usize {
        self.mesh.nodes
    }

    /// The impedances between the unknowns, less those that line theory has. The matrix is symmetric.
    pub fn beyond_line_theory(&self, frequency: f64) -> SquareMatrix {
        let k = wavenumber(frequency);
        let segments = &self.mesh.segments;
        let mut of_currents = SquareMatrix::zeros(self.unknowns());
        let mut of_charges = SquareMatrix::zeros(self.unknowns());
        self.assembly.for_each_segment(&self.mesh, k, |index, impedances| {
            let m = segments[index].first_node;
            for (source, impedances) in (index..).zip(impedances.iter()) {
                let n = segments[source].first_node;
                // Adding the transpose doubles a segment's impedances with itself.
                let weight = if source == index { 0.5 } else { 1.0 };
                for (part, impedance) in impedances.currents.iter().enumerate() {
                    of_currents[(n + part % 2, m + part / 2)] += impedance * weight;
                }
                of_charges[(n + 1, m + 1)] += impedances.charges * weight;
            }
        });
        of_currents.add_transpose();
        of_charges.add_transpose();
        for (segment, factors) in segments.iter().zip(&self.line_factors) {
            let (angle, m) = (k * segment.length(), segment.first_node);
            // The form of a line is jηΛ·(tan(θ/2)·(I₀² + I₁²) − (I₁ − I₀)²/sinθ) for the angle θ = kΔ.
            let of_line = J * WAVE_IMPEDANCE * factors.of_line;
            // A staircase of charge has a ripple that a wave lacks. Its energy would make the wave too fast.
            let of_ripple = J * WAVE_IMPEDANCE * factors.of_ripple * (angle * angle * angle / 24.0);
            for node in [m, m + 1] {
                of_currents[(node, node)] += of_ripple - of_line * libm::tan(angle / 2.0);
            }
            of_charges[(m + 1, m + 1)] += of_line / libm::sin(angle);
        }
        self.between_unknowns(of_currents, &of_charges)
    }

    /// An unknown adds to the current at its own node and at all later ones of its tube.
    fn between_unknowns(&self, mut of_nodes: SquareMatrix, of_charges: &SquareMatrix) -> SquareMatrix {
        let size = self.unknowns();
        let with_later_node = || self.mesh.segments.iter().rev().map(|segment| segment.first_node);
        for column in with_later_node() {
            let (own, later) = of_nodes.two_columns_mut(column);
            own.iter_mut().zip(later).for_each(|(own, later): (&mut Complex, _)| *own += *later);
        }
        for column in 0..size {
            for row in with_later_node() {
                let later = of_nodes[(row + 1, column)];
                of_nodes[(row, column)] += later;
            }
            (0..size).for_each(|row| of_nodes[(row, column)] += of_charges[(row, column)]);
        }
        of_nodes
    }
}

impl Tube {
    /// The means over a segment of this `length`.
    fn line_factors(&self, from: f64, length: f64) -> LineFactors {
        let mut means = LineFactors { of_line: 0.0, of_ripple: 0.0 };
        // The mean over the ripple's harmonics of I₀K₀(2πm·a/Δ)/(2π), weighted by 1/m², is about this.
        let of_ripple = |radius: f64| libm::log1p(length / (10.0 * radius)) / TAU;
        let mut reached = from;
        for &Level { to, height } in self.levels.iter().filter(|level| level.to > from) {
            let share = (to.min(from + length) - reached) / length;
            means.of_line += share * line_factor(height, self.radius);
            means.of_ripple += share * (of_ripple(self.radius) - of_ripple(libm::hypot(2.0 * height, self.radius)));
            reached = to.min(from + length);
        }
        means
    }
}
