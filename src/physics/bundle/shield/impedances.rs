//! The three impedances of a shield's wall.

use crate::numerics::complex::Complex;

/// In Ω/m. With the whole cable's current I_o and the inner wires' I_i, the field along the outer surface is
/// `outer`·I_o − `transfer`·I_i, and that along the inner one `transfer`·I_o − `inner`·I_i.
#[derive(Clone, Copy)]
pub struct WallImpedances {
    pub transfer: Complex,
    pub inner: Complex,
    pub outer: Complex,
}
