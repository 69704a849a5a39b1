//! A measured transfer impedance.

use super::profile::{Profile, TransferMagnitude};
use crate::numerics::complex::Complex;
use crate::physics::bundle::MeasuredTransfer;
use crate::scenario::Problem;
use crate::scenario::syntax::{Node, Read, Reader};

pub type TransferTableKeys = super::profile::ProfileKeys;

/// Magnitudes over frequency, as a data sheet gives them.
#[derive(Clone)]
pub struct TransferTable(Profile);

impl Read for TransferTable {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        TransferMagnitude::read(node, reader).map(|magnitudes| Self(magnitudes.0))
    }
}

impl TransferTable {
    /// Refuses a frequency that it does not cover.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.0.at(frequency).map(drop)
    }
}

impl MeasuredTransfer for TransferTable {
    fn resistance(&self) -> f64 {
        self.0.corner_frequencies().first().and_then(|&lowest| self.0.at(lowest).ok()).unwrap_or(0.0)
    }

    /// The phase is taken as that of R + jωL: what exceeds the resistance is inductive, and a smaller magnitude is real.
    fn at(&self, frequency: f64) -> Option<Complex> {
        let magnitude = self.0.at(frequency).ok()?;
        let real = magnitude.min(self.resistance());
        Some(Complex::new(real, (magnitude * magnitude - real * real).sqrt()))
    }
}
