//! Notes for the user on how the columns of data files were understood.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::lock::locked;
use crate::data::text::printable;

/// Which columns of a data file were taken as what.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnNote {
    /// The path as seen from the scenario's folder.
    pub file: String,
    /// Such as "`Frequency` (MHz) as the frequency, `Voltage` (mV) as the measured value".
    pub text: String,
}

/// All clones add to the same notes. A table keeps a clone, since a measured curve's columns are chosen only once its
/// chart is known.
#[derive(Clone, Default)]
pub struct ColumnNotes(Arc<Mutex<BTreeSet<ColumnNote>>>);

impl ColumnNotes {
    pub fn add(&self, file: &str, text: &str) {
        locked(&self.0).insert(ColumnNote { file: printable(file), text: printable(text) });
    }

    pub(super) fn sorted(&self) -> Vec<ColumnNote> {
        locked(&self.0).iter().cloned().collect()
    }
}
