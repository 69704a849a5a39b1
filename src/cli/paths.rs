//! Small things that the commands ask of paths.

use std::path::{Path, PathBuf};

/// What a folder holds, sorted by name. Whatever cannot be read is left out.
pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else { return Vec::new() };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
