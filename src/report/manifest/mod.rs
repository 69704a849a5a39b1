//! The manifest, `results.json`, which says what a result folder holds. Any release may have written the one that is
//! read, and anyone may have edited it.

mod building;
mod format;
mod phrases;

use std::path::Path;

use serde_json::Value;

use super::file_names::MANIFEST;
use crate::data::text::{self, printable_path};
use crate::evaluate::Failure;
use format::FORMAT_VERSION;

pub use format::{ColumnEntry, FindingEntry, LimitLine, Manifest, TableEntry, VerdictEntry, WarningEntry};
pub use phrases::{MOST_SHOWN_FINDINGS, Standing};

const MOST_BYTES: u64 = 256 << 20;

impl Manifest {
    /// The manifest of a result folder. The files that it names all lie in that folder.
    pub fn read(folder: &Path) -> Result<Self, Failure> {
        let path = folder.join(MANIFEST);
        let damaged = |cause: &str| Failure::damaged_file(&path, cause);
        let text = text::read(&path, MOST_BYTES).map_err(|fault| damaged(&fault.cause))?;
        let json: Value = serde_json::from_str(&text).map_err(|error| damaged(&error.to_string()))?;

        // The version is checked first, since a later format may not fit the types of this one.
        if let Some(version) = json["version"].as_u64()
            && version > u64::from(FORMAT_VERSION)
        {
            let cause = format!("{}: its format is of version {version}", printable_path(&path));
            return Err(Failure::input(cause, "it needs a newer emcouple"));
        }
        let manifest: Self = serde_json::from_value(json).map_err(|error| damaged(&error.to_string()))?;

        let table_files = manifest.tables.iter().map(|table| &table.file);
        for file in manifest.files.iter().chain(table_files) {
            if !is_result_file_name(file) {
                return Err(damaged("it names a file that emcouple would not write"));
            }
        }
        Ok(manifest)
    }
}

/// Whether `name` is made of words joined by single dots, so that it cannot lead out of its folder.
fn is_result_file_name(name: &str) -> bool {
    let is_word_character = |character: char| character.is_alphanumeric() || matches!(character, '_' | '-');
    name.split('.').all(|word| !word.is_empty() && word.chars().all(is_word_character))
}
