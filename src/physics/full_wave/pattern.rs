//! The integral of a plane wave along a driven current and its image.
//!
//! On a run of n segments d, with ψ = k·d, z = e^(−jψ) and f = ∫₀¹ (1 − t) zᵗ dt, a piecewise-linear current gives
//!
//! ```text
//! e·d · e^(−jk·start) · (2·Re f · Σₘ Iₘ zᵐ − f*·I₀ − f·Iₙ zⁿ)
//! ```
//!
//! which costs one complex multiplication for each segment.

use super::super::receiver::{Extent, Pattern};
use super::super::wave::{Angles, Waves};
use super::mesh::{Mesh, mirrored};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Lanes, Phasor, turn, vectorized};
use crate::numerics::vector::{Vector, scaled};

pub(super) struct WirePattern {
    runs: Vec<DrivenRun>,
    extent: Extent,
}

/// A run and its image, with lengths in radians and currents in A·m/rad.
struct DrivenRun {
    start: [Vector; 2],
    step: [Vector; 2],
    currents: Vec<[Complex; 2]>,
}

impl WirePattern {
    /// `currents` holds each node's current and that of its image.
    pub fn new(mesh: &Mesh, k: f64, [whole, across]: [f64; 2], currents: &[[Complex; 2]]) -> Self {
        let symmetric = currents.iter().all(|[current, image]| *current == -image);
        let extent = Extent { whole, across, mirrored: symmetric };
        let with_image = |vector: Vector| [scaled(vector, k), scaled(mirrored(vector), k)];
        let runs = mesh.runs.iter().map(|run| DrivenRun {
            start: with_image(run.start),
            step: with_image(run.step),
            currents: currents[run.first_node..=run.first_node + run.count]
                .iter()
                .map(|pair| pair.map(|i| i / k))
                .collect(),
        });
        Self { runs: runs.collect(), extent }
    }

    #[inline(always)]
    fn respond_kernel<V: Lanes>(&self, zero: V, waves: &[Waves], responses: &mut [Pair]) {
        let nothing = Phasor { re: zero, im: zero };
        for (waves, responses) in waves.iter().zip(responses) {
            let wave = Angles::load(zero, waves);
            let (direction, polarisations) = (wave.direction(), wave.polarisations());
            let mut totals = [nothing; 2];
            for run in &self.runs {
                let phases = [project(direction, run.step[0]), project(direction, run.step[1])];
                let ramps = [ramp(phases[0]), ramp(phases[1])];
                // The wire's and the image's sums advance together, so that neither waits for its last product.
                let mut sums = [nothing; 2];
                for currents in run.currents.iter().rev() {
                    sums[0] = sums[0] * ramps[0].1 + Phasor::filled(zero, currents[0]);
                    sums[1] = sums[1] * ramps[1].1 + Phasor::filled(zero, currents[1]);
                }
                let count = run.currents.len() - 1;
                for side in 0..2 {
                    let (f, whole_turn) =
                        (ramps[side].0, if count == 1 { ramps[side].1 } else { turn(phases[side] * -(count as f64)) });
                    let ends =
                        f.conj().times(run.currents[0][side]) + (f * whole_turn).times(run.currents[count][side]);
                    let integral = (sums[side].scaled(f.re + f.re) - ends) * turn(-project(direction, run.start[side]));
                    totals[0] = totals[0] + integral.scaled(project(polarisations[0], run.step[side]));
                    totals[1] = totals[1] + integral.scaled(project(polarisations[1], run.step[side]));
                }
            }
            *responses = [totals[0].block(), totals[1].block()];
        }
    }
}

#[inline(always)]
fn project<V: Lanes>(unit: [V; 3], vector: Vector) -> V {
    unit[0] * vector[0] + unit[1] * vector[1] + unit[2] * vector[2]
}

/// f = (1 − cosψ)/ψ² − j(ψ − sinψ)/ψ² and z = e^(−jψ), by series that reach rounding for |ψ| up to about 1.
#[inline(always)]
fn ramp<V: Lanes>(psi: V) -> (Phasor<V>, Phasor<V>) {
    const INVERSE_FACTORIALS: [f64; 18] = {
        let (mut table, mut n) = ([1.0; 18], 1);
        while n < 18 {
            table[n] = table[n - 1] / n as f64;
            n += 1;
        }
        table
    };
    let minus_square = -(psi * psi);
    let (mut even, mut odd) = (psi.filled(0.0), psi.filled(0.0));
    for n in (1..9).rev() {
        even = even * minus_square + INVERSE_FACTORIALS[2 * n];
        odd = odd * minus_square + INVERSE_FACTORIALS[2 * n + 1];
    }
    let f = Phasor { re: even, im: -(odd * psi) };
    (f, Phasor { re: f.re * minus_square + 1.0, im: f.im * minus_square - psi })
}

impl Pattern for WirePattern {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        vectorized!(zero => self.respond_kernel(zero, waves, responses));
    }

    fn extent(&self) -> Extent {
        self.extent
    }
}
