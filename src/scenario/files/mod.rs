//! The files that one scenario reads.

mod column_notes;
mod diagnose;
mod lock;
mod source;
mod store;

pub(super) use column_notes::ColumnNotes;
pub use source::{Source, sha256};
pub use store::Files;
