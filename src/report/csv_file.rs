//! A table as CSV.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use crate::data::notation::push_number;
use crate::data::text::printable;
use crate::evaluate::{Role, Table};
use crate::grid::{Axis, Cells, Member};

/// An axis of up to so many values is formatted once.
const MOST_PREPARED: usize = 1 << 16;

/// Blocks of rows that are formatted side by side while the ones before are written.
const BLOCKS_AT_ONCE: usize = 8;

/// `name [unit]`, or `name`.
pub fn heading(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} [{unit}]") }
}

/// A user's text as a cell that no spreadsheet takes for a formula.
fn push_text(line: &mut Vec<u8>, text: &str) {
    let mut text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        text.insert(0, '\'');
    }
    let needs_quotes = text.contains([',', ';', '"']);
    line.extend_from_slice(if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }.as_bytes());
}

fn push_cell(line: &mut Vec<u8>, member: &Member, index: usize) {
    match &member.cells {
        Cells::Words(words) => push_text(line, &words[index]),
        _ => push_number(line, member.number(index)),
    }
}

fn push_axis(line: &mut Vec<u8>, axis: &Axis, index: usize) {
    for member in &axis.members {
        push_cell(line, member, index);
        line.push(b',');
    }
}

/// The name and the unit of each column of the file.
pub fn headings(table: &Table) -> impl Iterator<Item = (&str, &str)> {
    let of_values =
        table.columns.iter().filter(|column| column.role != Role::Internal).map(|column| match &column.role {
            Role::Choice(member) => (column.name.as_str(), member.dimension.symbol()),
            _ => (column.name.as_str(), column.unit.as_str()),
        });
    table.grid.members().map(|member| (member.name.as_str(), member.dimension.symbol())).chain(of_values)
}

pub fn write(table: &Table, file: &mut (impl Write + Send)) -> io::Result<()> {
    let mut header = Vec::new();
    for (name, unit) in headings(table) {
        push_text(&mut header, &heading(name, unit));
        header.push(b',');
    }
    end_line(&mut header);
    let prepare = |axis: &Axis| {
        let formatted = |index| {
            let mut cells = Vec::new();
            push_axis(&mut cells, axis, index);
            cells
        };
        (0..if axis.len <= MOST_PREPARED { axis.len } else { 0 }).map(formatted).collect()
    };
    let prepared: Vec<Vec<Vec<u8>>> = table.grid.axes.iter().map(prepare).collect();
    let mut waiting = vec![header];
    for blocks in table.blocks().chunks(BLOCKS_AT_ONCE).chain([&[][..]]) {
        let format =
            || blocks.par_iter().map(|rows| lines(table, &prepared, rows.clone())).collect::<io::Result<Vec<_>>>();
        let (written, next) = rayon::join(|| waiting.iter().try_for_each(|text| file.write_all(text)), format);
        waiting = written.and(next)?;
    }
    Ok(())
}

fn end_line(line: &mut Vec<u8>) {
    line.pop();
    line.push(b'\n');
}

fn lines(table: &Table, prepared: &[Vec<Vec<u8>>], rows: Range<usize>) -> io::Result<Vec<u8>> {
    let mut text = Vec::with_capacity(rows.len() * 16 * (table.columns.len() + prepared.len()));
    table.scan_block(rows, |_, indices, values| {
        for ((axis, prepared), &index) in table.grid.axes.iter().zip(prepared).zip(indices) {
            match prepared.get(index) {
                Some(cells) => text.extend_from_slice(cells),
                None => push_axis(&mut text, axis, index),
            }
        }
        for (column, &value) in table.columns.iter().zip(values) {
            match &column.role {
                Role::Internal => continue,
                Role::Choice(member) => push_cell(&mut text, member, value as usize),
                _ => push_number(&mut text, value),
            }
            text.push(b',');
        }
        end_line(&mut text);
    })?;
    Ok(text)
}
