//! Small things that the commands ask of paths.

use std::path::{Path, PathBuf};

use crate::data::text::{STANDARD_INPUT, printable};

/// The path as text that is safe to print on a terminal.
pub fn printable_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The name of the scenario in a file, which is the file's name without its extension.
pub fn scenario_name(file: &Path) -> String {
    if file == Path::new(STANDARD_INPUT) {
        return "scenario".into();
    }
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// What a folder holds, sorted by name. Whatever cannot be read is left out.
pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else { return Vec::new() };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
