//! The manifest, `results.json`, which says what a result folder holds.

mod building;
mod drawing;
mod format;
mod phrases;
mod reading;

pub use format::{ColumnEntry, FindingEntry, LimitLine, Manifest, TableEntry, VerdictEntry, WarningEntry};
pub use phrases::{MOST_SHOWN_FINDINGS, Standing};
