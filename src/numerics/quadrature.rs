//! Gauss–Legendre quadrature.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Nodes in each panel of [`panels`].
pub const PANEL: usize = 32;

/// The nodes and weights of the rule with `order` points on [−1, 1].
pub fn gauss_legendre(order: usize) -> Vec<(f64, f64)> {
    let n = order as f64;
    let legendre_and_slope = |x: f64| {
        let (value, before) = (1..=order).fold((1.0, 0.0), |(value, before), k| {
            let k = k as f64;
            (((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k, value)
        });
        (value, n * (x * value - before) / (x * x - 1.0))
    };
    let node = |index: usize| {
        let mut x = -libm::cos(PI * (index as f64 + 0.75) / (n + 0.5));
        for _ in 0..5 {
            let (value, slope) = legendre_and_slope(x);
            x -= value / slope;
        }
        let slope = legendre_and_slope(x).1;
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..order).map(node).collect()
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
