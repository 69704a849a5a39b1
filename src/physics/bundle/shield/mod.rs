//! What a shield's wall lets through: the transfer impedance Zt and the surface impedances of each kind of wall.

mod braid;
mod tube;

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::numerics::complex::Complex;

pub use braid::Braid;
pub use tube::Tube;

/// In Ω/m. With the whole cable's current I_o and the inner wires' I_i, the field along the outer surface is
/// `outer`·I_o − `transfer`·I_i, and that along the inner one `transfer`·I_o − `inner`·I_i.
#[derive(Clone, Copy)]
pub struct WallImpedances {
    pub transfer: Complex,
    pub inner: Complex,
    pub outer: Complex,
}

#[derive(Clone)]
pub enum ShieldWall {
    /// Zt = R + jωL.
    Given {
        resistance: f64,
        inductance: f64,
    },
    Measured(Arc<dyn MeasuredTransfer>),
    Tube(Tube),
    Braid(Braid),
}

/// A transfer impedance that is known at certain frequencies.
pub trait MeasuredTransfer: Send + Sync {
    /// That at the lowest frequency.
    fn resistance(&self) -> f64;

    /// Whether the phase was measured too. If not, that of R + jωL is assumed.
    fn has_phase(&self) -> bool;

    /// `None` outside its frequencies.
    fn at(&self, frequency: f64) -> Option<Complex>;
}

impl ShieldWall {
    /// `None` outside the frequencies of measured data.
    pub fn impedances(&self, frequency: f64) -> Option<WallImpedances> {
        let with_surfaces_of =
            |resistance: f64, transfer| WallImpedances { transfer, inner: resistance.into(), outer: resistance.into() };
        Some(match self {
            &Self::Given { resistance, inductance } => {
                with_surfaces_of(resistance, Complex::new(resistance, TAU * frequency * inductance))
            }
            Self::Measured(table) => with_surfaces_of(table.resistance(), table.at(frequency)?),
            Self::Tube(tube) => tube.impedances(frequency),
            Self::Braid(braid) => braid.impedances(frequency),
        })
    }
}
