//! A conductor's place in a shield.

use crate::physics::bundle::orbit::Orbit;

pub struct Enclosure {
    /// By its index among the conductors.
    pub shield: usize,
    /// Against the shield's axis.
    pub orbit: Orbit,
}
