//! Tables to files: CSV, JSON, SVG and HTML; and comparisons of such files.

mod cards;
mod chart;
mod csv_file;
pub mod diff;
pub mod folder;
mod manifest;
mod page;
pub mod shard;
pub mod summary;
mod templates;
mod words;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use rayon::prelude::*;

use crate::evaluate::{OutputResult, Results, RunFailure};
use crate::scenario::Diagnostic;
use chart::Figure;
pub use manifest::Manifest;
pub use page::{GENERATOR, IndexEntry, address, index_page};
pub use templates::Templates;

pub const PAGE: &str = "index.html";
pub const MANIFEST: &str = "results.json";

/// Why files were not written or read.
pub enum Failure {
    /// The user can mend it.
    Input(Vec<Diagnostic>),
    Io(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<RunFailure> for Failure {
    fn from(failure: RunFailure) -> Self {
        match failure {
            RunFailure::Input(diagnostics) => Self::Input(diagnostics),
            RunFailure::Stopped => Self::Io(io::ErrorKind::Interrupted.into()),
            RunFailure::Io(error) => Self::Io(error),
        }
    }
}

impl Failure {
    pub fn input(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Input(vec![Diagnostic::unplaced(cause, hint)])
    }
}

/// Writes all of a scenario's files into the empty `folder`.
pub fn write(results: &Results, templates: &Templates, folder: &Path) -> Result<Manifest, Failure> {
    let write_output = |output: &OutputResult| {
        let file = |extension: &str| folder.join(format!("{}.{extension}", output.table.name));
        let write_table = || csv_file::write(&output.table, &mut File::create(file("csv"))?);
        let (written, figure) = rayon::join(write_table, || Figure::of(output, results.outputs.len()));
        let figure = written.and(figure)?;
        fs::write(file("svg"), figure.standalone(&words::title(output)))?;
        if let Some(deck) = &output.nec_deck {
            fs::write(file("nec"), deck)?;
        }
        Ok(figure)
    };
    let figures: Vec<Figure> = results.outputs.par_iter().map(write_output).collect::<io::Result<_>>()?;
    let manifest = Manifest::of(results)?;
    fs::write(folder.join(PAGE), page::report(results, &manifest, &figures, templates)?)?;
    fs::write(folder.join(MANIFEST), manifest.to_json())?;
    Ok(manifest)
}
