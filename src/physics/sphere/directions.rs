//! Directions on the sphere, and a pattern's responses there.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::numerics::complex::Complex;
use crate::numerics::vector::Vector;
use crate::physics::response::{Extent, Respond, responses_to};
use crate::physics::wave::PlaneWave;

/// The range of φ that holds every value of a pattern.
pub struct AzimuthRange {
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
pub fn responses_on_ring(respond: Respond, theta: f64, phis: &[f64]) -> Vec<[Complex; 2]> {
    let waves: Vec<PlaneWave> = phis.iter().map(|&phi| PlaneWave::from_radians(theta, phi, 0.0)).collect();
    responses_to(respond, &waves)
}

/// The wave with α = 0 that travels to (θ, φ).
pub fn wave_towards([theta, phi]: [f64; 2]) -> PlaneWave {
    PlaneWave::from_radians(theta, phi, 0.0)
}

/// θ and φ of a `direction` of any length.
pub fn angles_of([x, y, z]: Vector) -> [f64; 2] {
    [libm::atan2(libm::hypot(x, y), z), libm::atan2(y, x)]
}
