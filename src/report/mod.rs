//! Tables to files: CSV, JSON, SVG and HTML; and comparisons of such files.

mod chart;
mod csv_file;
pub mod diff;
pub mod folder;
mod manifest;
mod page;
pub mod shard;
mod sketch;
pub mod summary;
mod templates;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use rayon::prelude::*;

use crate::evaluate::{OutputResult, Results};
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

impl Failure {
    pub fn input(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Input(vec![Diagnostic::unplaced(cause, hint)])
    }
}

/// Writes all of a scenario's files into the empty `folder`.
pub fn write(results: &Results, templates: &Templates, folder: &Path) -> Result<Manifest, Failure> {
    let write_outcome = |outcome: &OutputResult| {
        let file = |extension: &str| folder.join(format!("{}.{extension}", outcome.table.name));
        let write_table = || csv_file::write(&outcome.table, &mut File::create(file("csv"))?);
        let (written, figure) = rayon::join(write_table, || Figure::of(outcome, results.outcomes.len()));
        let figure = written.and(figure)?;
        fs::write(file("svg"), figure.standalone(&outcome.title))?;
        outcome.attachments.iter().try_for_each(|(extension, text)| fs::write(file(extension), text))?;
        Ok(figure)
    };
    let figures: Vec<Figure> = results.outcomes.par_iter().map(write_outcome).collect::<io::Result<_>>()?;
    let manifest = Manifest::of(results)?;
    fs::write(folder.join(PAGE), page::report(results, &manifest, &figures, templates)?)?;
    fs::write(folder.join(MANIFEST), manifest.to_json())?;
    Ok(manifest)
}
