//! What the field solution of one cross-section is given.

use crate::numerics::complex::Complex;
use crate::physics::bundle::design::CoatedMetal;

/// The conductor at zero potential.
#[derive(Clone, Copy)]
pub enum Wall {
    /// So far below the origin.
    Ground { height: f64 },
    /// Around the origin.
    Shield { radius: f64 },
}

#[derive(Clone, Copy)]
pub struct Circle {
    pub centre: Complex,
    /// With the permittivity relative to what surrounds it.
    pub shape: CoatedMetal,
}
