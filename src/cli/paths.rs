//! Small things that the commands ask of paths.

use std::path::{Path, PathBuf};

use crate::data::text::printable;

/// The path as text that is safe to print on a terminal.
pub fn printable_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// What a folder holds, sorted by name. Whatever cannot be read is left out.
pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else { return Vec::new() };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
