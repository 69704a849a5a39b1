//! Chebyshev series on [−1, 1]. They turn a sum of one function over many points into a short dot product:
//! Σₙ wₙ f(uₙ) = Σₘ fₘ Mₘ, with the coefficients fₘ of f and the moments Mₘ = Σₙ wₙ Tₘ(uₙ) of the points.

use std::f64::consts::PI;

use super::complex::Complex;
use super::lanes::{Block, LANES, Lanes, Phasor, turn, vectorized};

/// Two complex numbers in each lane: weights of a point, or their moments.
pub type Pair = [Phasor<Block>; 2];

/// Terms that give e^(jxu) to 1e-13 for |x| up to `bandwidth`; a multiple of the lane count.
pub fn terms_for(bandwidth: f64) -> usize {
    ((bandwidth + 9.0 * libm::cbrt(bandwidth) + 4.0).ceil() as usize).next_multiple_of(LANES)
}

/// The `count` points at which a function is sampled for [`coefficients`].
pub fn nodes(count: usize) -> Vec<Block> {
    const OFFSETS: Block = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];
    let mut nodes = vec![OFFSETS; count / LANES];
    vectorized!(zero => for (block, nodes) in nodes.iter_mut().enumerate() {
        *nodes = turn((zero.load(nodes) + (block * LANES) as f64) * (PI / count as f64)).re.block();
    });
    nodes
}

/// The coefficients of two functions from their `values` at the [`nodes`].
pub fn coefficients(nodes: &[Block], values: &[Pair]) -> Vec<[Complex; 2]> {
    let count = nodes.len() * LANES;
    let mut moments = vec![Pair::default(); count];
    add_moments(nodes, values, &mut moments);
    let total = |moment: &Phasor<Block>| Complex::new(moment.re.iter().sum(), moment.im.iter().sum());
    let scale = |order: usize| if order == 0 { 1.0 } else { 2.0 } / count as f64;
    moments
        .iter()
        .enumerate()
        .map(|(order, [first, second])| [total(first) * scale(order), total(second) * scale(order)])
        .collect()
}

/// Adds Σₙ wₙ Tₘ(uₙ) to `moments[m]`, lane by lane.
pub fn add_moments(points: &[Block], weights: &[Pair], moments: &mut [Pair]) {
    vectorized!(zero => moments_kernel(zero, points, weights, moments));
}

#[inline(always)]
fn moments_kernel<V: Lanes>(zero: V, points: &[Block], weights: &[Pair], moments: &mut [Pair]) {
    // So many points that the sums stay in registers for long, so few that their polynomials stay in the cache.
    const STRETCH: usize = 32;
    for (points, weights) in points.chunks(STRETCH).zip(weights.chunks(STRETCH)) {
        // Tₘ and Tₘ₋₁ of each point, starting from T₀ = 1 and T₋₁ = u.
        let (mut current, mut previous) = (&mut [[1.0; LANES]; STRETCH], &mut [[0.0; LANES]; STRETCH]);
        previous[..points.len()].copy_from_slice(points);
        for moment in moments.iter_mut() {
            let (mut first, mut second) = (Phasor::load(zero, &moment[0]), Phasor::load(zero, &moment[1]));
            for (((point, weight), current), previous) in points.iter().zip(weights).zip(&*current).zip(&mut *previous)
            {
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

/// Σₘ (fₘ Mₘ + gₘ Nₘ) for the `coefficients` (f, g) and the `moments` (M, N), of which there may be more.
#[inline(always)]
pub fn dot<V: Lanes>(zero: V, coefficients: &[[Complex; 2]], moments: &[Pair]) -> Phasor<V> {
    let (mut first, mut second) = (Phasor { re: zero, im: zero }, Phasor { re: zero, im: zero });
    for (coefficient, moment) in coefficients.iter().zip(moments) {
        first = first + Phasor::load(zero, &moment[0]).times(coefficient[0]);
        second = second + Phasor::load(zero, &moment[1]).times(coefficient[1]);
    }
    first + second
}
