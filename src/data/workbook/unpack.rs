//! A workbook's cells as text.

use std::fmt::Write;
use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, Ods, Reader, SheetType, Xlsx};
use zip::ZipArchive;

use super::SHEET_MARK;
use super::size::{self, WorkbookFormat, damaged, too_large};
use crate::data::Fault;
use crate::data::text::{self, printable};

/// Both kinds of workbook are ZIP archives.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The text of a cell whose formula has no value. Scripts write such cells, and leave the work to a spreadsheet.
pub const UNSAVED_FORMULA: &str = "=(formula without a value)";

pub fn unsaved_formula() -> Fault {
    let hint = "open the workbook in a spreadsheet, recalculate it and save it, or write numbers instead";
    Fault::new("this formula was saved without its value", hint)
}

/// The text of a workbook or of a text file. Neither the file nor the text may have more than `most_bytes`.
pub fn read_any(path: &Path, most_bytes: u64) -> Result<String, Fault> {
    let bytes = text::read_bytes(path, most_bytes)?;
    if bytes.starts_with(ZIP_SIGNATURE) { to_text(&bytes, most_bytes as usize) } else { text::decode(bytes) }
}

fn to_text(bytes: &[u8], most_bytes: usize) -> Result<String, Fault> {
    let mut writer = SheetWriter { text: String::new(), most_bytes, row: 0, column: 0 };
    match size::check(bytes, most_bytes)? {
        WorkbookFormat::Xlsx => write_xlsx(bytes, &mut writer)?,
        WorkbookFormat::Ods => write_ods(bytes, &mut writer)?,
    }
    if writer.text.is_empty() {
        return Err(damaged("it has no sheets"));
    }
    Ok(writer.text)
}

/// Reads cell by cell, since the rectangle around a few distant cells would fill the memory.
fn write_xlsx(bytes: &[u8], writer: &mut SheetWriter) -> Result<(), Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_uncalculated = asks_for_calculation(bytes);
    for sheet in workbook.sheets_metadata().to_vec() {
        writer.start_sheet(&sheet.name);
        if sheet.typ == SheetType::WorkSheet {
            let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let (row, column) = cell.pos;
                let mut value = Data::from(cell.value);
                let is_filler = is_uncalculated && (value == Data::Float(0.0) || value == Data::String(String::new()));
                if cell.formula.is_some() && (value == Data::Empty || is_filler) {
                    value = Data::String(UNSAVED_FORMULA.into());
                }
                writer.write_cell(row as usize, column as usize, &value)?;
            }
        }
        writer.text.push('\n');
    }
    Ok(())
}

/// Whether a workbook asks to be calculated when it is opened. Some scripts then give each formula the value 0.
fn asks_for_calculation(bytes: &[u8]) -> bool {
    let mut settings = String::new();
    if let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes))
        && let Ok(mut entry) = archive.by_name("xl/workbook.xml")
        && entry.read_to_string(&mut settings).is_ok()
    {
        return ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|flag| settings.contains(flag));
    }
    false
}

fn write_ods(bytes: &[u8], writer: &mut SheetWriter) -> Result<(), Fault> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    for name in workbook.sheet_names() {
        writer.start_sheet(&name);
        let cells = workbook.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = cells.start().unwrap_or_default();
        let values = cells.used_cells().map(|(row, column, value)| (top as usize + row, left as usize + column, value));
        let mut filled: Vec<(usize, usize, &Data)> = values.collect();

        let formulas = workbook.worksheet_formula(&name).map_err(damaged)?;
        let (top, left) = formulas.start().unwrap_or_default();
        let unsaved = Data::String(UNSAVED_FORMULA.into());
        for (row, column, formula) in formulas.used_cells() {
            let position = (top + row as u32, left + column as u32);
            // A formula that gives an empty text is saved without a value too.
            if cells.get_value(position).is_none_or(|value| *value == Data::Empty) && !formula.contains("\"\"") {
                filled.push((position.0 as usize, position.1 as usize, &unsaved));
            }
        }
        filled.sort_by_key(|&(row, column, _)| (row, column));
        for (row, column, value) in filled {
            writer.write_cell(row, column, value)?;
        }
        writer.text.push('\n');
    }
    Ok(())
}

struct SheetWriter {
    text: String,
    most_bytes: usize,
    /// The cell in which the text ends.
    row: usize,
    column: usize,
}

impl SheetWriter {
    fn start_sheet(&mut self, name: &str) {
        let _ = writeln!(self.text, "{SHEET_MARK}{}", printable(name));
        self.row = 0;
        self.column = 0;
    }

    fn write_cell(&mut self, row: usize, column: usize, value: &Data) -> Result<(), Fault> {
        let cell = cell_text(value);
        if cell.is_empty() {
            return Ok(());
        }
        let is_first = self.text.ends_with('\n');
        if !is_first && (row, column) <= (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        let breaks = row - self.row;
        let tabs = if breaks > 0 { column } else { column - self.column };
        if self.text.len() + breaks + tabs + cell.len() > self.most_bytes {
            return Err(too_large(self.most_bytes, "bytes as text"));
        }
        self.text.extend(std::iter::repeat_n('\n', breaks));
        self.text.extend(std::iter::repeat_n('\t', tabs));
        self.text.push_str(&cell);
        self.row = row;
        self.column = column;
        Ok(())
    }
}

fn cell_text(value: &Data) -> String {
    match value {
        Data::Empty => String::new(),
        Data::Float(number) => number_text(*number),
        Data::String(text) if text.matches('"').count().is_multiple_of(2) => printable(text).trim().to_owned(),
        // A quote that stays open would join the cell to its neighbours.
        Data::String(text) => printable(text).trim().replace('"', "″"),
        // A spreadsheet turns a typed `1.5` into the first of May, whose serial number must not pass for a value.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "(a date or time)".into(),
        Data::Int(_) | Data::Bool(_) | Data::Error(_) => value.to_string(),
    }
}

/// Digits that read back as the same number. There are never three decimals, which could be taken for thousands.
fn number_text(number: f64) -> String {
    let is_ordinary = number == 0.0 || (1e-5..1e16).contains(&number.abs());
    let mut text = if is_ordinary { number.to_string() } else { format!("{number:e}") };
    if is_ordinary && text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text.push('0');
    }
    text
}
