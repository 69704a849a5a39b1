//! The discrete Fourier transform of real samples, whose count is a power of two.
//!
//! rustfft takes its sines from the platform and picks its kernels by processor, so its last bits vary. These do not.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::complex::{Complex, cis};
use super::lanes::{Block, LANES, Lanes, Phasor, vectorized};

type Tables<T> = [OnceLock<Vec<T>>; 32];

/// e^(−2πjk/`count`) for the first half of the k.
fn twiddles(count: usize) -> &'static [Complex] {
    static TABLES: Tables<Complex> = [const { OnceLock::new() }; 32];
    TABLES[count.ilog2() as usize].get_or_init(|| (0..count / 2).map(|k| cis(-TAU * k as f64 / count as f64)).collect())
}

/// e^(−2πj·k·lane/`count`) for each block k.
fn twiddles_of_lanes(count: usize) -> &'static [Phasor<Block>] {
    static TABLES: Tables<Phasor<Block>> = [const { OnceLock::new() }; 32];
    TABLES[count.ilog2() as usize].get_or_init(|| {
        let mut blocks = vec![Phasor::<Block>::default(); count / LANES];
        for index in 0..count {
            let lane = index % LANES;
            blocks[index / LANES].set_lane(lane, cis(-TAU * (index / LANES * lane) as f64 / count as f64));
        }
        blocks
    })
}

/// Transforms each lane by itself, by the algorithm of Cooley and Tukey.
#[inline(always)]
fn transform_lanes<V: Lanes>(zero: V, blocks: &mut [Phasor<Block>]) {
    let count = blocks.len();
    for index in 1..count {
        let mirrored = index.reverse_bits() >> (usize::BITS - count.ilog2());
        if index < mirrored {
            (blocks[index], blocks[mirrored]) = (blocks[mirrored], blocks[index]);
        }
    }
    let mut half = 1;
    while half < count {
        let twiddles = twiddles(2 * half);
        for pair in blocks.chunks_exact_mut(2 * half) {
            let (evens, odds) = pair.split_at_mut(half);
            for ((even, odd), &twiddle) in evens.iter_mut().zip(odds).zip(twiddles) {
                let kept = Phasor::load(zero, even);
                let turned = Phasor::load(zero, odd).times(twiddle);
                *even = (kept + turned).block();
                *odd = (kept - turned).block();
            }
        }
        half *= 2;
    }
}

/// Xₖ = Σ xₙ·e^(−2πjkn/N), with eight neighbours in each block.
///
/// Each lane holds every eighth value and is transformed first. Transforms of eight values then join the lanes.
fn transform(count: usize, value: impl Fn(usize) -> Complex) -> Vec<Phasor<Block>> {
    let lanes = if count < LANES * LANES { 1 } else { LANES };
    let mut blocks = vec![Phasor::<Block>::default(); count / lanes];
    for (index, block) in blocks.iter_mut().enumerate() {
        for lane in 0..lanes {
            block.set_lane(lane, value(index * lanes + lane));
        }
    }
    let mut joined = vec![Phasor::<Block>::default(); count.div_ceil(LANES)];
    vectorized!(zero => {
        transform_lanes(zero, &mut blocks);
        if lanes == 1 {
            blocks.iter().enumerate().for_each(|(k, block)| joined[k / LANES].set_lane(k % LANES, block.lane(0)));
        } else {
            join_lanes(zero, &blocks, &mut joined);
        }
    });
    joined
}

#[inline(always)]
fn join_lanes<V: Lanes>(zero: V, blocks: &[Phasor<Block>], joined: &mut [Phasor<Block>]) {
    let twiddles = twiddles_of_lanes(LANES * blocks.len());
    for (group, (blocks, twiddles)) in blocks.chunks_exact(LANES).zip(twiddles.chunks_exact(LANES)).enumerate() {
        let mut transposed = [Phasor::<Block>::default(); LANES];
        for (row, (block, twiddle)) in blocks.iter().zip(twiddles).enumerate() {
            let turned = (Phasor::load(zero, block) * Phasor::load(zero, twiddle)).block();
            for (lane, column) in transposed.iter_mut().enumerate() {
                column.re[row] = turned.re[lane];
                column.im[row] = turned.im[lane];
            }
        }
        transform_lanes(zero, &mut transposed);
        let stride = joined.len() / LANES;
        for (eighth, block) in transposed.into_iter().enumerate() {
            joined[eighth * stride + group] = block;
        }
    }
}

/// X₀ to X_(N/2) of N ≥ 2 real `samples`.
pub fn spectrum_of(samples: &[f64]) -> Vec<Complex> {
    let blocks = transform(samples.len(), |n| Complex { re: samples[n], im: 0.0 });
    (0..=samples.len() / 2).map(|k| blocks[k / LANES].lane(k % LANES)).collect()
}

/// The inverse of [`spectrum_of`]. Of the first and the last entry only the real parts count.
pub fn samples_of(spectrum: &[Complex]) -> Vec<f64> {
    let half = spectrum.len() - 1;
    // The upper half mirrors the lower, so each sample is the real part of the lower half's sum, taken twice.
    let conjugate = |k: usize| {
        let Some(bin) = spectrum.get(k) else { return Complex::ZERO };
        let weight = if k == 0 || k == half { 0.5 } else { 1.0 } / half as f64;
        Complex { re: weight * bin.re, im: -weight * bin.im }
    };
    let mut samples = Vec::with_capacity(2 * half + LANES);
    transform(2 * half, conjugate).iter().for_each(|block| samples.extend_from_slice(&block.re));
    samples.truncate(2 * half);
    samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::abs;

    #[test]
    fn the_transform_is_the_defining_sum_and_can_be_undone() {
        for count in [2, 4, 32, 64, 512] {
            let samples: Vec<f64> = (0..count).map(|n| libm::sin((1 + n * n) as f64)).collect();
            let spectrum = spectrum_of(&samples);
            for (k, &bin) in spectrum.iter().enumerate() {
                let term = |(n, sample): (usize, &f64)| cis(-TAU * (k * n % count) as f64 / count as f64) * sample;
                assert!(abs(samples.iter().enumerate().map(term).sum::<Complex>() - bin) < 1e-12);
            }
            assert!(samples_of(&spectrum).iter().zip(&samples).all(|(back, sample)| (back - sample).abs() < 1e-14));
        }
    }
}
