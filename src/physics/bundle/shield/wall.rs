//! The kinds of wall.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::braid::Braid;
use super::impedances::WallImpedances;
use super::tube::Tube;
use crate::numerics::complex::Complex;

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

    /// `None` outside its frequencies.
    fn at(&self, frequency: f64) -> Option<Complex>;

    /// Whether the phase was measured too. If not, it is an assumption.
    fn has_phase(&self) -> bool {
        false
    }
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
