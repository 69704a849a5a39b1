//! Takes a table's columns by what their headings say, or as the scenario lists them, and converts their units.

use std::collections::HashMap;

use super::super::syntax::{At, Reader, Text};
use super::super::{Problem, Severity, choices};
use super::table_file::{TableFile, TableOptions, load_once};
use super::wanted::{Fit, UnitFrom, Wanted};
use crate::data::notation::{hertz, number};
use crate::data::quoted;
use crate::data::table::meaning::{Part, Subject};
use crate::data::unit::{Dimension, Unit};

/// No cable is measured above this, so a table that says so has the wrong unit.
const HIGHEST_PLAUSIBLE: f64 = 1e13;

/// Columns that a message or a note names.
const MOST_NAMED: usize = 6;

pub const NAME_COLUMNS: &str = "name the columns to take beside the file's name, like `columns: [1, 3]`";
const SET_UNITS: &str = "set the columns' units beside the file's name, like `units: [MHz, dBuV]`";

/// What `load` makes of a table file, once for each `purpose`.
pub fn load_table<T: Clone + Send + Sync + 'static>(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
    purpose: &str,
    load: impl FnOnce(&mut Columns) -> Result<T, Problem>,
) -> Option<T> {
    load_once(reader, written, &format!("{purpose}{}", options.cache_key()), |opener| {
        let file = TableFile::open(opener, &written.0, options)?;
        let mut columns = Columns::new(&file, options);
        let loaded = load(&mut columns)?;
        opener.warnings.extend(columns.finish()?);
        Ok(loaded)
    })
}

/// A column's values in its dimension's own unit.
#[derive(Clone)]
pub struct Series {
    pub index: usize,
    pub values: Vec<f64>,
    pub dimension: Dimension,
}

impl Series {
    pub fn in_order(&self, rows: &[usize]) -> Vec<f64> {
        rows.iter().map(|&row| self.values[row]).collect()
    }
}

struct Taken {
    index: usize,
    unit: String,
    what: String,
}

/// A table from which columns are taken one after the other.
pub struct Columns<'a> {
    pub file: &'a TableFile,
    options: &'a TableOptions,
    taken: Vec<Taken>,
    /// For each column, whether it has been taken or set aside.
    is_used: Vec<bool>,
    /// The first column of each heading in lower case, if the scenario lists columns.
    by_heading: HashMap<String, usize>,
    warnings: Vec<Problem>,
}

impl<'a> Columns<'a> {
    pub fn new(file: &'a TableFile, options: &'a TableOptions) -> Self {
        let count = file.table.columns.len();
        let mut by_heading = HashMap::new();
        if options.columns.is_some() {
            by_heading.extend((0..count).rev().map(|index| (file.heading(index).to_lowercase(), index)));
        }
        Self { file, options, taken: Vec::new(), is_used: vec![false; count], by_heading, warnings: Vec::new() }
    }

    /// The columns of numbers that have not been taken. An unnamed one before the first taken is a row index.
    pub fn free(&self) -> Vec<usize> {
        let first_taken = self.taken.first().map_or(0, |first| first.index);
        let is_free = |&index: &usize| {
            let column = &self.file.table.columns[index];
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
        self.options.columns.iter().flatten().skip(self.taken.len()).map(|listed| self.find(listed)).collect()
    }

    pub fn next_listed(&self) -> Result<Option<usize>, Problem> {
        let next = self.options.columns.as_ref().and_then(|listed| listed.get(self.taken.len()));
        next.map(|listed| self.find(listed)).transpose()
    }

    fn find(&self, listed: &At<Text>) -> Result<usize, Problem> {
        let by_number = listed.0.parse::<usize>().ok().filter(|number| (1..=self.is_used.len()).contains(number));
        let whole = listed.0.trim().to_lowercase();
        let without_unit = whole.rsplit_once(['[', '(']).map_or("", |(name, _)| name.trim());
        let by_name = || self.by_heading.get(&whole).or(self.by_heading.get(without_unit)).copied();
        by_number.map(|number| number - 1).or_else(by_name).ok_or_else(|| {
            let headings: Vec<String> = (0..self.is_used.len()).map(|index| self.file.heading(index)).collect();
            let hint = choices(&listed.0, headings.iter().map(String::as_str));
            Problem::error(listed.place, format!("the table has no column {}", quoted(&listed.0)), hint)
        })
    }

    /// The scenario's unit for the next column. Its last unit also serves later columns that it fits.
    fn unit_of_scenario(&self, wanted: Wanted) -> Option<&'a At<Unit>> {
        let units = self.options.units.as_deref()?;
        let last = units.last().filter(|unit| units.len() > 1 && wanted.dimensions.contains(&unit.dimension));
        units.get(self.taken.len()).or(last)
    }

    fn unit_from(&self, wanted: Wanted) -> UnitFrom {
        if self.unit_of_scenario(wanted).is_some() { UnitFrom::Scenario } else { UnitFrom::File }
    }

    /// The free columns whose headings do not speak against their being `wanted`, and how well each fits.
    fn fits(&self, wanted: Wanted) -> Vec<(usize, Fit)> {
        let with_units = |unit_from| -> Vec<(usize, Fit)> {
            let fit = |index: usize| Some((index, wanted.fit(&self.file.table.columns[index], unit_from).ok()?));
            self.free().into_iter().filter_map(fit).collect()
        };
        // The file's units choose among its columns even if the scenario replaces them, unless they all are wrong.
        let by_file = with_units(UnitFrom::File);
        if by_file.iter().any(|(_, fit)| fit.is_by_heading()) { by_file } else { with_units(self.unit_from(wanted)) }
    }

    pub fn fitting(&self, wanted: Wanted) -> Vec<usize> {
        self.fits(wanted).into_iter().map(|(index, _)| index).collect()
    }

    /// Those that fit best, and how well.
    fn best(&self, wanted: Wanted) -> (Vec<usize>, Fit) {
        let fits = self.fits(wanted);
        let best = fits.iter().map(|(_, fit)| *fit).max().unwrap_or_default();
        (fits.into_iter().filter(|(_, fit)| *fit == best).map(|(index, _)| index).collect(), best)
    }

    /// Takes the column that the scenario lists, or the one whose heading fits, or the first if it says nothing else.
    pub fn take_axis(&mut self, wanted: Wanted) -> Result<Series, Problem> {
        let columns = &self.file.table.columns;
        let is_counter = |index: usize| columns[index].meaning.subject == Some(Subject::RowNumber);
        let first = self.free().into_iter().find(|&index| !is_counter(index));
        let (best, fit) = self.best(wanted);
        let listed = self.next_listed()?;
        let index = match (listed, first, &best[..]) {
            (Some(listed), ..) => listed,
            (None, _, &[only]) if fit.is_by_heading() => only,
            (None, Some(first), _) if best.contains(&first) || !fit.is_by_heading() => first,
            (None, Some(_), _) => return Err(self.refuse_unclear(&best, wanted)),
            (None, None, _) => return Err(self.refuse_missing(wanted)),
        };
        let Err(other) = wanted.fit(&columns[index], self.unit_from(wanted)) else {
            return self.take_at(index, wanted);
        };
        let heading = self.file.described(index);
        if columns[index].meaning.subject == Some(Subject::Quantity(Dimension::Time)) {
            let cause = format!("the table's axis, {heading}, is time, but the {} is needed", wanted.what);
            return Err(self.file.refuse_column(
                index,
                cause,
                "a trace over time cannot stand here: export a spectrum",
            ));
        }
        if listed.is_some() {
            return self.take_listed(index, wanted);
        }
        let cause = format!("the table has no column for the {}: {heading} is {other}", wanted.what);
        let hint = format!("{NAME_COLUMNS}; if the table is transposed, head its columns like `200 MHz`");
        Err(self.file.refuse_column(index, cause, &hint))
    }

    /// The column that the scenario lists next, or the only one that fits best.
    pub fn choose(&mut self, wanted: Wanted) -> Result<usize, Problem> {
        if let Some(index) = self.next_listed()? {
            self.warn_of_other_subject(index, wanted);
            return Ok(index);
        }
        match self.best(wanted).0[..] {
            [] => Err(self.refuse_missing(wanted)),
            [only] => Ok(only),
            ref several => Err(self.refuse_unclear(several, wanted)),
        }
    }

    pub fn take(&mut self, wanted: Wanted) -> Result<Series, Problem> {
        let index = self.choose(wanted)?;
        self.take_at(index, wanted)
    }

    /// The same, but a real and an imaginary part serve too.
    pub fn take_magnitude(&mut self, wanted: Wanted) -> Result<Series, Problem> {
        let listed = self.listed()?;
        let with_part = |part| {
            let found =
                if listed.is_empty() { self.fitting(Wanted { part: Some(part), ..wanted }) } else { listed.clone() };
            found
                .into_iter()
                .filter(|&index| self.file.table.columns[index].meaning.part == Some(part))
                .collect::<Vec<_>>()
        };
        let has_magnitude = listed.is_empty() && self.best(wanted).1.is_by_heading();
        match (&with_part(Part::Real)[..], &with_part(Part::Imaginary)[..]) {
            (&[real], &[imaginary]) if !has_magnitude => self.take_pair(real, imaginary, wanted),
            _ => self.take(wanted),
        }
    }

    /// The magnitudes of the complex numbers in two columns.
    pub fn take_pair(&mut self, real: usize, imaginary: usize, wanted: Wanted) -> Result<Series, Problem> {
        let what = format!("real and imaginary parts of the {}", wanted.what);
        let mut series = self.take_at(real, Wanted { what: &what, ..wanted })?;
        let imaginary = self.take_at(imaginary, Wanted { what: &what, ..wanted })?;
        if imaginary.dimension != series.dimension {
            let cause = "this column is not in the same kind of unit as the real part";
            return Err(self.file.refuse_column(imaginary.index, cause, SET_UNITS));
        }
        for (value, imaginary) in series.values.iter_mut().zip(imaginary.values) {
            *value = libm::hypot(*value, imaginary);
        }
        Ok(series)
    }

    /// Takes a column that the scenario lists, whatever its heading.
    pub fn take_listed(&mut self, index: usize, wanted: Wanted) -> Result<Series, Problem> {
        self.warn_of_other_subject(index, wanted);
        self.take_at(index, wanted)
    }

    fn warn_of_other_subject(&mut self, index: usize, wanted: Wanted) {
        if let Err(other) = wanted.check_subject(&self.file.table.columns[index], self.unit_from(wanted)) {
            let cause = format!(
                "{} seems to be {other}, but `columns` takes it as the {}",
                self.file.described(index),
                wanted.what
            );
            self.warn(Problem::warning(self.file.named_at, cause, "check `columns`, or correct the heading"));
        }
    }

    /// Says why none of the free columns is `wanted`.
    pub fn refuse_missing(&self, wanted: Wanted) -> Problem {
        let free = self.free();
        let reason = |&index: &usize| {
            let other = wanted.fit(&self.file.table.columns[index], self.unit_from(wanted)).err()?;
            Some(format!("{} is {other}", self.file.described(index)))
        };
        let reasons: Vec<String> = free.iter().filter_map(reason).take(MOST_NAMED).collect();
        match free.first() {
            Some(&first) if !reasons.is_empty() => {
                let cause = format!("the table has no column for the {}: {}", wanted.what, reasons.join(", "));
                self.file.refuse_column(first, cause, &format!("if one of them is meant, {NAME_COLUMNS}"))
            }
            _ => {
                let cause = format!("the table has no column of numbers for the {}", wanted.what);
                Problem::error(self.file.named_at, cause, "add one")
            }
        }
    }

    pub fn refuse_unclear(&self, candidates: &[usize], wanted: Wanted) -> Problem {
        let cause =
            format!("it is not clear which column holds the {}: {}", wanted.what, self.names(candidates, " or "));
        Problem::error(self.file.named_at, cause, NAME_COLUMNS)
    }

    pub fn names(&self, indices: &[usize], joint: &str) -> String {
        let mut names: Vec<String> = indices.iter().take(MOST_NAMED).map(|&index| self.file.described(index)).collect();
        if indices.len() > MOST_NAMED {
            names.push(format!("{} more", indices.len() - MOST_NAMED));
        }
        names.join(joint)
    }

    /// Notes that a column has been taken, for a caller that reads its cells by itself.
    pub fn mark_taken(&mut self, index: usize, unit: &str, what: &str) {
        self.is_used[index] = true;
        self.taken.push(Taken { index, unit: unit.into(), what: what.into() });
    }

    /// The unit of the column that is taken next, if the scenario or the file gives one.
    pub fn stated_unit(&self, index: usize, wanted: Wanted) -> Result<Option<Unit>, Problem> {
        let column = &self.file.table.columns[index];
        let of_scenario = self.unit_of_scenario(wanted).filter(|_| !column.carries_units());
        let unit = match (of_scenario, column.own_unit()) {
            (Some(unit), _) => unit.value.clone(),
            (None, Some(unit)) => unit.map_err(|fault| self.file.refuse_column(index, fault.cause, SET_UNITS))?,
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

    fn refuse_unit(&self, index: usize, wanted: Wanted, cause: String, hint: &str) -> Problem {
        match self.unit_of_scenario(wanted) {
            Some(unit) => Problem::error(unit.place, cause, hint),
            None => self.file.refuse_column(index, cause, hint),
        }
    }

    pub fn take_at(&mut self, index: usize, wanted: Wanted) -> Result<Series, Problem> {
        let unit = self.stated_unit(index, wanted)?.unwrap_or_else(|| self.assume_si_unit(wanted));
        let values =
            self.file.table.values(self.file.text(), index, &unit).map_err(|fault| self.file.problem(fault))?;
        let series = Series { index, values, dimension: unit.dimension };
        if unit.dimension == Dimension::Frequency {
            self.require(&series, |frequency| frequency >= 0.0, "a frequency cannot be negative")?;
            if let Some(&absurd) = series.values.iter().find(|&&value| value > HIGHEST_PLAUSIBLE && unit.exponent > 0) {
                let written = number(absurd / unit.value_of(1.0));
                let cause = format!(
                    "the frequencies are said to be in {}, but {written} {0} would be {}: they seem to be in Hz",
                    unit.symbol,
                    hertz(absurd)
                );
                return Err(self.refuse_unit(index, wanted, cause, "set `units: [Hz]` beside the file's name"));
            }
        }
        let carries_units = self.file.table.columns[index].carries_units();
        self.mark_taken(index, if carries_units { "" } else { &unit.symbol }, wanted.what);
        Ok(series)
    }

    /// Where a plain number is among the dimensions, the caller decides whether a unit is missing.
    fn assume_si_unit(&mut self, wanted: Wanted) -> Unit {
        if !wanted.dimensions.contains(&Dimension::Number) || wanted.subjects.contains(&Subject::Limit) {
            let cause = format!("nothing gives the unit of the {}, so it is taken in SI units", wanted.what);
            self.warn(Problem::warning(self.file.named_at, cause, SET_UNITS));
        }
        if let [only] = wanted.dimensions { *only } else { Dimension::Number }.into()
    }

    /// Each hint is given once, however many columns call for it.
    pub fn warn(&mut self, problem: Problem) {
        if self.warnings.iter().all(|known| known.hint != problem.hint) {
            self.warnings.push(Problem { severity: Severity::Warning, ..problem });
        }
    }

    /// Refuses the first value for which `holds` does not.
    pub fn require(&self, series: &Series, holds: impl Fn(f64) -> bool, cause: &str) -> Result<(), Problem> {
        let hint = "correct it; if the column is in dB, say so with `units`";
        match series.values.iter().position(|&value| !holds(value)) {
            Some(row) => Err(self.file.refuse_cell(series.index, row, cause, hint)),
            None => Ok(()),
        }
    }

    /// Notes what was taken, and gives the warnings.
    pub fn finish(self) -> Result<Vec<Problem>, Problem> {
        if let Some(extra) = self.options.columns.iter().flatten().nth(self.taken.len()) {
            return Err(Problem::error(extra.place, "this column is not needed", "remove it from `columns`"));
        }
        let mut uses = Vec::new();
        for alike in self.taken.chunk_by(|a, b| a.what == b.what && a.unit == b.unit) {
            let indices: Vec<usize> = alike.iter().map(|taken| taken.index).collect();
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
            let unit = if alike[0].unit.is_empty() { String::new() } else { format!(" ({})", alike[0].unit) };
            uses.push(format!("{names}{unit} as the {}", alike[0].what));
        }
        let unused = self.free();
        let unused =
            if unused.is_empty() { String::new() } else { format!("; not used: {}", self.names(&unused, ", ")) };
        self.file.note(&(uses.join(", ") + &unused));
        Ok(self.warnings)
    }
}
