//! Data files as a scenario names them: how they are opened, and the table in a file or in one of its sheets.

use std::path::Path;
use std::sync::Arc;

use super::super::files::ColumnNotes;
use super::super::syntax::{At, Reader, Text, TextPlace, keys, keywords};
use super::super::{Files, Problem, Source, Span, choices};
use crate::data::table::{self, Decimal, Table};
use crate::data::unit::Unit;
use crate::data::workbook::{self, Sheet};
use crate::data::{Fault, quoted};

keywords! {
    pub enum DecimalMark {
        /// `1,500` is 1500.
        Point = "point",
        /// `1,500` is 1.5.
        Comma = "comma",
    }
}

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
        let stray =
            ["columns", "units", "decimal", "sheet"].into_iter().find_map(|key| Some((key, self.places.find(key)?)));
        reader.accept(stray.map_or(Ok(()), |(key, place)| {
            Err(Problem::error(place, format!("`{key}` applies only to a table in a file"), "remove it"))
        }))
    }

    pub fn cache_key(&self) -> String {
        let columns: Vec<_> = self.columns.iter().flatten().map(|column| &column.0).collect();
        let units: Vec<_> = self.units.iter().flatten().map(|unit| &unit.symbol).collect();
        let sheet = self.sheet.as_ref().map(|sheet| &sheet.0);
        format!("{columns:?}{units:?}{:?}{sheet:?}", self.decimal)
    }
}

/// Opens the files for one purpose and remembers which they were.
pub struct Opener<'a> {
    pub files: &'a Files,
    /// Where the scenario names the file.
    pub named_at: TextPlace,
    pub warnings: Vec<Problem>,
    opened: Vec<Span>,
}

impl Opener<'_> {
    pub fn open(&mut self, written: &str) -> Result<Arc<Source>, Problem> {
        self.open_by(written, Files::open)
    }

    fn open_by(
        &mut self,
        written: &str,
        open: impl FnOnce(&Files, &Path, String, u64) -> Result<Arc<Source>, Fault>,
    ) -> Result<Arc<Source>, Problem> {
        let (path, name) = self.files.resolve(self.named_at.span, written);
        let unreadable =
            |fault: Fault| Problem::error(self.named_at, format!("{}: {}", quoted(written), fault.cause), fault.hint);
        let source = open(self.files, &path, name, table::MOST_BYTES).map_err(unreadable)?;
        self.opened.push(source.span);
        Ok(source)
    }

    /// A fault of `source` as a problem that points into it.
    pub fn problem(&self, source: &Source, fault: Fault) -> Problem {
        problem_in(source, None, self.named_at, fault)
    }
}

/// What `load` makes of the file that the scenario calls `written`. It is made once, however often it is read.
pub fn load_once<T: Clone + Send + Sync + 'static>(
    reader: &mut Reader,
    written: &At<Text>,
    variant: &str,
    load: impl FnOnce(&mut Opener) -> Result<T, Problem>,
) -> Option<T> {
    let loaded = reader.files.once(format!("{:?}{}{variant}", written.place, written.0), || {
        let mut opener =
            Opener { files: reader.files, named_at: written.place, warnings: Vec::new(), opened: Vec::new() };
        (load(&mut opener), opener.warnings, opener.opened)
    });
    reader.problems.extend_from_slice(&loaded.1);
    reader.trace.files.extend(&loaded.2);
    reader.accept(loaded.0.clone())
}

/// A table, with the file and the sheet that it is from.
pub struct TableFile {
    pub table: Table,
    /// Where the scenario names the file.
    pub named_at: TextPlace,
    source: Arc<Source>,
    sheet: Option<Sheet>,
    notes: ColumnNotes,
}

impl TableFile {
    pub fn open(opener: &mut Opener, written: &str, options: &TableOptions) -> Result<Self, Problem> {
        let source = opener.open_by(written, Files::open_table)?;
        let named_at = opener.named_at;
        let sheet = choose_sheet(&source.text, options.sheet.as_ref(), named_at)?;
        let decimal = options.decimal.map(|mark| match mark {
            DecimalMark::Point => Decimal::Point,
            DecimalMark::Comma => Decimal::Comma,
        });
        let parsed = match &sheet {
            Some(sheet) => Table::parse_sheet(&source.text[sheet.rows.clone()], decimal),
            None => Table::parse(&source.text, decimal),
        };
        let table = parsed.map_err(|fault| problem_in(&source, sheet.as_ref(), named_at, fault))?;
        Ok(Self { table, named_at, source, sheet, notes: opener.files.notes.clone() })
    }

    /// The text in which the table's places lie.
    pub fn text(&self) -> &str {
        self.sheet.as_ref().map_or(&self.source.text, |sheet| &self.source.text[sheet.rows.clone()])
    }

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

    pub fn problem(&self, fault: Fault) -> Problem {
        problem_in(&self.source, self.sheet.as_ref(), self.named_at, fault)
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

fn problem_in(source: &Source, sheet: Option<&Sheet>, named_at: TextPlace, fault: Fault) -> Problem {
    let offset = sheet.map_or(0, |sheet| sheet.rows.start);
    let bytes = fault.place.as_ref().map_or(offset..offset, |place| offset + place.start..offset + place.end);
    let cause = match (sheet, fault.place) {
        (Some(sheet), Some(_)) => {
            let cell = workbook::cell_after(&source.text[offset..bytes.start]);
            format!("sheet {}, cell {cell}: {}", quoted(&sheet.name), fault.cause)
        }
        (Some(sheet), None) => format!("sheet {}: {}", quoted(&sheet.name), fault.cause),
        (None, _) => fault.cause,
    };
    Problem::error(TextPlace { span: source.span.moved(bytes), used_at: Some(named_at.span) }, cause, fault.hint)
}

/// The sheet that is `wanted`, or else the only one with a table. `None` for a text file.
fn choose_sheet(text: &str, wanted: Option<&At<Text>>, named_at: TextPlace) -> Result<Option<Sheet>, Problem> {
    let sheets = workbook::sheets(text);
    if let Some(wanted) = wanted {
        return find_sheet(&sheets, wanted).map(Some);
    }
    let with_table: Vec<&Sheet> = sheets.iter().filter(|sheet| Table::is_in_sheet(&text[sheet.rows.clone()])).collect();
    match with_table[..] {
        // Parsing a sheet without a table tells what it lacks.
        [] => Ok(sheets.iter().find(|sheet| sheet.rows.len() > 1).or(sheets.first()).cloned()),
        [only] => Ok(Some(only.clone())),
        [..] => {
            let cause = format!("{} sheets of the workbook hold a table", with_table.len());
            let names = choices("", with_table.iter().map(|sheet| sheet.name.as_str()));
            Err(Problem::error(named_at, cause, format!("choose one, like `{{table: FILE, sheet: 1}}`; {names}")))
        }
    }
}

/// A name counts before a number, since a sheet may be called `2024`.
fn find_sheet(sheets: &[Sheet], wanted: &At<Text>) -> Result<Sheet, Problem> {
    if sheets.is_empty() {
        return Err(Problem::error(
            wanted.place,
            "`sheet` applies only to a workbook, but this file is text",
            "remove it",
        ));
    }
    let name = wanted.0.trim();
    let by_name = sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == name.to_lowercase());
    let by_number = || sheets.get(name.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).cloned().ok_or_else(|| {
        let hint = choices(name, sheets.iter().map(|sheet| sheet.name.as_str()));
        Problem::error(wanted.place, format!("the workbook has no sheet {}", quoted(name)), hint)
    })
}
