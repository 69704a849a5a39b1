//! Where a table's numbers are kept.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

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
