//! Data measured in a chamber, by frequency and stirrer position.

use std::sync::Arc;

use crate::data::unit::Dimension;

/// Magnitudes, the same number of them at each rising frequency.
#[derive(Clone)]
pub struct Readings {
    pub frequencies: Arc<[f64]>,
    /// Frequency by frequency, in the order of the stirrer positions. A power is held as its root.
    pub(super) magnitudes: Arc<[f64]>,
    /// It is `Number` if nothing gives a unit.
    pub dimension: Dimension,
    /// The resistance into which a network analyser read, which relates voltage, current and power.
    pub resistance: Option<f64>,
}

impl Readings {
    /// How many stirrer positions there are.
    pub fn positions(&self) -> usize {
        self.magnitudes.len() / self.frequencies.len()
    }

    /// The magnitudes at the frequency with this index.
    pub fn at(&self, index: usize) -> &[f64] {
        &self.magnitudes[index * self.positions()..][..self.positions()]
    }
}
