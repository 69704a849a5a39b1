//! The names of the files in a result folder.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::evaluate::OutputResult;

pub const PAGE: &str = "index.html";
pub const MANIFEST: &str = "results.json";

/// The kinds of file that an output has.
#[derive(Clone, Copy)]
pub enum OutputFile {
    Table,
    Chart,
    NecDeck,
}

impl OutputFile {
    /// The files that are written for `output`.
    pub fn all_of(output: &OutputResult) -> Vec<Self> {
        let mut files = vec![Self::Table, Self::Chart];
        if output.nec_deck.is_some() {
            files.push(Self::NecDeck);
        }
        files
    }

    pub fn name(self, output: &OutputResult) -> String {
        let extension = match self {
            Self::Table => "csv",
            Self::Chart => "svg",
            Self::NecDeck => "nec",
        };
        format!("{}.{extension}", output.table.name)
    }
}

/// A file's name as part of a relative URL.
pub fn address(name: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(name, RESERVED).to_string()
}
