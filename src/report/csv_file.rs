//! A table as CSV. The cells are formatted here rather than by the `csv` crate, so that all threads can share the work.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use crate::data::notation::push_number;
use crate::data::text::printable;
use crate::evaluate::{Role, Scale, Table};
use crate::grid::{Axis, Cells, Member};

/// An axis of up to so many values is formatted once, instead of in every row.
const MOST_PREFORMATTED: usize = 1 << 16;

/// So many blocks of rows are formatted in parallel while the ones before them are written.
const BLOCKS_AT_ONCE: usize = 8;

const TYPICAL_CELL_BYTES: usize = 16;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// A column of the file.
pub struct CsvColumn<'a> {
    pub name: &'a str,
    pub unit: &'a str,
    /// `None` for the column of an axis.
    pub scale: Option<Scale>,
}

/// The columns of the file: first those of the axes, then those of the values.
pub fn columns(table: &Table) -> Vec<CsvColumn<'_>> {
    let mut columns = Vec::new();
    for member in table.grid.members() {
        columns.push(CsvColumn { name: &member.name, unit: member.dimension.symbol(), scale: None });
    }
    for column in &table.columns {
        let unit = match &column.role {
            Role::Internal | Role::Aid(_) => continue,
            Role::Choice(member) => member.dimension.symbol(),
            _ => column.unit.as_str(),
        };
        columns.push(CsvColumn { name: &column.name, unit, scale: Some(column.scale) });
    }
    columns
}

/// `name [unit]`, or `name`.
pub fn heading(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} [{unit}]") }
}

pub fn write(table: &Table, file: &mut (impl Write + Send)) -> io::Result<()> {
    let axes: Vec<AxisCells> = table.grid.axes.iter().map(AxisCells::new).collect();
    let mut unwritten = vec![header_line(table)];
    for blocks in table.blocks().chunks(BLOCKS_AT_ONCE) {
        let write_previous = || write_texts(file, &unwritten);
        let format_next = || format_blocks(table, &axes, blocks);
        let (written, formatted) = rayon::join(write_previous, format_next);
        written?;
        unwritten = formatted?;
    }
    write_texts(file, &unwritten)
}

fn write_texts(file: &mut impl Write, texts: &[Vec<u8>]) -> io::Result<()> {
    for text in texts {
        file.write_all(text)?;
    }
    Ok(())
}

fn header_line(table: &Table) -> Vec<u8> {
    let mut line = Vec::new();
    for column in columns(table) {
        push_text(&mut line, &heading(column.name, column.unit));
        line.push(b',');
    }
    end_line(&mut line);
    line
}

fn format_blocks(table: &Table, axes: &[AxisCells], blocks: &[Range<usize>]) -> io::Result<Vec<Vec<u8>>> {
    blocks.par_iter().map(|rows| format_rows(table, axes, rows.clone())).collect()
}

fn format_rows(table: &Table, axes: &[AxisCells], rows: Range<usize>) -> io::Result<Vec<u8>> {
    let cells = rows.len() * (axes.len() + table.columns.len());
    let mut text = Vec::with_capacity(cells * TYPICAL_CELL_BYTES);
    table.scan_block(rows, |_, indices, values| {
        for (axis, &index) in axes.iter().zip(indices) {
            axis.push(&mut text, index);
        }
        for (column, &value) in table.columns.iter().zip(values) {
            match &column.role {
                Role::Internal | Role::Aid(_) => continue,
                Role::Choice(member) => push_member(&mut text, member, value as usize),
                _ => push_number(&mut text, value),
            }
            text.push(b',');
        }
        end_line(&mut text);
    })?;
    Ok(text)
}

/// The cells that an axis adds to a row, each followed by a comma.
struct AxisCells<'a> {
    axis: &'a Axis,
    /// The text for each value of the axis. It is empty for a very long axis.
    preformatted: Vec<Vec<u8>>,
}

impl<'a> AxisCells<'a> {
    fn new(axis: &'a Axis) -> Self {
        let mut preformatted = Vec::new();
        if axis.len <= MOST_PREFORMATTED {
            for index in 0..axis.len {
                let mut cells = Vec::new();
                push_axis(&mut cells, axis, index);
                preformatted.push(cells);
            }
        }
        Self { axis, preformatted }
    }

    fn push(&self, line: &mut Vec<u8>, index: usize) {
        match self.preformatted.get(index) {
            Some(cells) => line.extend_from_slice(cells),
            None => push_axis(line, self.axis, index),
        }
    }
}

fn push_axis(line: &mut Vec<u8>, axis: &Axis, index: usize) {
    for member in &axis.members {
        push_member(line, member, index);
        line.push(b',');
    }
}

fn push_member(line: &mut Vec<u8>, member: &Member, index: usize) {
    match &member.cells {
        Cells::Words(words) => push_text(line, &words[index]),
        _ => push_number(line, member.number(index)),
    }
}

/// Adds a user's text as a cell that no spreadsheet takes for a formula. One that reads as a number is quoted, which
/// tells the Python module that it is none.
fn push_text(line: &mut Vec<u8>, text: &str) {
    let mut text = printable(text);
    if text.trim_start().starts_with(FORMULA_STARTS) {
        text.insert(0, '\'');
    }
    if text.contains([',', ';', '"']) || text.parse::<f64>().is_ok() {
        text = format!("\"{}\"", text.replace('"', "\"\""));
    }
    line.extend_from_slice(text.as_bytes());
}

/// Replaces the comma after the last cell by a line end.
fn end_line(line: &mut Vec<u8>) {
    line.pop();
    line.push(b'\n');
}
