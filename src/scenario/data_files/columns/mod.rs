//! Takes a table's columns one after the other, and keeps account of which were taken as what.

mod choice;
pub mod row_order;
mod table_file;
mod units;
mod wanted;

use std::collections::HashMap;

use super::opener::load_once;
use crate::data::quoted;
use crate::data::table::DataColumn;
use crate::data::unit::Dimension;
use crate::scenario::syntax::{At, Reader, Text};
use crate::scenario::{Problem, Severity, choices};

pub use table_file::{TableFile, TableOptions};
pub use wanted::{FREQUENCY, WantedColumn};

/// A message or a note names no more columns than this.
pub const MOST_NAMED: usize = 6;

pub const NAME_COLUMNS: &str = "name the columns to take beside the file's name, like `columns: [1, 3]`";

/// What `load` makes of a table file, once for each `purpose`.
pub fn load_table<T: Clone + Send + Sync + 'static>(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
    purpose: &str,
    load: impl FnOnce(&mut ColumnPicker) -> Result<T, Problem>,
) -> Option<T> {
    load_once(reader, written, &format!("{purpose}{}", options.cache_key()), |opener| {
        let file = TableFile::open(opener, &written.0, options)?;
        let mut columns = ColumnPicker::new(&file, options);
        let loaded = load(&mut columns)?;
        opener.warnings.extend(columns.finish()?);
        Ok(loaded)
    })
}

/// A column that has been taken, with its values in the unit that [`Dimension::symbol`] names.
#[derive(Clone)]
pub struct ColumnValues {
    pub index: usize,
    pub values: Vec<f64>,
    pub dimension: Dimension,
}

impl ColumnValues {
    /// The values in these `rows`.
    pub fn in_order(&self, rows: &[usize]) -> Vec<f64> {
        rows.iter().map(|&row| self.values[row]).collect()
    }
}

/// How a column was used, for the note in the report.
struct TakenColumn {
    index: usize,
    /// Empty if the column has no unit, or each cell has its own.
    unit: String,
    what: String,
}

/// A table from which columns are taken one after the other.
pub struct ColumnPicker<'a> {
    pub file: &'a TableFile,
    /// What a hint proposes for `units`. A reader sets it before it takes a column, so that the example suits its table.
    pub example_units: &'static str,
    options: &'a TableOptions,
    taken: Vec<TakenColumn>,
    /// Times that the file's settings give need no entry in `columns`, nor in `units`. Each is 1 if they have none.
    unlisted_columns: usize,
    unlisted_units: usize,
    /// For each column, whether it has been taken or set aside.
    is_used: Vec<bool>,
    /// The first column of each heading in lower case, if the scenario lists columns.
    by_heading: HashMap<String, usize>,
    warnings: Vec<Problem>,
}

impl<'a> ColumnPicker<'a> {
    pub fn new(file: &'a TableFile, options: &'a TableOptions) -> Self {
        let count = file.columns().len();
        let mut by_heading = HashMap::new();
        if options.columns.is_some() {
            for index in 0..count {
                by_heading.entry(file.heading(index).to_lowercase()).or_insert(index);
            }
        }
        Self {
            file,
            example_units: "MHz, dBuV",
            options,
            taken: Vec::new(),
            unlisted_columns: 0,
            unlisted_units: 0,
            is_used: vec![false; count],
            by_heading,
            warnings: Vec::new(),
        }
    }

    pub fn column(&self, index: usize) -> &'a DataColumn {
        &self.file.columns()[index]
    }

    /// The columns of numbers that have not been taken. An unnamed one before the first taken is a row index.
    pub fn free(&self) -> Vec<usize> {
        let added = self.added_times();
        let first_taken =
            self.taken.first().map(|first| first.index).filter(|&first| Some(first) != added).unwrap_or(0);
        let is_free = |&index: &usize| {
            let column = self.column(index);
            let is_row_index = column.name.is_empty() && index < first_taken;
            column.is_numeric && !self.is_used[index] && !is_row_index && Some(index) != added
        };
        (0..self.is_used.len()).filter(is_free).collect()
    }

    /// The column of times that the file does not have, but that its settings give.
    fn added_times(&self) -> Option<usize> {
        self.file.table.sampling.filter(|sampling| sampling.is_added).map(|sampling| sampling.column)
    }

    /// How many entries of `columns` have been used.
    fn listed_so_far(&self) -> usize {
        self.taken.len() - self.unlisted_columns
    }

    pub fn is_used(&self, index: usize) -> bool {
        self.is_used[index]
    }

    /// Keeps a column from being taken.
    pub fn set_aside(&mut self, index: usize) {
        self.is_used[index] = true;
    }

    /// The columns that the scenario lists and that have not been taken.
    pub fn listed(&self) -> Result<Vec<usize>, Problem> {
        self.options
            .columns
            .iter()
            .flatten()
            .skip(self.listed_so_far())
            .map(|listed| self.find_listed(listed))
            .collect()
    }

    /// The first column that the scenario lists and that has not been taken.
    pub fn next_listed(&self) -> Result<Option<usize>, Problem> {
        let next = self.options.columns.as_ref().and_then(|listed| listed.get(self.listed_so_far()));
        next.map(|listed| self.find_listed(listed)).transpose()
    }

    /// The column that an entry of `columns` means: by its number from 1, or by its heading with or without the unit.
    fn find_listed(&self, listed: &At<Text>) -> Result<usize, Problem> {
        let count = self.file.columns().len();
        if let Ok(number) = listed.0.parse::<usize>()
            && (1..=count).contains(&number)
        {
            return Ok(number - 1);
        }
        let heading = listed.0.trim().to_lowercase();
        let without_unit = heading.rsplit_once(['[', '(']).map_or("", |(name, _)| name.trim());
        if let Some(&index) = self.by_heading.get(&heading).or(self.by_heading.get(without_unit)) {
            return Ok(index);
        }
        let headings: Vec<String> = (0..count).map(|index| self.file.heading(index)).collect();
        let hint = choices(&listed.0, headings.iter().map(String::as_str));
        Err(Problem::error(listed.place, format!("the table has no column {}", quoted(&listed.0)), hint))
    }

    /// The first few of some columns, for a message.
    pub fn names(&self, indices: &[usize], separator: &str) -> String {
        let mut names: Vec<String> = indices.iter().take(MOST_NAMED).map(|&index| self.file.described(index)).collect();
        if indices.len() > MOST_NAMED {
            names.push(format!("{} more", indices.len() - MOST_NAMED));
        }
        names.join(separator)
    }

    /// Notes that a column has been taken, for a caller that reads its cells by itself.
    pub fn mark_taken(&mut self, index: usize, unit: &str, what: &str) {
        self.is_used[index] = true;
        self.taken.push(TakenColumn { index, unit: unit.into(), what: what.into() });
    }

    /// Each hint is given once, however many columns call for it.
    pub fn warn(&mut self, problem: Problem) {
        if self.warnings.iter().all(|known| known.hint != problem.hint) {
            self.warnings.push(Problem { severity: Severity::Warning, ..problem });
        }
    }

    /// Refuses the first value that is not valid.
    pub fn require(&self, column: &ColumnValues, is_valid: impl Fn(f64) -> bool, cause: &str) -> Result<(), Problem> {
        let hint = "correct it; if the column is in dB, say so with `units`";
        match column.values.iter().position(|&value| !is_valid(value)) {
            Some(row) => Err(self.file.refuse_cell(column.index, row, cause, hint)),
            None => Ok(()),
        }
    }

    /// Notes what was taken, and gives the warnings.
    pub fn finish(mut self) -> Result<Vec<Problem>, Problem> {
        if let Some(extra) = self.options.columns.iter().flatten().nth(self.listed_so_far()) {
            return Err(Problem::error(extra.place, "this column is not needed", "remove it from `columns`"));
        }
        if let Some(extra) = self.options.units.iter().flatten().nth(self.taken.len() - self.unlisted_units) {
            let hint = "`units` has one entry for each column that is taken: remove it, or check `columns`";
            self.warnings.push(Problem::warning(extra.place, "no column is left for this unit", hint));
        }
        let runs = self.taken.chunk_by(|a, b| a.what == b.what && a.unit == b.unit);
        let uses: Vec<String> = runs.map(|run| self.describe_use(run)).collect();
        let mut note = uses.join(", ");
        let unused = self.free();
        if !unused.is_empty() {
            note += &format!("; not used: {}", self.names(&unused, ", "));
        }
        self.file.note(&note);
        Ok(self.warnings)
    }

    /// Describes a `run` of columns that were taken as the same thing, like "`P1` and `P2` (mV) as the readings".
    fn describe_use(&self, run: &[TakenColumn]) -> String {
        let indices: Vec<usize> = run.iter().map(|taken| taken.index).collect();
        let names = match indices[..] {
            [first, _, .., last] => {
                format!(
                    "{} columns from {} to {}",
                    indices.len(),
                    self.file.described(first),
                    self.file.described(last)
                )
            }
            _ => self.names(&indices, " and "),
        };
        let TakenColumn { unit, what, .. } = &run[0];
        if unit.is_empty() { format!("{names} as the {what}") } else { format!("{names} ({unit}) as the {what}") }
    }
}
