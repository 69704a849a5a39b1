//! Takes a table's columns by what their headings say, or as the scenario lists them, and converts their units.

use std::collections::HashMap;

use super::opener::load_once;
use super::table_file::TableFile;
use super::table_options::TableOptions;
use super::wanted_column::{HeadingFit, UnitFrom, WantedColumn};
use crate::data::notation::{hertz, number};
use crate::data::quoted;
use crate::data::table::DataColumn;
use crate::data::table::meaning::{ColumnSubject, Part};
use crate::data::unit::{Dimension, Unit};
use crate::scenario::syntax::{At, Reader, Text};
use crate::scenario::{Problem, Severity, choices};

/// No cable is measured above this, so a table that says so has the wrong unit.
const HIGHEST_PLAUSIBLE_FREQUENCY: f64 = 1e13;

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

/// A column whose heading does not rule it out.
struct FittingColumn {
    index: usize,
    fit: HeadingFit,
}

/// The columns that fit best, all equally well.
struct BestColumns {
    indices: Vec<usize>,
    fit: HeadingFit,
}

/// A table from which columns are taken one after the other.
pub struct ColumnPicker<'a> {
    pub file: &'a TableFile,
    /// What a hint proposes for `units`. A reader sets it before it takes a column, so that the example suits its table.
    pub example_units: &'static str,
    options: &'a TableOptions,
    taken: Vec<TakenColumn>,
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
        let first_taken = self.taken.first().map_or(0, |first| first.index);
        let is_free = |&index: &usize| {
            let column = self.column(index);
            column.is_numeric && !self.is_used[index] && !(column.name.is_empty() && index < first_taken)
        };
        (0..self.is_used.len()).filter(is_free).collect()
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
        self.options.columns.iter().flatten().skip(self.taken.len()).map(|listed| self.find_listed(listed)).collect()
    }

    /// The first of those.
    pub fn next_listed(&self) -> Result<Option<usize>, Problem> {
        let next = self.options.columns.as_ref().and_then(|listed| listed.get(self.taken.len()));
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

    /// The scenario's unit for the next column. Its last unit also serves later columns that it fits.
    fn unit_of_scenario(&self, wanted: WantedColumn) -> Option<&'a At<Unit>> {
        let units = self.options.units.as_deref()?;
        let last = units.last().filter(|unit| units.len() > 1 && wanted.dimensions.contains(&unit.dimension));
        units.get(self.taken.len()).or(last)
    }

    fn unit_from(&self, wanted: WantedColumn) -> UnitFrom {
        if self.unit_of_scenario(wanted).is_some() { UnitFrom::Scenario } else { UnitFrom::File }
    }

    fn fitting_with_units_from(&self, wanted: WantedColumn, unit_from: UnitFrom) -> Vec<FittingColumn> {
        let mut fitting = Vec::new();
        for index in self.free() {
            if let Ok(fit) = wanted.fit(self.column(index), unit_from) {
                fitting.push(FittingColumn { index, fit });
            }
        }
        fitting
    }

    /// The file's units choose among its columns even if the scenario replaces them, unless they all are wrong.
    fn fitting_columns(&self, wanted: WantedColumn) -> Vec<FittingColumn> {
        let by_file = self.fitting_with_units_from(wanted, UnitFrom::File);
        if by_file.iter().any(|column| column.fit.is_by_heading()) {
            return by_file;
        }
        self.fitting_with_units_from(wanted, self.unit_from(wanted))
    }

    /// The free columns whose headings do not rule out that they are `wanted`.
    pub fn fitting(&self, wanted: WantedColumn) -> Vec<usize> {
        self.fitting_columns(wanted).iter().map(|column| column.index).collect()
    }

    fn best(&self, wanted: WantedColumn) -> BestColumns {
        let fitting = self.fitting_columns(wanted);
        let fit = fitting.iter().map(|column| column.fit).max().unwrap_or_default();
        let indices = fitting.iter().filter(|column| column.fit == fit).map(|column| column.index).collect();
        BestColumns { indices, fit }
    }

    /// Takes the column that the scenario lists, or the one whose heading fits, or the first if it says nothing else.
    pub fn take_axis(&mut self, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        let listed = self.next_listed()?;
        let index = match listed {
            Some(index) => index,
            None => self.likeliest_axis(wanted)?,
        };
        let Err(other) = wanted.fit(self.column(index), self.unit_from(wanted)) else {
            return self.take_at(index, wanted);
        };
        let heading = self.file.described(index);
        if self.column(index).meaning.subject == Some(ColumnSubject::Quantity(Dimension::Time)) {
            let cause = format!("the table's axis, {heading}, is time, but the {} is needed", wanted.what);
            let hint = "a trace over time cannot stand here: export a spectrum";
            return Err(self.file.refuse_column(index, cause, hint));
        }
        if listed.is_some() {
            return self.take_listed(index, wanted);
        }
        let cause = format!("the table has no column for the {}: {heading} is {other}", wanted.what);
        let hint = format!("{NAME_COLUMNS}; if the table is transposed, head its columns like `200 MHz`");
        Err(self.file.refuse_column(index, cause, &hint))
    }

    /// The only column whose heading fits best, or else the first that does not just count the rows.
    fn likeliest_axis(&self, wanted: WantedColumn) -> Result<usize, Problem> {
        let best = self.best(wanted);
        if best.fit.is_by_heading() && best.indices.len() == 1 {
            return Ok(best.indices[0]);
        }
        let counts_rows = |index: usize| self.column(index).meaning.subject == Some(ColumnSubject::RowNumber);
        let Some(first) = self.free().into_iter().find(|&index| !counts_rows(index)) else {
            return Err(self.refuse_missing(wanted));
        };
        if best.fit.is_by_heading() && !best.indices.contains(&first) {
            return Err(self.refuse_unclear(&best.indices, wanted));
        }
        Ok(first)
    }

    /// The column that the scenario lists next, or the only one that fits best.
    pub fn choose(&mut self, wanted: WantedColumn) -> Result<usize, Problem> {
        if let Some(index) = self.next_listed()? {
            self.warn_of_other_subject(index, wanted);
            return Ok(index);
        }
        match self.best(wanted).indices.as_slice() {
            [] => Err(self.refuse_missing(wanted)),
            [only] => Ok(*only),
            several => Err(self.refuse_unclear(several, wanted)),
        }
    }

    /// Takes the column that [`Self::choose`] gives.
    pub fn take(&mut self, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        let index = self.choose(wanted)?;
        self.take_at(index, wanted)
    }

    /// The same, but a real and an imaginary part serve too.
    pub fn take_magnitude(&mut self, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        let has_magnitude = self.next_listed()?.is_none() && self.best(wanted).fit.is_by_heading();
        if !has_magnitude
            && let Some(real) = self.only_column_of_part(wanted, Part::Real)?
            && let Some(imaginary) = self.only_column_of_part(wanted, Part::Imaginary)?
        {
            return self.take_pair(real, imaginary, wanted);
        }
        self.take(wanted)
    }

    /// The one column that is headed as this `part`, among the listed columns or else among those that fit.
    fn only_column_of_part(&self, wanted: WantedColumn, part: Part) -> Result<Option<usize>, Problem> {
        let mut found = self.listed()?;
        if found.is_empty() {
            found = self.fitting(WantedColumn { part: Some(part), ..wanted });
        }
        found.retain(|&index| self.column(index).meaning.part == Some(part));
        Ok(if found.len() == 1 { Some(found[0]) } else { None })
    }

    /// The magnitudes of the complex numbers in two columns.
    pub fn take_pair(&mut self, real: usize, imaginary: usize, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        let what = format!("real and imaginary parts of the {}", wanted.what);
        let mut column = self.take_at(real, WantedColumn { what: &what, ..wanted })?;
        let imaginary = self.take_at(imaginary, WantedColumn { what: &what, ..wanted })?;
        if imaginary.dimension != column.dimension {
            let cause = "this column is not in the same kind of unit as the real part";
            return Err(self.file.refuse_column(imaginary.index, cause, &self.hint_to_set_units()));
        }
        for (value, imaginary) in column.values.iter_mut().zip(imaginary.values) {
            *value = libm::hypot(*value, imaginary);
        }
        Ok(column)
    }

    /// Takes a column that the scenario lists, whatever its heading.
    pub fn take_listed(&mut self, index: usize, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        self.warn_of_other_subject(index, wanted);
        self.take_at(index, wanted)
    }

    fn warn_of_other_subject(&mut self, index: usize, wanted: WantedColumn) {
        if let Err(other) = wanted.check_subject(self.column(index), self.unit_from(wanted)) {
            let cause = format!(
                "{} seems to be {other}, but `columns` takes it as the {}",
                self.file.described(index),
                wanted.what
            );
            self.warn(Problem::warning(self.file.named_at, cause, "check `columns`, or correct the heading"));
        }
    }

    /// Says why none of the free columns is `wanted`.
    pub fn refuse_missing(&self, wanted: WantedColumn) -> Problem {
        let free = self.free();
        let mut reasons = Vec::new();
        for &index in &free {
            if reasons.len() < MOST_NAMED
                && let Err(other) = wanted.fit(self.column(index), self.unit_from(wanted))
            {
                reasons.push(format!("{} is {other}", self.file.described(index)));
            }
        }
        if reasons.is_empty() {
            let cause = format!("the table has no column of numbers for the {}", wanted.what);
            return Problem::error(self.file.named_at, cause, "add one");
        }
        let cause = format!("the table has no column for the {}: {}", wanted.what, reasons.join(", "));
        self.file.refuse_column(free[0], cause, &format!("if one of them is meant, {NAME_COLUMNS}"))
    }

    pub fn refuse_unclear(&self, candidates: &[usize], wanted: WantedColumn) -> Problem {
        let cause =
            format!("it is not clear which column holds the {}: {}", wanted.what, self.names(candidates, " or "));
        Problem::error(self.file.named_at, cause, NAME_COLUMNS)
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

    /// The unit of the column that is taken next, if the scenario or the file gives one.
    pub fn stated_unit(&self, index: usize, wanted: WantedColumn) -> Result<Option<Unit>, Problem> {
        let column = self.column(index);
        let of_scenario = if column.carries_units() { None } else { self.unit_of_scenario(wanted) };
        let unit = match (of_scenario, column.own_unit()) {
            (Some(unit), _) => unit.value.clone(),
            (None, Some(unit)) => {
                unit.map_err(|fault| self.file.refuse_column(index, fault.cause, &self.hint_to_set_units()))?
            }
            (None, None) => return Ok(None),
        };
        if unit.dimension != Dimension::Number && !wanted.dimensions.contains(&unit.dimension) {
            let cause =
                format!("the {} cannot be in {}, which is {}", wanted.what, unit.symbol, unit.dimension.described());
            let hint = "choose another column with `columns`, or correct the unit with `units`";
            return Err(self.refuse_unit(index, wanted, cause, hint));
        }
        Ok(Some(unit))
    }

    fn hint_to_set_units(&self) -> String {
        format!("set the columns' units beside the file's name, like `units: [{}]`", self.example_units)
    }

    /// An error that points at whatever gives the unit.
    fn refuse_unit(&self, index: usize, wanted: WantedColumn, cause: String, hint: &str) -> Problem {
        match self.unit_of_scenario(wanted) {
            Some(unit) => Problem::error(unit.place, cause, hint),
            None => self.file.refuse_column(index, cause, hint),
        }
    }

    /// Takes the column with this index, and converts it from its unit.
    pub fn take_at(&mut self, index: usize, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        let unit = match self.stated_unit(index, wanted)? {
            Some(unit) => unit,
            None => self.assume_si_unit(wanted),
        };
        let column = ColumnValues { index, values: self.file.values(index, &unit)?, dimension: unit.dimension };
        if unit.dimension == Dimension::Frequency {
            self.check_frequencies(&column, &unit, wanted)?;
        }
        let noted_unit = if self.column(index).carries_units() { "" } else { &unit.symbol };
        self.mark_taken(index, noted_unit, wanted.what);
        Ok(column)
    }

    /// Refuses negative frequencies, and numbers of hertz under a heading that says MHz or the like.
    fn check_frequencies(&self, frequencies: &ColumnValues, unit: &Unit, wanted: WantedColumn) -> Result<(), Problem> {
        self.require(frequencies, |frequency| frequency >= 0.0, "a frequency cannot be negative")?;
        if unit.exponent > 0
            && let Some(&too_high) = frequencies.values.iter().find(|&&value| value > HIGHEST_PLAUSIBLE_FREQUENCY)
        {
            let written = number(too_high / unit.value_of(1.0));
            let cause = format!(
                "the frequencies are said to be in {}, but {written} {0} would be {}: they seem to be in Hz",
                unit.symbol,
                hertz(too_high)
            );
            return Err(self.refuse_unit(frequencies.index, wanted, cause, "set `units: [Hz]` beside the file's name"));
        }
        Ok(())
    }

    /// The unit of a column that has none, with a warning.
    fn assume_si_unit(&mut self, wanted: WantedColumn) -> Unit {
        // Where a plain number is among the dimensions, the caller decides whether a unit is missing.
        if !wanted.dimensions.contains(&Dimension::Number) || wanted.subjects.contains(&ColumnSubject::Limit) {
            let cause = format!("nothing gives the unit of the {}, so it is taken in SI units", wanted.what);
            self.warn(Problem::warning(self.file.named_at, cause, self.hint_to_set_units()));
        }
        match *wanted.dimensions {
            [only] => only.into(),
            _ => Dimension::Number.into(),
        }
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
    pub fn finish(self) -> Result<Vec<Problem>, Problem> {
        if let Some(extra) = self.options.columns.iter().flatten().nth(self.taken.len()) {
            return Err(Problem::error(extra.place, "this column is not needed", "remove it from `columns`"));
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
