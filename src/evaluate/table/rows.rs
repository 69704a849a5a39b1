//! A table and where its numbers are kept. It is read row by row or in blocks.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::column::{Column, Role};
use crate::grid::Grid;

/// Values that are read and worked on together.
const BLOCK_VALUES: usize = 1 << 16;

#[derive(Clone)]
pub struct Table {
    /// Also the stem of its files.
    pub name: String,
    pub grid: Grid,
    pub columns: Vec<Column>,
    pub values: Arc<ValueStore>,
}

impl Table {
    pub fn in_memory(name: String, grid: Grid, columns: Vec<Column>, values: Vec<f64>) -> Self {
        Self { name, grid, columns, values: Arc::new(ValueStore::Memory(values)) }
    }

    /// The rows, in blocks of a size that suits a thread.
    pub fn blocks(&self) -> Vec<Range<usize>> {
        self.blocks_of(0..self.grid.rows())
    }

    /// Some of the rows, in blocks of a size that suits a thread.
    fn blocks_of(&self, rows: Range<usize>) -> Vec<Range<usize>> {
        let size = (BLOCK_VALUES / (self.columns.len() + self.grid.axes.len())).max(1);
        rows.clone().step_by(size).map(|start| start..rows.end.min(start + size)).collect()
    }

    pub fn read(&self, rows: Range<usize>) -> io::Result<Cow<'_, [f64]>> {
        self.values.read(rows.start * self.columns.len()..rows.end * self.columns.len())
    }

    /// Calls `visit` with each of the `rows`: its number, its index on every axis, and its values.
    pub fn scan_block(&self, rows: Range<usize>, mut visit: impl FnMut(usize, &[usize], &[f64])) -> io::Result<()> {
        let mut indices = self.grid.indices(rows.start);
        for (row, values) in rows.clone().zip(self.read(rows)?.chunks(self.columns.len())) {
            visit(row, &indices, values);
            self.grid.advance(&mut indices);
        }
        Ok(())
    }

    /// Visits any number of `rows` as [`Self::scan_block`] does, with only one block in memory at a time.
    pub fn scan_rows(&self, rows: Range<usize>, mut visit: impl FnMut(usize, &[usize], &[f64])) -> io::Result<()> {
        self.blocks_of(rows).into_iter().try_for_each(|block| self.scan_block(block, &mut visit))
    }

    /// Visits every row as [`Self::scan_block`] does.
    pub fn scan(&self, visit: impl FnMut(usize, &[usize], &[f64])) -> io::Result<()> {
        self.scan_rows(0..self.grid.rows(), visit)
    }

    /// The highest value of a column, and the first row that has it.
    pub fn highest_in(&self, column: usize) -> io::Result<(f64, usize)> {
        let mut highest = (f64::NEG_INFINITY, 0);
        self.scan(|row, _, values| {
            if values[column] > highest.0 {
                highest = (values[column], row);
            }
        })?;
        Ok(highest)
    }

    /// The indices of the columns that have this role.
    pub fn columns_in(&self, role: &Role) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == *role)
    }

    /// Where a row lies, for people: `291 MHz, length = 50 cm`. Empty if the table has no axes.
    pub fn describe(&self, row: usize) -> io::Result<String> {
        self.describe_from(0, row)
    }

    /// A row's place for people, without the axes before `first_axis`.
    pub fn describe_from(&self, first_axis: usize, row: usize) -> io::Result<String> {
        let mut parts = self.grid.describe_from(first_axis, row);
        for index in self.columns_in(&Role::Coordinate) {
            let column = &self.columns[index];
            let value = self.read(row..row + 1)?[index];
            parts.push(format!("{} = {}", column.name, column.describe(value)));
        }
        Ok(parts.join(", "))
    }
}

/// Numbers row by row: in memory, or in a nameless file that goes away with the process.
pub enum ValueStore {
    Memory(Vec<f64>),
    Disk(Mutex<File>),
}

impl ValueStore {
    pub fn read(&self, range: Range<usize>) -> io::Result<Cow<'_, [f64]>> {
        let mut file = match self {
            Self::Memory(values) => return Ok(Cow::Borrowed(&values[range])),
            Self::Disk(file) => file.lock().unwrap_or_else(PoisonError::into_inner),
        };
        let mut bytes = vec![[0; 8]; range.len()];
        file.seek(SeekFrom::Start(8 * range.start as u64))?;
        file.read_exact(bytes.as_flattened_mut())?;
        Ok(bytes.into_iter().map(f64::from_le_bytes).collect())
    }
}

/// Collects values in order.
pub struct Recorder(ValueStore);

impl Recorder {
    /// For `count` values, which go to a file if there is a `folder` for it.
    pub fn new(count: usize, folder: Option<&Path>) -> io::Result<Self> {
        let Some(folder) = folder else { return Ok(Self(ValueStore::Memory(Vec::with_capacity(count)))) };
        std::fs::create_dir_all(folder)?;
        Ok(Self(ValueStore::Disk(Mutex::new(tempfile::tempfile_in(folder)?))))
    }

    pub fn push(&mut self, more: &[f64]) -> io::Result<()> {
        match &mut self.0 {
            ValueStore::Memory(values) => values.extend_from_slice(more),
            ValueStore::Disk(file) => {
                let bytes: Vec<[u8; 8]> = more.iter().map(|value| value.to_le_bytes()).collect();
                file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(bytes.as_flattened())?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Arc<ValueStore> {
        Arc::new(self.0)
    }
}
