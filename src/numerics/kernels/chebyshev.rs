//! Chebyshev series on [−1, 1]. They turn a sum of one function over many points into a short dot product:
//! Σₙ wₙ f(uₙ) = Σₘ fₘ Mₘ, with the coefficients fₘ of f and the moments Mₘ = Σₙ wₙ Tₘ(uₙ) of the points.

use std::f64::consts::PI;

use super::lanes::{Block, LANES, Lanes, Phasor, turn, vectorized};
use crate::numerics::complex::Complex;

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
pub fn coefficients(values: &[Pair]) -> Vec<[Complex; 2]> {
    vectorized!(zero => coefficients_kernel(zero, values))
}

/// Each lane works on another order m, with Tₘ(uₙ) = Re e^(jmπ(n + ½)/N).
#[inline(always)]
fn coefficients_kernel<V: Lanes>(zero: V, values: &[Pair]) -> Vec<[Complex; 2]> {
    const FIRST_ORDERS: Block = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    let count = values.len() * LANES;
    let folded = folded_values(zero, values);
    let mut coefficients = Vec::with_capacity(count);
    for first_order in (0..count).step_by(LANES) {
        let orders = zero.load(&FIRST_ORDERS) + first_order as f64;
        let mut at_node = turn(orders * (PI / 2.0 / count as f64));
        let step = at_node * at_node;
        let mut first = Phasor { re: zero, im: zero };
        let mut second = Phasor { re: zero, im: zero };
        for values in &folded {
            first = first + Phasor::load(zero, &values[0]).scaled(at_node.re);
            second = second + Phasor::load(zero, &values[1]).scaled(at_node.re);
            at_node = at_node * step;
        }
        let scale = zero + 2.0 / count as f64;
        let sums = [first.scaled(scale).block(), second.scaled(scale).block()];
        coefficients.extend((0..LANES).map(|lane| [sums[0].lane(lane), sums[1].lane(lane)]));
    }
    coefficients[0] = coefficients[0].map(|coefficient| coefficient / 2.0);
    coefficients
}

/// The nodes lie in pairs ±u, and Tₘ(−u) = (−1)ᵐTₘ(u). So half of them suffice, with f(u) + f(−u) in the lanes of the
/// even orders and f(u) − f(−u) in those of the odd ones.
#[inline(always)]
fn folded_values<V: Lanes>(zero: V, values: &[Pair]) -> Vec<Pair> {
    let signs = zero.load(&[1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0]);
    let count = values.len() * LANES;
    let mut folded = vec![Pair::default(); count / 2];
    for (node, folded) in folded.iter_mut().enumerate() {
        let opposite = count - 1 - node;
        for function in 0..2 {
            let here = Phasor::filled(zero, values[node / LANES][function].lane(node % LANES));
            let there = Phasor::filled(zero, values[opposite / LANES][function].lane(opposite % LANES));
            folded[function] = (here + there.scaled(signs)).block();
        }
    }
    folded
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
