//! Tables of numbers, as spreadsheets, instruments and scripts write them.

mod cell;
mod column;
mod header;
mod heading;
mod layout;
pub mod meaning;
mod preamble;
mod records;
mod sample_clock;
#[cfg(test)]
mod tests;

use std::ops::{ControlFlow, Range};

use super::notation::count;
use super::quantity::{LARGEST, starts_as_number};
use super::unit::{Dimension, Unit};
use super::{Fault, place_in};
use column::BadCell;
use layout::{SETTING_COLUMNS, TableArrangement, TableLayout, TableOrigin};
use records::Separator;
use sample_clock::{SampleClock, columns_beside_clock};

pub use cell::Decimal;
pub use column::DataColumn;

/// The largest data file.
pub const MOST_BYTES: u64 = 128 << 20;

const MOST_CELLS: usize = 32_000_000;
const MOST_COLUMNS: usize = 200_000;

/// Lines of settings, above or beside the numbers, in which units are looked for.
const MOST_SETTINGS: usize = 500;

/// Columns of numbers. A bad cell is a fault only of its column, so a column of remarks does no harm.
pub struct DataTable {
    pub columns: Vec<DataColumn>,
    /// Given if the file states when its samples were taken, instead of listing their times.
    pub sampling: Option<Sampling>,
    /// Where each line of numbers starts in the text.
    line_starts: Vec<u32>,
    rows: usize,
    layout: TableLayout,
    origin: TableOrigin,
    decimal: Decimal,
}

/// A column of times that was worked out from an oscilloscope's settings.
#[derive(Clone, Copy)]
pub struct Sampling {
    pub column: usize,
    /// Whether it follows the file's own columns, rather than taking the place of one that counts the samples.
    pub is_added: bool,
    pub interval: f64,
}

impl DataTable {
    /// Reads `text`. The `decimal` mark is found from the numbers unless it is given.
    pub fn parse(text: &str, decimal: Option<Decimal>) -> Result<Self, Fault> {
        let clock = SampleClock::find(text);
        let layout = TableLayout::find(text, TableOrigin::Text, clock.as_ref())?;
        let decimal = decimal.unwrap_or_else(|| cell::find_decimal(text, layout.body, layout.separator));
        Self::read(text, layout, clock, TableOrigin::Text, decimal)
    }

    /// Reads the text of a workbook's sheet. The `decimal` mark is that of numbers which were typed as text.
    pub fn parse_sheet(text: &str, decimal: Option<Decimal>) -> Result<Self, Fault> {
        let clock = SampleClock::find(text);
        let layout = TableLayout::find(text, TableOrigin::Sheet, clock.as_ref())?;
        let decimal = decimal.unwrap_or_else(|| cell::find_typed_decimal(&text[layout.body..]));
        Self::read(text, layout, clock, TableOrigin::Sheet, decimal)
    }

    /// Whether a sheet has rows of numbers, sound or not.
    pub fn is_in_sheet(text: &str) -> bool {
        TableLayout::find(text, TableOrigin::Sheet, SampleClock::find(text).as_ref()).is_ok()
    }

    fn read(
        text: &str,
        layout: TableLayout,
        clock: Option<SampleClock>,
        origin: TableOrigin,
        decimal: Decimal,
    ) -> Result<Self, Fault> {
        let mut settings: Vec<&str> = records::lines(&text[..layout.body]).collect();
        let clocked_columns = clock.as_ref().and_then(|_| columns_beside_clock(text, &settings, layout.separator));
        let columns = match layout.arrangement {
            _ if clocked_columns.is_some() => clocked_columns.unwrap_or_default(),
            TableArrangement::Columns => header::find(text, &settings, layout.separator, layout.width)?,
            TableArrangement::BesideSettings | TableArrangement::Transposed { .. } => Vec::new(),
        };
        let mut table = Self { columns, sampling: None, line_starts: Vec::new(), rows: 0, layout, origin, decimal };
        table.read_lines(text)?;
        if let Some(clock) = clock.filter(|_| table.layout.arrangement == TableArrangement::Columns) {
            let own_columns = table.columns.len();
            let sampling = |column| Sampling { column, is_added: column == own_columns, interval: clock.interval };
            table.sampling = clock.add_times(&mut table.columns, table.rows).map(sampling);
            if let Some(doubt) = clock.doubt.filter(|_| table.sampling.is_some()) {
                return Err(doubt);
            }
        }
        settings.drain(..settings.len().saturating_sub(MOST_SETTINGS));
        match table.layout.arrangement {
            TableArrangement::Columns => {}
            TableArrangement::BesideSettings => table.finish_scope_trace(text),
            TableArrangement::Transposed { heading_cell } => table.apply_unit_of_corner(text, heading_cell),
        }
        preamble::apply_units(text, &settings, &mut table.columns);
        Ok(table)
    }

    fn read_lines(&mut self, text: &str) -> Result<(), Fault> {
        let mut has_ended = false;
        let TableLayout { separator, body, arrangement, .. } = self.layout;
        let outcome = separator.each_record(text, body, |start, cells| {
            let read = if has_ended {
                check_after_end(cells)
            } else if preamble::closes_data(cells) {
                has_ended = true;
                Ok(())
            } else if let TableArrangement::Transposed { heading_cell } = arrangement {
                self.add_column(start, cells.get(heading_cell..).unwrap_or(&[]))
            } else {
                self.add_row(start, cells)
            };
            match read {
                Ok(()) => ControlFlow::Continue(()),
                Err(fault) => ControlFlow::Break(fault.at_slice(text, records::first_line(&text[start..]))),
            }
        });
        match outcome {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(fault) => Err(fault),
        }
    }

    fn add_row(&mut self, start: usize, cells: &[&str]) -> Result<(), Fault> {
        if self.rows == 0 && self.columns.is_empty() {
            check_size(1, cells.len())?;
            self.columns.resize_with(cells.len(), || DataColumn::new("", None, start..start));
        }
        check_size(self.rows + 1, self.columns.len())?;
        // Between spaces an empty cell cannot be seen, so a short row would shift its cells to other columns.
        let is_short = cells.len() < self.columns.len() && self.layout.separator == Separator::Spaces;
        // In a sheet no stray separator can shift a cell, so what stands to the right of the table is a remark.
        let is_long = cells.len() > self.columns.len()
            && (self.origin == TableOrigin::Text
                || cells[self.columns.len()..].iter().any(|cell| cell::is_number(cell)));
        if is_short || is_long {
            let cause = format!("this row has {} cells, but the table has {} columns", cells.len(), self.columns.len());
            let hint = "start a remark with `#`; with decimal commas, set cells apart by `;` or tabs";
            return Err(Fault::new(cause, hint));
        }
        for index in 0..self.columns.len() {
            let text = cells.get(index).copied().unwrap_or("");
            let decimal = self.decimal_of(text);
            self.columns[index].push(self.rows, text, decimal);
        }
        self.line_starts.push(start as u32);
        self.rows += 1;
        Ok(())
    }

    /// Adds a line of a transposed table, whose first cell is its heading.
    fn add_column(&mut self, start: usize, cells: &[&str]) -> Result<(), Fault> {
        let (heading, cells) = cells.split_first().unwrap_or((&"", &[]));
        let (mut name, unit) = heading::name_and_unit(heading);
        if self.columns.is_empty() {
            self.rows = cells.len();
            name = "frequency";
        }
        check_size(self.rows, self.columns.len() + 1)?;
        if cells.len() > self.rows {
            let cause = format!("this row has {} values, but the table has {} frequencies", cells.len(), self.rows);
            return Err(Fault::new(cause, "give each column its frequency"));
        }
        let mut column = DataColumn::new(name, unit, start..start);
        for row in 0..self.rows {
            let text = cells.get(row).copied().unwrap_or("");
            column.push(row, text, self.decimal_of(text));
        }
        if self.columns.is_empty() && column.carries_units() {
            // The corner may give the unit of the positions or of the values, which says nothing of this line.
            column.set_unit(Dimension::Frequency.symbol().into(), start..start);
        }
        self.columns.push(column);
        self.line_starts.push(start as u32);
        Ok(())
    }

    /// The decimal mark of one cell, which in a sheet may differ from the table's.
    fn decimal_of(&self, cell: &str) -> Decimal {
        let is_stored =
            self.origin == TableOrigin::Sheet && self.decimal != Decimal::Point && cell::is_stored_number(cell);
        if is_stored { Decimal::Point } else { self.decimal }
    }

    /// Takes the settings beside an oscilloscope's trace out of the data. The axis is time unless they say otherwise.
    fn finish_scope_trace(&mut self, text: &str) {
        let mut settings = Vec::new();
        for row in 0..self.rows.min(MOST_SETTINGS) {
            let name = self.place(text, row, 0);
            let value = self.place(text, row, 1);
            settings.extend(text.get(name.start..value.end));
        }
        for column in self.columns.iter_mut().take(SETTING_COLUMNS) {
            column.is_numeric = false;
        }
        preamble::apply_units(text, &settings, &mut self.columns);
        if let Some(axis) = self.columns.get_mut(SETTING_COLUMNS).filter(|axis| axis.own_unit().is_none()) {
            axis.set_unit(Dimension::Time.symbol().into(), axis.place.clone());
        }
    }

    /// The corner of a transposed table, like `U (mV)`, may give the unit of all its values.
    fn apply_unit_of_corner(&mut self, text: &str, heading_cell: usize) {
        let top = self.layout.separator.cells(records::first_line(&text[self.layout.body..]));
        let Some(corner) = top.get(heading_cell) else { return };
        let (_, Some(unit)) = heading::name_and_unit(corner) else { return };
        if !Unit::parse(unit).is_ok_and(|unit| unit.dimension.is_signal()) {
            return;
        }
        for column in self.columns.iter_mut().filter(|column| column.own_unit().is_none()) {
            column.set_unit(unit.to_owned(), column.place.clone());
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Whether the columns are the file's rows.
    pub fn is_transposed(&self) -> bool {
        matches!(self.layout.arrangement, TableArrangement::Transposed { .. })
    }

    /// Where a cell stands in `text`.
    pub fn place(&self, text: &str, row: usize, column: usize) -> Range<usize> {
        let (line, cell) = match self.layout.arrangement {
            TableArrangement::Transposed { heading_cell } => (column, heading_cell + 1 + row),
            TableArrangement::Columns | TableArrangement::BesideSettings => (row, column),
        };
        let line = records::first_line(&text[self.line_starts[line] as usize..]);
        let cells = self.layout.separator.all_cells(line);
        let end_of_line = &line[line.len()..];
        place_in(text, cells.get(cell).copied().unwrap_or(end_of_line)).unwrap_or(0..0)
    }

    /// A cell as it is written.
    pub fn cell<'a>(&self, text: &'a str, row: usize, column: usize) -> &'a str {
        records::unquoted(&text[self.place(text, row, column)])
    }

    /// A column's numbers, converted from `unit` by [`Unit::value_of`]. Complex ones give their magnitudes.
    pub fn values(&self, text: &str, index: usize, unit: &Unit) -> Result<Vec<f64>, Fault> {
        let column = &self.columns[index];
        if let Some(BadCell { row, fault }) = &column.first_bad_cell {
            let place = self.place(text, *row, index);
            let is_heading_again = !column.name.is_empty() && self.cell(text, *row, index).starts_with(&column.name);
            let fault = if is_heading_again { second_sweep() } else { fault.clone() };
            return Err(fault.at(place));
        }
        let values = column.values(unit);
        if let Some(row) = values.iter().position(|value| value.abs() > LARGEST) {
            let place = self.place(text, row, index);
            return Err(Fault::new("this value is out of range", "check the column's unit").at(place));
        }
        Ok(values)
    }
}

fn second_sweep() -> Fault {
    Fault::new("the heading occurs again, so the file holds more than one sweep", "keep one sweep in a file")
}

/// Settings may follow the numbers, but no more numbers.
fn check_after_end(cells: &[&str]) -> Result<(), Fault> {
    if cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| starts_as_number(cell)) {
        let cause = "more numbers follow the END of the table or of its first trace, so it holds more than one sweep";
        return Err(Fault::new(cause, "keep one sweep in a file"));
    }
    Ok(())
}

fn check_size(rows: usize, columns: usize) -> Result<(), Fault> {
    if columns > MOST_COLUMNS || rows * columns > MOST_CELLS {
        let cause = format!(
            "the table has more than {} cells or {} columns",
            count(MOST_CELLS as u64),
            count(MOST_COLUMNS as u64)
        );
        return Err(Fault::new(cause, "split it, or keep fewer points"));
    }
    Ok(())
}
