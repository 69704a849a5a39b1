//! The average of a pattern's square over all directions and polarisations.

use std::f64::consts::{PI, TAU};

use super::directions::{AzimuthRange, responses_on_ring};
use crate::numerics::quadrature::{panels, panels_for};
use crate::physics::response::{Extent, Respond};

/// (1/4π) ∬ ½(|p|² + |q|²) sinθ dθ dφ, with the responses p and q at α = 0 and α = 90°.
///
/// The rule is Gauss–Legendre in θ. In φ it is the midpoint rule, which is exact for the harmonics that the extent
/// allows.
pub fn mean_square(respond: Respond, extent: Extent) -> f64 {
    let AzimuthRange { start, width } = AzimuthRange::of(extent);
    let harmonics = extent.across + 6.0 * libm::cbrt(extent.across) + 6.0;
    let count = (harmonics * width / TAU).ceil() as usize;
    let phis: Vec<f64> = (0..count).map(|index| start + width * (index as f64 + 0.5) / count as f64).collect();
    let mut total = 0.0;
    for (theta, weight) in panels(0.0, PI, panels_for(PI * (extent.whole + 3.0))) {
        let mut ring = 0.0;
        for [p, q] in responses_on_ring(respond, theta, &phis) {
            ring += p.norm_sqr() + q.norm_sqr();
        }
        total += weight * libm::sin(theta) * ring;
    }
    total / (4 * count) as f64
}
