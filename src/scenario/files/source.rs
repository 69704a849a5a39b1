//! One text of a scenario: its own file, an included file, a data file or the value of a `--set`.

use std::path::PathBuf;

use sha2::{Digest, Sha256};

use crate::scenario::place::Span;

pub struct Source {
    pub path: PathBuf,
    /// The path as seen from the scenario's folder.
    pub name: String,
    pub text: String,
    /// The hash is of the decoded text, so that it does not change with the encoding or with git's line ends.
    pub hash: String,
    /// The text's start.
    pub span: Span,
}

impl Source {
    /// Whether the text is the value of a `--set`.
    pub fn is_override(&self) -> bool {
        self.name.starts_with("--set ")
    }
}

/// The SHA-256 hash in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
