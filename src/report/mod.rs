//! Tables to files: CSV, JSON, SVG and HTML; and comparisons of such files.

mod cards;
mod chart;
mod csv_file;
pub mod diff;
mod drawing;
mod file_names;
pub mod folder;
mod manifest;
mod page;
pub mod shard;
pub mod summary;
mod templates;
mod touchstone_file;
mod words;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use rayon::prelude::*;

use crate::evaluate::{Failure, OutputResult, Results};
use cards::cards;
use chart::Figure;
use file_names::OutputFile;
use page::report_page;

pub use file_names::{MANIFEST, PAGE, address};
pub use manifest::{Manifest, Standing};
pub use page::{IndexEntry, index_page};
pub use templates::Templates;

/// Writes all of a scenario's files into the empty `folder`.
pub fn write(results: &Results, templates: &Templates, folder: &Path) -> Result<Manifest, Failure> {
    let outputs = &results.outputs;
    let write_outputs = || outputs.par_iter().map(|output| write_output(output, outputs.len(), folder)).collect();
    let (figures, cards): (io::Result<Vec<Figure>>, _) = rayon::join(write_outputs, || cards(results));
    let figures = figures?;
    let manifest = Manifest::of(results, &figures)?;
    fs::write(folder.join(PAGE), report_page(results, &manifest, &figures, &cards, templates)?)?;
    fs::write(folder.join(MANIFEST), manifest.to_json())?;
    Ok(manifest)
}

/// Writes the files of one output, and returns its figure for the page.
fn write_output(output: &OutputResult, outputs_in_report: usize, folder: &Path) -> io::Result<Figure> {
    let path = |file: OutputFile| folder.join(file.name(output));
    let write_table = || csv_file::write(&output.table, &mut File::create(path(OutputFile::Table))?);
    let draw_figure = || Figure::of(output, outputs_in_report);
    let (written, figure) = rayon::join(write_table, draw_figure);
    written?;
    let figure = figure?;

    fs::write(path(OutputFile::Chart), figure.to_svg_file(&words::title(output)))?;
    if let Some(deck) = &output.nec_deck {
        fs::write(path(OutputFile::NecDeck), deck)?;
    }
    for (index, network) in output.networks.iter().enumerate() {
        touchstone_file::write(network, File::create(path(OutputFile::Touchstone(index)))?)?;
    }
    Ok(figure)
}
