//! A table as it is read back from its CSV file.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use crate::data::notation::{counted, engineering};
use crate::data::text::printable;
use crate::evaluate::Failure;
use crate::report::manifest::{ColumnEntry, TableEntry};

/// The bits of 2¹⁰²³. With any mantissa they give a finite number beyond all results.
const WORD_EXPONENT_BITS: u64 = 0x7FE << 52;

/// A CSV file, column by column.
///
/// A cell with a word is held as a huge number made from the word's hash, so that all cells compare as numbers.
pub struct StoredTable<'a> {
    pub entry: &'a TableEntry,
    columns: Vec<Vec<f64>>,
    /// Each word, by the bits of the number that stands for it.
    words: HashMap<u64, String>,
}

/// A row with a hash of its axes' values. These sort by the hash first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HashedRow {
    pub hash: u64,
    pub row: usize,
}

impl<'a> StoredTable<'a> {
    pub fn read(folder: &Path, entry: &'a TableEntry) -> Result<Self, Failure> {
        let path = folder.join(&entry.file);
        let unreadable = |error: csv::Error| Failure::damaged_file(&path, &printable(&error.to_string()));
        let mut reader = csv::Reader::from_path(&path).map_err(unreadable)?;

        let mut columns = vec![Vec::new(); entry.columns.len()];
        let mut words = HashMap::new();
        let mut record = csv::StringRecord::new();
        while reader.read_record(&mut record).map_err(unreadable)? {
            for (column, cell) in columns.iter_mut().zip(&record) {
                column.push(cell_value(cell, &mut words));
            }
        }

        if columns.is_empty() || columns.iter().any(|column| column.len() != entry.rows) {
            let rows = counted(entry.rows, "row");
            let cause = format!("it does not have the {rows} and the columns that results.json lists");
            return Err(Failure::damaged_file(&path, &cause));
        }
        Ok(Self { entry, columns, words })
    }

    /// The values of the column that has the name and the unit of `wanted`, which may be of the other revision.
    pub fn values(&self, wanted: &ColumnEntry) -> Option<&[f64]> {
        let is_wanted = |column: &ColumnEntry| column.name == wanted.name && column.unit == wanted.unit;
        let index = self.entry.columns.iter().position(is_wanted)?;
        Some(&self.columns[index])
    }

    pub fn has(&self, column: &ColumnEntry) -> bool {
        self.values(column).is_some()
    }

    pub fn axes(&self) -> Vec<&'a ColumnEntry> {
        self.entry.columns.iter().filter(|column| column.is_axis()).collect()
    }

    pub fn is_word(&self, value: f64) -> bool {
        self.words.contains_key(&value.to_bits())
    }

    /// All rows, sorted by the hash of their values on the `axes`.
    pub fn hashed_rows(&self, axes: &[&ColumnEntry]) -> Vec<HashedRow> {
        let columns: Vec<&[f64]> = axes.iter().filter_map(|axis| self.values(axis)).collect();
        let mut rows = Vec::with_capacity(self.entry.rows);
        for row in 0..self.entry.rows {
            let mut hash = 0;
            for column in &columns {
                hash = hash_of((hash, column[row].to_bits()));
            }
            rows.push(HashedRow { hash, row });
        }
        rows.sort_unstable();
        rows
    }

    /// Such as "2.31 V", or the word that `value` stands for.
    pub fn describe_value(&self, column: &ColumnEntry, value: f64) -> String {
        if let Some(word) = self.words.get(&value.to_bits()) {
            return word.clone();
        }
        let digits = if column.unit == "Hz" { 6 } else { 4 };
        engineering(value, &column.unit, digits)
    }

    /// Such as "frequency = 291 MHz, length = 50 cm".
    pub fn describe_row(&self, axes: &[&ColumnEntry], row: usize) -> String {
        let mut parts = Vec::new();
        for axis in axes {
            if let Some(values) = self.values(axis) {
                parts.push(format!("{} = {}", axis.name, self.describe_value(axis, values[row])));
            }
        }
        parts.join(", ")
    }
}

/// The number in a cell, or the number that stands for its word, which is added to `words`.
fn cell_value(cell: &str, words: &mut HashMap<u64, String>) -> f64 {
    if let Ok(number) = cell.parse::<f64>()
        && !number.is_nan()
    {
        return number;
    }
    // The upper 52 bits of the hash become the mantissa.
    let bits = WORD_EXPONENT_BITS | (hash_of(cell) >> 12);
    words.entry(bits).or_insert_with(|| cell.to_owned());
    f64::from_bits(bits)
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
