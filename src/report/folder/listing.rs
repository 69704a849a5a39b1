//! Lists a folder where a failure to do so needs no message.

use std::fs::{self, DirEntry};
use std::path::Path;

/// The entries of `folder` that can be read. A folder that cannot be read has none.
pub fn readable_entries(folder: &Path) -> impl Iterator<Item = DirEntry> {
    fs::read_dir(folder).into_iter().flatten().filter_map(Result::ok)
}
