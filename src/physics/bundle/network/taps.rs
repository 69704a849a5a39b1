//! Where a network is observed or driven.

use crate::numerics::complex::Complex;
use crate::physics::circuit::{Terminal, WireEnd};

/// One voltage against the ground, or one current. A cut is a position at which all strands can be tapped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tap {
    Voltage(Terminal),
    /// Out of the conductor.
    EndCurrent(WireEnd),
    ElementCurrent(usize),
    CutVoltage {
        cut: usize,
        strand: usize,
    },
    /// In the direction of the stretch.
    CutCurrent {
        cut: usize,
        strand: usize,
    },
}

/// A probe is a sum of these.
#[derive(Clone, Copy)]
pub struct WeightedTap {
    pub tap: Tap,
    pub weight: Complex,
}

impl Tap {
    /// The same at the cut with this number, if it is at a cut.
    pub fn at_cut(self, cut: usize) -> Self {
        match self {
            Self::CutVoltage { strand, .. } => Self::CutVoltage { cut, strand },
            Self::CutCurrent { strand, .. } => Self::CutCurrent { cut, strand },
            other => other,
        }
    }

    pub fn times(self, weight: f64) -> WeightedTap {
        WeightedTap { tap: self, weight: weight.into() }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum NetworkFault {
    /// The field solution of a cross-section did not settle.
    CrossSection,
    /// A measured load or network does not cover the frequency.
    OutsideData,
    /// The equations have no single solution, as on the exact resonance of a lossless circuit.
    Singular,
}
