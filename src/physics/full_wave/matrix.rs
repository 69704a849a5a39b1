//! The impedance matrix of the mixed-potential integral equation, by Galerkin's method with triangular currents fₘ.
//!
//! Zₘₙ = (jkη/4π)·(Aₘₙ − Φₘₙ/k²), with G = e^(−jkR)/R, the reduced kernel's R² = distance² + radius², and
//!
//! ```text
//! Aₘₙ = ∬ fₘ·fₙ G ds ds′        Φₘₙ = ∬ (div fₘ)(div fₙ) G ds ds′
//! ```
//!
//! over the wires and their images. Every pair of segments gets 2 × 2 Gauss points. Near pairs get in addition what
//! those miss of the terms 1/R and −k²R/2, which is worked out once for a mesh.

use std::f64::consts::PI;

use super::coupling::{Kernel, MutualIntegrals, NearCorrection, SourceBlock, near_corrections};
use super::mesh::{Mesh, MeshSegment, SymmetryPlane};
use super::wire::Wire;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, LANES, Phasor, vectorized};
use crate::numerics::linear::SquareMatrix;
use crate::physics::materials::{WAVE_IMPEDANCE, wavenumber, wire_impedance};

/// The part of the work on a matrix that does not depend on the frequency.
pub(super) struct Assembly {
    plane: SymmetryPlane,
    radii: Vec<f64>,
    sources: Vec<SourceBlock>,
    /// For each segment, the first source whose impedances with it must be computed.
    first_new_sources: Vec<usize>,
    /// For each segment, the corrections for the near ones among those sources.
    near: Vec<Vec<NearCorrection>>,
}

pub(super) struct ImpedanceMatrix {
    pub entries: SquareMatrix,
    /// For each wire, the row that Z has for a constant current along it. That current carries no charge, so its row is
    /// summed without Φ, whose rounding would swamp it at low frequencies.
    pub loop_rows: Vec<Vec<Complex>>,
}

impl Assembly {
    /// `radii` holds that of each wire.
    pub fn new(mesh: &Mesh, radii: Vec<f64>, kernel: Kernel, plane: SymmetryPlane) -> Self {
        let sources = mesh.segments.chunks(LANES).map(|segments| SourceBlock::of(segments, &radii)).collect();
        let first_new_sources = first_new_sources(mesh);
        let near = near_corrections(mesh, &radii, kernel, plane, &first_new_sources);
        Self { plane, radii, sources, first_new_sources, near }
    }

    /// Z at `frequency`. Each pair of segments is entered once, and adding the transpose completes the matrix.
    pub fn fill(&self, mesh: &Mesh, wires: &[Wire], frequency: f64) -> ImpedanceMatrix {
        let interiors: Vec<Interior> = wires.iter().map(|wire| Interior::of(wire, frequency)).collect();
        let mut matrix = ImpedanceMatrix {
            entries: SquareMatrix::zeros(mesh.nodes),
            loop_rows: vec![vec![Complex::ZERO; mesh.nodes]; wires.len()],
        };
        self.for_each_segment(mesh, wavenumber(frequency), |index, impedances| {
            let observer = &mesh.segments[index];
            let with_itself = half_of_self_impedances(impedances[0], observer, interiors[observer.wire]);
            matrix.add_observer(mesh, index, std::iter::once(&with_itself).chain(&impedances[1..]));
        });
        matrix.entries.add_transpose();
        matrix
    }

    /// Calls `visit` with the index of each segment, and its impedances with itself and with each later one.
    pub fn for_each_segment(&self, mesh: &Mesh, k: f64, mut visit: impl FnMut(usize, &[MutualIntegrals<Complex>])) {
        let mut integrals = vec![MutualIntegrals::default(); self.sources.len()];
        let mut impedances = Vec::with_capacity(mesh.segments.len());
        for (index, observer) in mesh.segments.iter().enumerate() {
            let first_new = self.first_new_sources[index];
            let radius = self.radii[observer.wire];
            vectorized!(zero => for (sources, integrals) in self.sources.iter().zip(&mut integrals).skip(first_new / LANES) {
                *integrals = sources.gauss_kernel(zero, k, self.plane, observer, radius);
            });
            for correction in &self.near[index] {
                correction.add_to(&mut integrals, k);
            }
            impedances.truncate(first_new - index);
            let new_sources = first_new..mesh.segments.len();
            impedances
                .extend(new_sources.map(|source| impedances_in_lane(&integrals[source / LANES], source % LANES, k)));
            visit(index, &impedances);
        }
    }
}

/// In a row of equal segments at one height, two segments couple as any two that are as far apart. So each segment but
/// the row's first takes over its impedances within the row from the segment before it.
fn first_new_sources(mesh: &Mesh) -> Vec<usize> {
    let mut first_new = Vec::with_capacity(mesh.segments.len());
    for row in &mesh.rows {
        let is_level = row.step[0] == 0.0;
        let start = first_new.len();
        let end = start + row.count;
        first_new.extend((start..end).map(|index| if is_level && index > start { end } else { index }));
    }
    first_new
}

/// The parts of Z for one source, from its parts of A and Φ.
#[inline(always)]
fn impedances_in_lane(integrals: &MutualIntegrals<Phasor<Block>>, lane: usize, k: f64) -> MutualIntegrals<Complex> {
    let factor_of_a = k * WAVE_IMPEDANCE / (4.0 * PI);
    let factor_of_phi = -WAVE_IMPEDANCE / (4.0 * PI * k);
    MutualIntegrals {
        currents: std::array::from_fn(|part| times_j(integrals.currents[part].lane(lane)) * factor_of_a),
        charges: times_j(integrals.charges.lane(lane)) * factor_of_phi,
    }
}

/// What lies within a wire's equivalent radius, at which the kernel takes it.
#[derive(Clone, Copy)]
struct Interior {
    /// In Ω/m: the metal's impedance, and the inductance out to that radius.
    in_series: Complex,
    /// In Ω·m: the loss of the coat.
    across: f64,
}

impl Interior {
    fn of(wire: &Wire, frequency: f64) -> Self {
        let of_metal = wire.conductivity.map_or(Complex::ZERO, |it| wire_impedance(frequency, wire.shape.radius, it));
        let (k, of_coat) = (wavenumber(frequency), wire.shape.coat_factor() * (WAVE_IMPEDANCE / (2.0 * PI)));
        Self { in_series: of_metal + Complex::new(0.0, k * of_coat.re), across: -of_coat.im / k }
    }
}

impl ImpedanceMatrix {
    /// Enters the pairs of the segment `index` with itself and with all later segments.
    fn add_observer<'a>(
        &mut self,
        mesh: &Mesh,
        index: usize,
        mut impedances: impl Iterator<Item = &'a MutualIntegrals<Complex>>,
    ) {
        let observer = &mesh.segments[index];
        let m = observer.first_node;
        // The observer's falling current belongs to the node m, and its rising current to the node m + 1.
        let (falling_column, rising_column) = self.entries.two_columns_mut(m);
        for sources in mesh.segments[index..].chunk_by(|a, b| a.wire == b.wire) {
            let own_loop_row = &mut self.loop_rows[observer.wire][..];
            let mut falling_with_loop = Complex::ZERO;
            let mut rising_with_loop = Complex::ZERO;
            for (source, impedances) in sources.iter().zip(&mut impedances) {
                let [falling_falling, falling_rising, rising_falling, rising_rising] = impedances.currents;
                // A falling and a rising current leave opposite charges.
                let n = source.first_node;
                falling_column[n] += falling_falling + impedances.charges;
                falling_column[n + 1] += falling_rising - impedances.charges;
                rising_column[n] += rising_falling - impedances.charges;
                rising_column[n + 1] += rising_rising + impedances.charges;
                own_loop_row[n] += falling_falling + rising_falling;
                own_loop_row[n + 1] += falling_rising + rising_rising;
                falling_with_loop += falling_falling + falling_rising;
                rising_with_loop += rising_falling + rising_rising;
            }
            self.loop_rows[sources[0].wire][m] += falling_with_loop;
            self.loop_rows[sources[0].wire][m + 1] += rising_with_loop;
        }
    }
}

#[inline(always)]
fn times_j(value: Complex) -> Complex {
    Complex::new(-value.im, value.re)
}

/// A segment's impedances with itself, including its interior's, and halved since the transpose doubles them.
/// The mean product of two like currents is ⅓, and that of a falling and a rising one is ⅙.
fn half_of_self_impedances(
    mut impedances: MutualIntegrals<Complex>,
    segment: &MeshSegment,
    interior: Interior,
) -> MutualIntegrals<Complex> {
    let sixth = interior.in_series * segment.length() / 6.0;
    for (impedance, sixths) in impedances.currents.iter_mut().zip([2.0, 1.0, 1.0, 2.0]) {
        *impedance = (*impedance + sixth * sixths) / 2.0;
    }
    impedances.charges = (impedances.charges + interior.across / segment.length()) / 2.0;
    impedances
}
