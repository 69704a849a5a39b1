//! Chebyshev series on [−1, 1]. They turn a sum of one function over many points into a short dot product:
//! Σₙ wₙ f(uₙ) = Σₘ fₘ Mₘ, with the coefficients fₘ of f and the moments Mₘ = Σₙ wₙ Tₘ(uₙ) of the points.

use std::f64::consts::PI;

use super::complex::Complex;
use super::lanes::{Block, LANES, Lanes, Phasor, turn, vectorized};

/// Two complex numbers in each lane, such as the responses to two polarisations.
pub type Pair = [Phasor<Block>; 2];

/// The number of terms that give e^(jxu) to 1e-13 for |x| up to `bandwidth`, rounded up to whole blocks.
/// By the Jacobi–Anger expansion the terms are the Bessel functions Jₘ(x), which fall steeply beyond m = x.
pub fn terms_for(bandwidth: f64) -> usize {
    ((bandwidth + 9.0 * libm::cbrt(bandwidth) + 4.0).ceil() as usize).next_multiple_of(LANES)
}

/// The `count` Chebyshev nodes uₙ = cos(π(n + ½)/count), at which a function is sampled for [`coefficients`].
pub fn nodes(count: usize) -> Vec<Block> {
    const OFFSETS: Block = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];
    let mut nodes = vec![OFFSETS; count / LANES];
    vectorized!(zero => for (block, nodes) in nodes.iter_mut().enumerate() {
        *nodes = turn((zero.load(nodes) + (block * LANES) as f64) * (PI / count as f64)).re.block();
    });
    nodes
}

/// The coefficients of two functions from their `values` at the N [`nodes`]. By the discrete orthogonality of the
/// polynomials, fₘ = (2/N) Σₙ f(uₙ) Tₘ(uₙ), and half of that for m = 0.
pub fn coefficients(nodes: &[Block], values: &[Pair]) -> Vec<[Complex; 2]> {
    let count = nodes.len() * LANES;
    let mut moments = vec![Pair::default(); count];
    add_moments(nodes, values, &mut moments);
    let mut coefficients = Vec::with_capacity(count);
    for (order, [first, second]) in moments.iter().enumerate() {
        let weight = if order == 0 { 1.0 } else { 2.0 };
        let scale = weight / count as f64;
        coefficients.push([sum_of_lanes(first) * scale, sum_of_lanes(second) * scale]);
    }
    coefficients
}

fn sum_of_lanes(block: &Phasor<Block>) -> Complex {
    Complex::new(block.re.iter().sum(), block.im.iter().sum())
}

/// Adds Σₙ wₙ Tₘ(uₙ) to `moments[m]`, lane by lane.
pub fn add_moments(points: &[Block], weights: &[Pair], moments: &mut [Pair]) {
    vectorized!(zero => moments_kernel(zero, points, weights, moments));
}

/// Mₘ += Σₙ wₙ Tₘ(uₙ), with the recurrence Tₘ₊₁(u) = 2u·Tₘ(u) − Tₘ₋₁(u).
#[inline(always)]
fn moments_kernel<V: Lanes>(zero: V, points: &[Block], weights: &[Pair], moments: &mut [Pair]) {
    // A batch is long enough that the sums stay in registers for a while, and short enough to stay in the cache.
    const BATCH: usize = 32;
    for (points, weights) in points.chunks(BATCH).zip(weights.chunks(BATCH)) {
        // These hold Tₘ and Tₘ₋₁ of each point, starting from T₀ = 1 and T₋₁ = u.
        let mut current = &mut [[1.0; LANES]; BATCH];
        let mut previous = &mut [[0.0; LANES]; BATCH];
        previous[..points.len()].copy_from_slice(points);
        for moment in moments.iter_mut() {
            let mut first = Phasor::load(zero, &moment[0]);
            let mut second = Phasor::load(zero, &moment[1]);
            let polynomials = current.iter().zip(previous.iter_mut());
            for ((point, weight), (current, previous)) in points.iter().zip(weights).zip(polynomials) {
                let value = zero.load(current);
                first = first + Phasor::load(zero, &weight[0]).scaled(value);
                second = second + Phasor::load(zero, &weight[1]).scaled(value);
                *previous = ((value + value) * zero.load(point) - zero.load(previous)).block();
            }
            *moment = [first.block(), second.block()];
            std::mem::swap(&mut current, &mut previous);
        }
    }
}

/// Σₘ (fₘ Mₘ + gₘ Nₘ) for the `coefficients` (f, g) and the `moments` (M, N). Surplus moments are ignored.
#[inline(always)]
pub fn dot<V: Lanes>(zero: V, coefficients: &[[Complex; 2]], moments: &[Pair]) -> Phasor<V> {
    let mut first = Phasor { re: zero, im: zero };
    let mut second = Phasor { re: zero, im: zero };
    for (coefficient, moment) in coefficients.iter().zip(moments) {
        first = first + Phasor::load(zero, &moment[0]).times(coefficient[0]);
        second = second + Phasor::load(zero, &moment[1]).times(coefficient[1]);
    }
    first + second
}
