//! Gauss–Legendre quadrature.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Nodes in each panel of [`panels`].
const PANEL: usize = 32;

/// The nodes and weights of the rule with `order` points on [−1, 1].
pub fn gauss_legendre(order: usize) -> Vec<(f64, f64)> {
    let mut rule = Vec::with_capacity(order);
    for index in 0..order {
        // The nodes are the roots of the Legendre polynomial, found by Newton's method from Tricomi's estimate.
        let mut x = -libm::cos(PI * (index as f64 + 0.75) / (order as f64 + 0.5));
        for _ in 0..5 {
            let polynomial = Legendre::at(order, x);
            x -= polynomial.value / polynomial.slope;
        }
        let slope = Legendre::at(order, x).slope;
        rule.push((x, 2.0 / ((1.0 - x * x) * slope * slope)));
    }
    rule
}

/// A Legendre polynomial Pₙ at one point.
struct Legendre {
    value: f64,
    slope: f64,
}

impl Legendre {
    /// By Bonnet's recurrence k·Pₖ = (2k − 1)x·Pₖ₋₁ − (k − 1)·Pₖ₋₂.
    fn at(order: usize, x: f64) -> Self {
        let mut value = 1.0;
        let mut previous = 0.0;
        for k in 1..=order {
            let k = k as f64;
            let next = ((2.0 * k - 1.0) * x * value - (k - 1.0) * previous) / k;
            previous = value;
            value = next;
        }
        Self { value, slope: order as f64 * (x * value - previous) / (x * x - 1.0) }
    }
}

/// Nodes and weights on `count` equal panels. A panel integrates 48 radians of an oscillation to rounding.
pub fn panels(from: f64, to: f64, count: usize) -> impl Iterator<Item = (f64, f64)> {
    static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(PANEL));
    let half = (to - from) / (2 * count) as f64;
    (0..count).flat_map(move |panel| {
        let middle = from + half * (2 * panel + 1) as f64;
        RULE.iter().map(move |&(x, weight)| (middle + half * x, half * weight))
    })
}

/// Panels enough for an integrand whose phase turns by `radians` over the whole interval.
pub fn panels_for(radians: f64) -> usize {
    (radians / 48.0) as usize + 1
}

/// The integral of a smooth `f` on `count` panels.
pub fn integrate(from: f64, to: f64, count: usize, f: impl Fn(f64) -> f64) -> f64 {
    panels(from, to, count).map(|(x, weight)| weight * f(x)).sum()
}

/// The values at `x` of the polynomials that are 1 at one of the `nodes` and 0 at the others.
pub fn lagrange_basis(nodes: &[f64], x: f64) -> Vec<f64> {
    let polynomial = |&own: &f64| {
        let others = || nodes.iter().filter(|&&other| other != own);
        others().map(|other| x - other).product::<f64>() / others().map(|other| own - other).product::<f64>()
    };
    nodes.iter().map(polynomial).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panel_resolves_the_oscillation_it_promises() {
        for radians in [1.0, 47.9, 1000.0] {
            let integral = integrate(0.0, 1.0, panels_for(radians), |x| libm::cos(radians * x));
            assert!((integral - libm::sin(radians) / radians).abs() < 1e-14);
        }
    }
}
