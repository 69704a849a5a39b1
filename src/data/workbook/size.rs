//! Holds a workbook to the limits before it is unpacked, since a small archive can stand for gigabytes.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::data::Fault;
use crate::data::notation::count;
use crate::data::text::printable;

/// A number in XML takes about this many times the bytes that it takes in plain text.
const XML_OVERHEAD: usize = 4;

/// The cells of an `.ods` file are all held in memory, at some 60 bytes each.
const MOST_ODS_CELLS: usize = 8_000_000;

pub enum WorkbookFormat {
    Xlsx,
    Ods,
}

pub fn damaged(error: impl Display) -> Fault {
    let cause = format!("the workbook cannot be read: {}", printable(&error.to_string()));
    Fault::new(cause, "save it again as `.xlsx`, `.ods` or CSV, without a password")
}

pub fn too_large(limit: usize, what: &str) -> Fault {
    let cause = format!("the workbook has more than the limit of {} {what}", count(limit as u64));
    Fault::new(cause, "remove what is not needed, or export the sheet as CSV")
}

/// The format of a workbook that is small enough for a text of `most_bytes`.
pub fn check(bytes: &[u8], most_bytes: usize) -> Result<WorkbookFormat, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // The sizes that an archive states need not be true.
    let most_unpacked = XML_OVERHEAD * most_bytes;
    let mut room = most_unpacked as u64;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut entry.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(|| too_large(most_unpacked, "bytes when unpacked"))?;
    }
    if let Ok(content) = archive.by_name("content.xml") {
        check_repeats(BufReader::new(content), most_bytes)?;
        return Ok(WorkbookFormat::Ods);
    }
    if archive.by_name("[Content_Types].xml").is_err() {
        return Err(Fault::new("the file is an archive, but no `.xlsx` or `.ods` workbook", "unpack it first"));
    }
    Ok(WorkbookFormat::Xlsx)
}

/// What the cells of an `.ods` file come to, where one element may stand for any number of rows or columns.
#[derive(Default)]
struct OdsExtent {
    /// The row and the column after the present cell, and how often the present row and cell are repeated.
    row: usize,
    column: usize,
    row_repeats: usize,
    cell_repeats: usize,
    /// The present sheet's rectangle up to its last filled cell.
    height: usize,
    width: usize,
    cells_of_earlier_sheets: usize,
    text_bytes: usize,
}

impl OdsExtent {
    fn cells(&self) -> usize {
        self.height.saturating_mul(self.width).saturating_add(self.cells_of_earlier_sheets)
    }

    fn enter(&mut self, element: &BytesStart) {
        match element.name().as_ref() {
            "table:table" => {
                *self = Self { cells_of_earlier_sheets: self.cells(), text_bytes: self.text_bytes, ..Self::default() };
            }
            "table:table-row" => {
                self.row_repeats = repeats(element, "table:number-rows-repeated");
                self.row = self.row.saturating_add(self.row_repeats);
                self.column = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.cell_repeats = repeats(element, "table:number-columns-repeated");
                self.column = self.column.saturating_add(self.cell_repeats);
                let holds_value = |name: &str| name.starts_with("office:") || name == "table:formula";
                for attribute in element.attributes().flatten().filter(|found| holds_value(found.key.as_ref())) {
                    self.fill(attribute.value.len());
                }
            }
            "text:s" => self.fill(repeats(element, "text:c")),
            _ => {}
        }
    }

    fn fill(&mut self, bytes: usize) {
        self.height = self.row;
        self.width = self.width.max(self.column);
        let copies = self.row_repeats.saturating_mul(self.cell_repeats);
        self.text_bytes = self.text_bytes.saturating_add(bytes.saturating_mul(copies));
    }
}

fn repeats(element: &BytesStart, name: &str) -> usize {
    let attribute = element.try_get_attribute(name).ok().flatten();
    attribute.map_or(1, |attribute| attribute.value.parse().unwrap_or(usize::MAX))
}

fn check_repeats(content: impl BufRead, most_bytes: usize) -> Result<(), Fault> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut buffer = Vec::new();
    let mut extent = OdsExtent::default();
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => extent.enter(&element),
            Event::Text(text) if !text.trim().is_empty() => extent.fill(text.len()),
            Event::Eof => return Ok(()),
            _ => {}
        }
        if extent.cells() > MOST_ODS_CELLS {
            return Err(too_large(MOST_ODS_CELLS, "cells"));
        }
        if extent.text_bytes > most_bytes {
            return Err(too_large(most_bytes, "bytes as text"));
        }
        buffer.clear();
    }
}
