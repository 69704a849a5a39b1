//! Data measured in a reverberation chamber, by frequency and stirrer position: readings on a line, and field probes.

pub mod long_table;
mod probe_table;
mod readings_table;
mod touchstone_folder;

use std::sync::Arc;

use crate::data::unit::Dimension;

pub use probe_table::ProbeTable;
pub use readings_table::load_readings_table;
pub use touchstone_folder::FolderTransfers;

/// Magnitudes, the same number of them at each rising frequency.
#[derive(Clone)]
pub struct Readings {
    pub frequencies: Arc<[f64]>,
    /// Frequency by frequency, in the order of the stirrer positions. A power is held as its root.
    magnitudes: Arc<[f64]>,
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
