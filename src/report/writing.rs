//! Writes the files of one scenario.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use rayon::prelude::*;

use super::cards::cards;
use super::chart::Figure;
use super::failure::Failure;
use super::file_names::{MANIFEST, OutputFile, PAGE};
use super::manifest::Manifest;
use super::page::report_page;
use super::templates::Templates;
use super::{csv_file, touchstone_file, words};
use crate::evaluate::{OutputResult, Results};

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
