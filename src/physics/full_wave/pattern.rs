//! The integral of a plane wave along a driven current and its image.
//!
//! On a row of n equal segments d, with ψ = k·d, z = e^(−jψ) and f = ∫₀¹ (1 − t) zᵗ dt, a piecewise-linear current
//! gives
//!
//! ```text
//! e·d · e^(−jk·start) · (2·Re f · Σₘ Iₘ zᵐ − f*·I₀ − f·Iₙ zⁿ)
//! ```
//!
//! By Horner's rule that costs one complex multiplication for each segment.

use super::mesh::Mesh;
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Lanes, Phasor, turn, vectorized};
use crate::numerics::vector::{Vector, scaled};
use crate::physics::receiving::pattern::{Extent, Pattern};
use crate::physics::receiving::wave::{Angles, Waves, mirrored, project};

pub(super) struct WirePattern {
    rows: Vec<DrivenRow>,
    extent: Extent,
}

/// A row of segments and its image, with lengths in radians and currents in A·m/rad. Each pair is \[wire, image\].
struct DrivenRow {
    start: [Vector; 2],
    step: [Vector; 2],
    currents: Vec<[Complex; 2]>,
}

impl WirePattern {
    /// `currents` holds each node's current and that of its image.
    pub fn new(mesh: &Mesh, k: f64, extent: Extent, currents: &[[Complex; 2]]) -> Self {
        let with_image = |vector: Vector| [scaled(vector, k), scaled(mirrored(vector), k)];
        let mut rows = Vec::with_capacity(mesh.rows.len());
        for row in &mesh.rows {
            let at_nodes = &currents[row.first_node..=row.first_node + row.count];
            let currents = at_nodes.iter().map(|[current, image]| [current / k, image / k]).collect();
            rows.push(DrivenRow { start: with_image(row.start), step: with_image(row.step), currents });
        }
        Self { rows, extent }
    }

    /// The sum over all rows and their images of the integral at the top of this file, for e = θ̂ and for e = φ̂.
    #[inline(always)]
    fn respond_kernel<V: Lanes>(&self, zero: V, waves: &[Waves], responses: &mut [Pair]) {
        let complex_zero = Phasor { re: zero, im: zero };
        for (waves, responses) in waves.iter().zip(responses) {
            let wave = Angles::load(zero, waves);
            let direction = wave.direction();
            let [theta_hat, phi_hat] = wave.polarisations();
            let mut along_theta = complex_zero;
            let mut along_phi = complex_zero;
            for row in &self.rows {
                let psi = [project(direction, row.step[0]), project(direction, row.step[1])];
                let factors = [SegmentFactors::of(psi[0]), SegmentFactors::of(psi[1])];
                // The wire's and the image's sums advance together, so that neither waits for its last product.
                let mut sums = [complex_zero; 2];
                for currents in row.currents.iter().rev() {
                    sums[0] = sums[0] * factors[0].z + Phasor::filled(zero, currents[0]);
                    sums[1] = sums[1] * factors[1].z + Phasor::filled(zero, currents[1]);
                }
                let n = row.currents.len() - 1;
                for side in 0..2 {
                    let SegmentFactors { f, z } = factors[side];
                    let z_to_the_n = if n == 1 { z } else { turn(psi[side] * -(n as f64)) };
                    let ends = f.conj().times(row.currents[0][side]) + (f * z_to_the_n).times(row.currents[n][side]);
                    let integral = (sums[side].scaled(f.re + f.re) - ends) * turn(-project(direction, row.start[side]));
                    along_theta = along_theta + integral.scaled(project(theta_hat, row.step[side]));
                    along_phi = along_phi + integral.scaled(project(phi_hat, row.step[side]));
                }
            }
            *responses = [along_theta.block(), along_phi.block()];
        }
    }
}

/// 1/n! for n from 0 on.
const INVERSE_FACTORIALS: [f64; 18] = {
    let mut table = [1.0; 18];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] / n as f64;
        n += 1;
    }
    table
};

/// What a segment does to a wave whose phase changes by ψ along it.
#[derive(Clone, Copy)]
struct SegmentFactors<V> {
    /// (1 − cosψ)/ψ² − j(ψ − sinψ)/ψ², the mean of the wave's phase factor times a falling current.
    f: Phasor<V>,
    /// e^(−jψ).
    z: Phasor<V>,
}

impl<V: Lanes> SegmentFactors<V> {
    /// By Taylor series that reach rounding for |ψ| up to about 1, and z = 1 − jψ − ψ²f.
    #[inline(always)]
    fn of(psi: V) -> Self {
        let minus_square = -(psi * psi);
        let mut even = psi.filled(0.0);
        let mut odd = psi.filled(0.0);
        for n in (1..9).rev() {
            even = even * minus_square + INVERSE_FACTORIALS[2 * n];
            odd = odd * minus_square + INVERSE_FACTORIALS[2 * n + 1];
        }
        let f = Phasor { re: even, im: -(odd * psi) };
        Self { f, z: Phasor { re: f.re * minus_square + 1.0, im: f.im * minus_square - psi } }
    }
}

impl Pattern for WirePattern {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        vectorized!(zero => self.respond_kernel(zero, waves, responses));
    }

    fn extent(&self) -> Extent {
        self.extent
    }
}
