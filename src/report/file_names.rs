//! The names of the files in a result folder.

use std::path::Path;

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
    /// That of the network with this index.
    Touchstone(usize),
}

impl OutputFile {
    /// The files that are written for `output`.
    pub fn all_of(output: &OutputResult) -> Vec<Self> {
        let mut files = vec![Self::Table, Self::Chart];
        if output.nec_deck.is_some() {
            files.push(Self::NecDeck);
        }
        files.extend((0..output.networks.len()).map(Self::Touchstone));
        files
    }

    pub fn name(self, output: &OutputResult) -> String {
        let extension = match self {
            Self::Table => "csv".into(),
            Self::Chart => "svg".into(),
            Self::NecDeck => "nec".into(),
            Self::Touchstone(index) => {
                let number = if output.networks.len() > 1 { format!("{}.", index + 1) } else { String::new() };
                format!("{number}s{}p", output.networks[index].data.ports.len())
            }
        };
        format!("{}.{extension}", output.table.name)
    }
}

/// A file's name as part of a relative URL.
pub fn address(name: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(name, RESERVED).to_string()
}

/// Whether `name` is one step of a path, so that it cannot lead out of the folder that it is joined to.
pub fn is_plain_name(name: &str) -> bool {
    Path::new(name).file_name() == Some(name.as_ref())
}
