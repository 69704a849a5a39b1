//! Tells the files that emcouple wrote, and may replace, from everyone else's.

use std::fs;
use std::path::Path;

use super::readable_entries;
use super::replace::is_present;
use crate::data::text::printable_path;
use crate::evaluate::Failure;
use crate::report::file_names::PAGE;
use crate::report::manifest::Manifest;
use crate::report::page::GENERATED_MARK;

/// The earlier results in `target`, or an error if anything else is in the way of the `new` ones.
pub fn files_to_replace(target: &Path, new: &Manifest) -> Result<Vec<String>, Failure> {
    if is_present(target) && !target.is_dir() {
        return Err(not_ours(target));
    }
    let ours = match Manifest::read(target) {
        Ok(old) => old.files,
        // A manifest that a merge conflict has spoilt does not list its files, but the page still says whose they are.
        Err(_) if is_generated(&target.join(PAGE)) => new.files.clone(),
        Err(_) => Vec::new(),
    };
    for file in &new.files {
        let path = target.join(file);
        let Ok(metadata) = path.symlink_metadata() else { continue };
        let is_ours = ours.contains(file) || is_other_spelling(target, file, &ours);
        if metadata.is_dir() || !is_ours {
            return Err(not_ours(&path));
        }
    }
    Ok(ours)
}

/// Whether `file` exists only because the drive ignores letter case, and is really one of `ours`.
fn is_other_spelling(folder: &Path, file: &str, ours: &[String]) -> bool {
    let has_own_entry = readable_entries(folder).any(|entry| entry.file_name() == file);
    !has_own_entry && ours.iter().any(|own| own.to_lowercase() == file.to_lowercase())
}

pub fn not_ours(path: &Path) -> Failure {
    Failure::input(
        format!("{} is in the way, and emcouple did not write it", printable_path(path)),
        "move it, or choose another `--out`",
    )
}

/// Whether emcouple wrote this page.
pub fn is_generated(page: &Path) -> bool {
    fs::read(page).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).trim_end().ends_with(GENERATED_MARK))
}
