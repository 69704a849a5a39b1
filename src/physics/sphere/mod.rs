//! Averages and maxima over all directions, for any pattern.

mod samples;
mod supremum;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::receiving::pattern::{Extent, Respond, responses_to};
use super::receiving::wave::PlaneWave;
use crate::numerics::complex::Complex;
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::vector::Vector;

pub(super) use supremum::supremum;

/// The average over all directions and polarisations, (1/4π) ∬ ½(|p|² + |q|²) sinθ dθ dφ, with the responses p and q at α = 0 and α = 90°.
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

/// The range of φ that holds every value of a pattern.
struct AzimuthRange {
    pub start: f64,
    pub width: f64,
}

impl AzimuthRange {
    /// For a mirrored pattern this is only the half in which the waves come from above.
    pub fn of(extent: Extent) -> Self {
        if extent.mirrored { Self { start: FRAC_PI_2, width: PI } } else { Self { start: 0.0, width: TAU } }
    }
}

/// The responses at α = 0 and α = 90°, for one θ and several φ.
fn responses_on_ring(respond: Respond, theta: f64, phis: &[f64]) -> Vec<[Complex; 2]> {
    let waves: Vec<PlaneWave> = phis.iter().map(|&phi| PlaneWave::from_radians(theta, phi, 0.0)).collect();
    responses_to(respond, &waves)
}

/// The wave with α = 0 that travels to (θ, φ).
fn wave_towards([theta, phi]: [f64; 2]) -> PlaneWave {
    PlaneWave::from_radians(theta, phi, 0.0)
}

/// θ and φ of a `direction` of any length.
fn angles_of([x, y, z]: Vector) -> [f64; 2] {
    [libm::atan2(libm::hypot(x, y), z), libm::atan2(y, x)]
}
