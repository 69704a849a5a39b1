//! Tables of numbers, as spreadsheets, instruments and scripts write them.

mod cell;
mod header;
mod layout;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::notation::count;
use super::quantity::{LARGEST, starts_as_number};
use super::unit::{Dimension, Unit};
use super::{Fault, place_in, quoted};
pub use cell::Decimal;
use layout::{Layout, Separator};

/// The largest data file.
pub const MOST_BYTES: u64 = 128 << 20;

const MOST_CELLS: usize = 32_000_000;
const MOST_COLUMNS: usize = 200_000;

/// Columns of numbers. A bad cell is a fault only of its column, so a column of remarks does no harm.
pub struct Table {
    pub columns: Vec<Column>,
    /// Where each row starts in the text.
    starts: Vec<u32>,
    separator: Separator,
}

#[derive(Default)]
pub struct Column {
    /// The heading without its unit; empty if there is none.
    pub name: String,
    /// The unit as the heading gives it.
    pub unit: Option<String>,
    /// The heading, or else the first cell.
    pub place: Range<usize>,
    numbers: Vec<f64>,
    /// Set if the cells carry their own units; the numbers are then in the dimension's own.
    carried: Option<Dimension>,
    /// The first bad cell's row, and what is wrong with it.
    fault: Option<(usize, Fault)>,
    /// Whether any cell is a number.
    pub is_numeric: bool,
}

impl Column {
    fn push(&mut self, row: usize, text: &str, decimal: Decimal) {
        let read = cell::read(text, decimal).and_then(|(number, carried)| {
            if row > 0 && carried != self.carried {
                let cause = format!("{} is not written in the same kind of unit as the cells above", quoted(text));
                return Err(Fault::new(cause, "give the unit once, in the heading"));
            }
            self.carried = carried;
            Ok(number)
        });

        match read {
            Ok(number) => self.numbers.push(number),
            Err(fault) => (self.numbers, self.fault) = (Vec::new(), Some((row, fault))),
        }
    }

    /// The unit that the file itself gives, if any.
    pub fn own_unit(&self) -> Option<Result<Unit, Fault>> {
        let of_heading = || Some(Unit::parse(self.unit.as_ref()?).map_err(|fault| fault.at(self.place.clone())));
        self.carried.map(|dimension| Ok(dimension.into())).or_else(of_heading)
    }
}

impl Table {
    /// Reads `text`. The `decimal` mark is found from the numbers unless it is given.
    pub fn parse(text: &str, decimal: Option<Decimal>) -> Result<Self, Fault> {
        let Layout { separator, body, headings } = Layout::find(text)?;
        let decimal = decimal.unwrap_or_else(|| cell::find_decimal(text, body, separator));
        let mut table = Self { columns: headings, starts: Vec::new(), separator };
        let (mut ended, mut fault) = (false, None);
        separator.each_record(text, body, |start, cells| {
            let line = || start..text[start..].find('\n').map_or(text.len(), |length| start + length);
            if ended || matches!(cells, [word] if word.eq_ignore_ascii_case("end")) {
                let second_block = Fault::new("more follows the END of the table", "keep one block of data in a file");
                fault = ended.then(|| second_block.at(line()));
                ended = true;
            } else {
                fault = table.add_row(start, cells, decimal).err().map(|fault| fault.at(line()));
            }
            fault.is_none()
        });
        fault.map_or(Ok(table), Err)
    }

    fn add_row(&mut self, start: usize, cells: &[&str], decimal: Decimal) -> Result<(), Fault> {
        let row = self.starts.len();
        if row == 0 && self.columns.is_empty() {
            self.columns
                .resize_with(cells.len().min(MOST_COLUMNS + 1), || Column { place: start..start, ..Column::default() });
        }
        if self.columns.len() > MOST_COLUMNS || (row + 1) * self.columns.len() > MOST_CELLS {
            let cause = format!(
                "the table has more than {} cells or {} columns",
                count(MOST_CELLS as u64),
                count(MOST_COLUMNS as u64)
            );
            return Err(Fault::new(cause, "split it, or keep fewer points"));
        }
        // Between spaces an empty cell cannot be seen, so a short row would shift its cells to other columns.
        if cells.len() > self.columns.len() || (cells.len() < self.columns.len() && self.separator == Separator::Spaces)
        {
            let cause = format!("this row has {} cells, but the table has {} columns", cells.len(), self.columns.len());
            return Err(Fault::new(
                cause,
                "start a remark with `#`; with decimal commas, set cells apart by `;` or tabs",
            ));
        }
        for (index, column) in self.columns.iter_mut().enumerate() {
            let text = cells.get(index).copied().unwrap_or("");
            column.is_numeric = column.is_numeric || (starts_as_number(text) && cell::is_number(text));
            if column.fault.is_none() {
                column.push(row, text, decimal);
            }
        }
        self.starts.push(start as u32);
        Ok(())
    }

    /// Where a cell stands in `text`.
    pub fn place(&self, text: &str, row: usize, column: usize) -> Range<usize> {
        let line = text[self.starts[row] as usize..].lines().next().unwrap_or("");
        let cell = self.separator.raw_cells(line).get(column).copied().unwrap_or(&line[line.len()..]);
        place_in(text, cell).unwrap_or(0..0)
    }

    /// A column's values in their dimension's own unit, its numbers being in `unit`.
    pub fn values(&self, text: &str, index: usize, unit: &Unit) -> Result<Vec<f64>, Fault> {
        let column = &self.columns[index];
        if let Some((row, fault)) = &column.fault {
            return Err(fault.clone().at(self.place(text, *row, index)));
        }
        let unit = column.carried.map_or_else(|| unit.clone(), Unit::from);
        let values: Vec<f64> = column.numbers.iter().map(|&number| unit.value_of(number)).collect();
        match values.iter().position(|value| value.abs() > LARGEST) {
            Some(row) => {
                Err(Fault::new("this value is out of range", "check the column's unit")
                    .at(self.place(text, row, index)))
            }
            None => Ok(values),
        }
    }
}
