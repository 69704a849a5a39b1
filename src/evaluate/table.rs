//! What every output yields: axes, and columns of values with units.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Column, Role};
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
    /// For `count` values, which go to a file in `folder` if they are many.
    pub fn new(count: usize, most_in_memory: usize, folder: &Path) -> io::Result<Self> {
        if count <= most_in_memory {
            return Ok(Self(ValueStore::Memory(Vec::with_capacity(count))));
        }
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

impl Table {
    pub fn in_memory(name: String, grid: Grid, columns: Vec<Column>, values: Vec<f64>) -> Self {
        Self { name, grid, columns, values: Arc::new(ValueStore::Memory(values)) }
    }

    /// The rows, in blocks of a size that suits a thread.
    pub fn blocks(&self) -> Vec<Range<usize>> {
        self.blocks_of(0..self.grid.rows())
    }

    /// The same for some of the rows.
    pub fn blocks_of(&self, rows: Range<usize>) -> Vec<Range<usize>> {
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

    /// The same for every row.
    pub fn scan(&self, mut visit: impl FnMut(usize, &[usize], &[f64])) -> io::Result<()> {
        self.blocks().into_iter().try_for_each(|rows| self.scan_block(rows, &mut visit))
    }

    /// The indices of the columns that have this role.
    pub fn columns_in(&self, role: &Role) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == *role)
    }

    /// Where a row lies, for people: `291 MHz, length = 50 cm`. Empty if the table has no axes.
    pub fn describe(&self, row: usize) -> io::Result<String> {
        self.describe_from(0, row)
    }

    /// The same without the axes before `first_axis`.
    pub fn describe_from(&self, first_axis: usize, row: usize) -> io::Result<String> {
        let axes = self.grid.axes.iter().zip(self.grid.indices(row)).skip(first_axis);
        let mut axes: Vec<_> = axes.filter(|(axis, _)| !axis.members.is_empty()).collect();
        axes.sort_by_key(|(axis, _)| axis.name != "frequency");
        let mut parts: Vec<String> = axes.into_iter().map(|(axis, index)| axis.describe(index)).collect();
        for column in self.columns_in(&Role::Coordinate) {
            parts.push(format!(
                "{} = {}",
                self.columns[column].name,
                self.columns[column].describe(self.read(row..row + 1)?[column])
            ));
        }
        Ok(parts.join(", "))
    }
}
