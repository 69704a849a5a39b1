//! Puts the index of a folder of reports in place.

use std::fs;
use std::path::Path;

use super::error::about;
use super::lock::FolderLock;
use super::ownership::{is_generated, not_ours};
use super::staging::Staging;
use crate::report::failure::Failure;
use crate::report::file_names::{MANIFEST, PAGE};

/// Writes the index of a folder of reports, unless someone else's page is there. No report changes during `render`.
pub fn publish_index(out: &Path, render: impl FnOnce() -> Result<String, Failure>) -> Result<IndexOutcome, Failure> {
    let target = out.join(PAGE);
    // Beside a manifest, the page is a scenario's report and not an earlier index.
    let is_earlier_index = is_generated(&target) && !out.join(MANIFEST).exists();
    if target.exists() && !is_earlier_index {
        return Ok(IndexOutcome::InTheWay(not_ours(&target)));
    }
    let staging = Staging::new(out)?;
    let _lock = FolderLock::acquire(&staging.out).map_err(about(out))?;
    fs::write(staging.files().join(PAGE), render()?)?;
    fs::rename(staging.files().join(PAGE), &target).map_err(about(&target))?;
    Ok(IndexOutcome::Written)
}

pub enum IndexOutcome {
    Written,
    InTheWay(Failure),
}
