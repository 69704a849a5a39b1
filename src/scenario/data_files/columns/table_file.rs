//! The table in a text file or in one sheet of a workbook, the keys that say how to read it, and errors that point at
//! its cells.

use std::sync::Arc;

use crate::data::table::{DataColumn, DataTable, Decimal};
use crate::data::unit::Unit;
use crate::data::workbook::{self, Sheet};
use crate::data::{Fault, quoted};
use crate::scenario::data_files::opener::{Opener, error_in};
use crate::scenario::files::{ColumnNotes, Source};
use crate::scenario::syntax::{At, Reader, Text, TextPlace, keys, keywords};
use crate::scenario::{Problem, choices};

keywords! {
    pub enum DecimalMark {
        /// `1,500` is 1500.
        Point = "point",
        /// `1,500` is 1.5.
        Comma = "comma",
    }
}

// These keys may stand beside the name of any table's file.
keys! {
    pub struct TableOptions {
        /// The columns to take, by heading or by number from 1, in the order in which they are needed.
        columns: Option<Vec<At<Text>>>,
        /// The units of those columns. They replace what the headings say.
        units: Option<Vec<At<Unit>>>,
        /// The decimal mark, for a table whose numbers leave it open.
        decimal: Option<DecimalMark>,
        /// The sheet of a workbook, by name or by number from 1. It may be left out if only one holds a table.
        sheet: Option<At<Text>>,
    }
}

impl TableOptions {
    /// Refuses these keys where there is no file for them.
    pub fn check_unused(&self, reader: &mut Reader) -> Option<()> {
        let keys = ["columns", "units", "decimal", "sheet"];
        reader.accept(self.places.refuse(&keys, "applies only to a table in a file", "remove it"))
    }

    fn decimal_mark(&self) -> Option<Decimal> {
        self.decimal.map(|mark| match mark {
            DecimalMark::Point => Decimal::Point,
            DecimalMark::Comma => Decimal::Comma,
        })
    }

    /// A text that differs whenever the options do.
    pub fn cache_key(&self) -> String {
        let columns: Vec<_> = self.columns.iter().flatten().map(|column| &column.0).collect();
        let units: Vec<_> = self.units.iter().flatten().map(|unit| &unit.symbol).collect();
        let sheet = self.sheet.as_ref().map(|sheet| &sheet.0);
        format!("{columns:?}{units:?}{:?}{sheet:?}", self.decimal)
    }
}

/// A table, with the file and the sheet that it is from.
pub struct TableFile {
    pub table: DataTable,
    /// Where the scenario names the file.
    pub named_at: TextPlace,
    source: Arc<Source>,
    sheet: Option<Sheet>,
    notes: ColumnNotes,
}

impl TableFile {
    pub fn open(opener: &mut Opener, written: &str, options: &TableOptions) -> Result<Self, Problem> {
        let source = opener.open(workbook::read_any, written)?;
        let named_at = opener.named_at;
        let sheet = choose_sheet(&source.text, options.sheet.as_ref(), named_at)?;
        let decimal = options.decimal_mark();
        let parsed = match &sheet {
            Some(sheet) => parse_sheet(&source.text[sheet.rows.clone()], decimal),
            None => DataTable::parse(&source.text, decimal),
        };
        let table = parsed.map_err(|fault| error_in_table(&source, sheet.as_ref(), named_at, fault))?;
        Ok(Self { table, named_at, source, sheet, notes: opener.files.notes.clone() })
    }

    /// The text in which the table's places lie.
    fn text(&self) -> &str {
        self.sheet.as_ref().map_or(&self.source.text, |sheet| &self.source.text[sheet.rows.clone()])
    }

    pub fn columns(&self) -> &[DataColumn] {
        &self.table.columns
    }

    /// A column's numbers, converted from `unit` by [`Unit::value_of`].
    pub fn values(&self, column: usize, unit: &Unit) -> Result<Vec<f64>, Problem> {
        self.table.values(self.text(), column, unit).map_err(|fault| self.problem(fault))
    }

    /// A cell as it is written.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.table.cell(self.text(), row, column)
    }

    /// A column's name, or its number from 1 if it has none.
    pub fn heading(&self, column: usize) -> String {
        let name = &self.table.columns[column].name;
        if name.is_empty() { (column + 1).to_string() } else { name.clone() }
    }

    /// A column for a message: "`Voltage`" or "column 2".
    pub fn described(&self, column: usize) -> String {
        let name = &self.table.columns[column].name;
        if name.is_empty() { format!("column {}", column + 1) } else { quoted(name) }
    }

    fn problem(&self, fault: Fault) -> Problem {
        error_in_table(&self.source, self.sheet.as_ref(), self.named_at, fault)
    }

    /// An error that points at a cell.
    pub fn refuse_cell(&self, column: usize, row: usize, cause: impl Into<String>, hint: &str) -> Problem {
        self.problem(Fault::new(cause, hint).at(self.table.place(self.text(), row, column)))
    }

    /// An error that points at a heading.
    pub fn refuse_column(&self, column: usize, cause: impl Into<String>, hint: &str) -> Problem {
        self.problem(Fault::new(cause, hint).at(self.table.columns[column].place.clone()))
    }

    /// Keeps a sentence on how the columns were read, for the report and for `check`.
    pub fn note(&self, columns: &str) {
        let sheet = self.sheet.as_ref().map_or(String::new(), |sheet| format!("in sheet {}, ", quoted(&sheet.name)));
        let transposed = if self.table.is_transposed() { "with its rows as columns, " } else { "" };
        self.notes.add(&self.source.name, &format!("{sheet}{transposed}{columns}"));
    }
}

/// Formulas without their values are the likeliest reason why a sheet that has some is no table.
fn parse_sheet(text: &str, decimal: Option<Decimal>) -> Result<DataTable, Fault> {
    DataTable::parse_sheet(text, decimal).map_err(|fault| match text.find(workbook::UNSAVED_FORMULA) {
        Some(start) => workbook::unsaved_formula().at(start..start + workbook::UNSAVED_FORMULA.len()),
        None => fault,
    })
}

/// In a workbook, the error also names the sheet and the cell.
fn error_in_table(source: &Source, sheet: Option<&Sheet>, named_at: TextPlace, fault: Fault) -> Problem {
    let Some(sheet) = sheet else { return error_in(source, named_at, fault) };
    let offset = sheet.rows.start;
    let mut location = format!("sheet {}", quoted(&sheet.name));
    let mut bytes = offset..offset;
    if let Some(place) = fault.place {
        bytes = offset + place.start..offset + place.end;
        location += &format!(", cell {}", workbook::cell_after(&source.text[offset..bytes.start]));
    }
    error_in(source, named_at, Fault::new(format!("{location}: {}", fault.cause), fault.hint).at(bytes))
}

/// The sheet that is `wanted`, or else the only one with a table. `None` for a text file.
fn choose_sheet(text: &str, wanted: Option<&At<Text>>, named_at: TextPlace) -> Result<Option<Sheet>, Problem> {
    let sheets = workbook::sheets(text);
    if let Some(wanted) = wanted {
        return find_sheet(&sheets, wanted).map(Some);
    }
    let with_table: Vec<&Sheet> =
        sheets.iter().filter(|sheet| DataTable::is_in_sheet(&text[sheet.rows.clone()])).collect();
    match with_table[..] {
        // The first sheet that is not empty is taken, since parsing it tells what it lacks.
        [] => Ok(sheets.iter().find(|sheet| sheet.rows.len() > 1).or(sheets.first()).cloned()),
        [only] => Ok(Some(only.clone())),
        _ => {
            let cause = format!("{} sheets of the workbook hold a table", with_table.len());
            let names = choices("", with_table.iter().map(|sheet| sheet.name.as_str()));
            Err(Problem::error(named_at, cause, format!("choose one, like `{{table: FILE, sheet: 1}}`; {names}")))
        }
    }
}

/// A name counts before a number, since a sheet may be called `2024`.
fn find_sheet(sheets: &[Sheet], wanted: &At<Text>) -> Result<Sheet, Problem> {
    if sheets.is_empty() {
        let cause = "`sheet` applies only to a workbook, but this file is text";
        return Err(Problem::error(wanted.place, cause, "remove it"));
    }
    let name = wanted.0.trim();
    let by_name = sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == name.to_lowercase());
    let by_number = || sheets.get(name.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).cloned().ok_or_else(|| {
        let hint = choices(name, sheets.iter().map(|sheet| sheet.name.as_str()));
        Problem::error(wanted.place, format!("the workbook has no sheet {}", quoted(name)), hint)
    })
}
