//! Data files as a scenario names them: which columns to take, and in which units.

use std::sync::Arc;

use super::super::syntax::{At, Place, Reader, Text, keys, keywords};
use super::super::{Files, Problem, Source, Span, choices};
use crate::data::notation::{hertz, number};
use crate::data::table::{self, Decimal, Table};
use crate::data::unit::{Dimension, Unit};
use crate::data::{Fault, quoted};

/// No cable is measured above this, so a table that says so has the wrong unit.
const HIGHEST_PLAUSIBLE: f64 = 1e13;

keywords! {
    pub enum DecimalMark {
        /// `1,500` is 1500.
        Point = "point",
        /// `1,500` is 1.5.
        Comma = "comma",
    }
}

keys! {
    pub struct TableOptions {
        /// The columns to take, by heading or by number from 1, in the order in which they are needed.
        columns: Option<Vec<At<Text>>>,
        /// The units of those columns. They replace what the headings say.
        units: Option<Vec<At<Unit>>>,
        /// The decimal mark, for a table whose numbers leave it open.
        decimal: Option<DecimalMark>,
    }
}

impl TableOptions {
    /// Refuses these keys where there is no file for them.
    pub fn check_unused(&self, reader: &mut Reader) -> Option<()> {
        let stray = ["columns", "units", "decimal"].into_iter().find_map(|key| Some((key, self.places.find(key)?)));
        reader.accept(stray.map_or(Ok(()), |(key, place)| {
            Err(Problem::error(place, format!("`{key}` applies only to a table in a file"), "remove it"))
        }))
    }

    fn cache_key(&self) -> String {
        let columns: Vec<_> = self.columns.iter().flatten().map(|column| &column.0).collect();
        let units: Vec<_> = self.units.iter().flatten().map(|unit| &unit.symbol).collect();
        format!("{columns:?}{units:?}{:?}", self.decimal)
    }
}

/// Opens the files for one purpose and remembers which they were.
pub struct Opener<'a> {
    pub files: &'a Files,
    /// Where the scenario names the file.
    pub named_at: Place,
    pub warnings: Vec<Problem>,
    opened: Vec<Span>,
}

impl Opener<'_> {
    pub fn open(&mut self, written: &str) -> Result<Arc<Source>, Problem> {
        let (path, name) = self.files.resolve(self.named_at.span, written);
        let unreadable =
            |fault: Fault| Problem::error(self.named_at, format!("{}: {}", quoted(written), fault.cause), fault.hint);
        let source = self.files.open(&path, name, table::MOST_BYTES).map_err(unreadable)?;
        self.opened.push(source.span);
        Ok(source)
    }

    /// A fault of `source` as a problem that points into it.
    pub fn problem(&self, source: &Source, fault: Fault) -> Problem {
        let place = Place { span: source.span.moved(fault.place.unwrap_or(0..0)), used_at: Some(self.named_at.span) };
        Problem::error(place, fault.cause, fault.hint)
    }
}

/// What `load` makes of the file that the scenario calls `written`. It is made once, however often it is read.
pub fn load_once<T: Clone + Send + Sync + 'static>(
    reader: &mut Reader,
    written: &At<Text>,
    variant: &str,
    load: impl FnOnce(&mut Opener) -> Result<T, Problem>,
) -> Option<T> {
    let loaded = reader.files.once(format!("{:?}{}{variant}", written.place, written.0), || {
        let mut opener =
            Opener { files: reader.files, named_at: written.place, warnings: Vec::new(), opened: Vec::new() };
        (load(&mut opener), opener.warnings, opener.opened)
    });
    reader.problems.extend_from_slice(&loaded.1);
    reader.trace.files.extend(&loaded.2);
    reader.accept(loaded.0.clone())
}

/// What `load` makes of a table file.
pub fn load_table<T: Clone + Send + Sync + 'static>(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
    load: impl FnOnce(&mut Columns) -> Result<T, Problem>,
) -> Option<T> {
    load_once(reader, written, &options.cache_key(), |opener| {
        let source = opener.open(&written.0)?;
        let decimal =
            options.decimal.map(|mark| if mark == DecimalMark::Point { Decimal::Point } else { Decimal::Comma });
        let table = Table::parse(&source.text, decimal).map_err(|fault| opener.problem(&source, fault))?;
        let mut columns = Columns { opener, options, source, table, taken: Vec::new() };
        let loaded = load(&mut columns)?;
        match options.columns.iter().flatten().nth(columns.taken.len()) {
            Some(extra) => Err(Problem::error(extra.place, "this column is not needed", "remove it from `columns`")),
            None => Ok(loaded),
        }
    })
}

/// A column that is looked for.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub what: &'static str,
    /// The dimensions it may have; any if none are listed.
    pub dimensions: &'static [Dimension],
    /// How its heading may start, in lower case. One or two letters must be the whole heading.
    pub headings: &'static [&'static str],
}

pub const FREQUENCY: Wanted =
    Wanted { what: "frequency", dimensions: &[Dimension::Frequency], headings: &["freq", "f"] };

/// A column's values in its dimension's own unit.
#[derive(Clone)]
pub struct Series {
    pub index: usize,
    pub values: Vec<f64>,
    pub dimension: Dimension,
}

/// A table from which columns are taken one after the other.
pub struct Columns<'a, 'b> {
    opener: &'a mut Opener<'b>,
    options: &'a TableOptions,
    source: Arc<Source>,
    table: Table,
    taken: Vec<usize>,
}

impl Columns<'_, '_> {
    /// The columns of numbers that have not been taken. An unnamed one before the first taken is a row index.
    pub fn free(&self) -> Vec<usize> {
        let is_index = |index: usize| {
            self.table.columns[index].name.is_empty() && self.taken.first().is_some_and(|&first| index < first)
        };
        let taken: std::collections::HashSet<_> = self.taken.iter().collect();
        (0..self.table.columns.len())
            .filter(|index| self.table.columns[*index].is_numeric && !taken.contains(index) && !is_index(*index))
            .collect()
    }

    /// How many of the columns that the scenario lists have not been taken.
    pub fn listed(&self) -> Option<usize> {
        self.options.columns.as_ref().map(|listed| listed.len().saturating_sub(self.taken.len()))
    }

    /// The free columns whose heading says that they are `wanted`.
    pub fn headed(&self, wanted: Wanted) -> Vec<usize> {
        let fits = |index: &usize| {
            let name = self.table.columns[*index].name.to_lowercase();
            wanted.headings.iter().any(|heading| name == *heading || (heading.len() > 2 && name.starts_with(heading)))
        };
        self.free().into_iter().filter(fits).collect()
    }

    /// The free columns whose unit says that they are `wanted`.
    pub fn measuring(&self, wanted: Wanted) -> Vec<usize> {
        let fits = |index: &usize| matches!(self.table.columns[*index].own_unit(), Some(Ok(unit)) if wanted.dimensions.contains(&unit.dimension));
        self.free().into_iter().filter(fits).collect()
    }

    /// Takes the next column, after which `more` others are needed: the one that the scenario lists, or the only one
    /// whose heading or unit fits, or the first if the table has no columns to spare.
    pub fn take(&mut self, wanted: Wanted, more: usize) -> Result<Series, Problem> {
        let (free, headed, measuring) = (self.free(), self.headed(wanted), self.measuring(wanted));
        let index = match (self.listed_column()?, &headed[..], &measuring[..]) {
            (Some(index), ..) | (_, &[index], _) | (_, _, &[index]) => index,
            _ if free.len() > more && (free.len() == more + 1 || self.taken.is_empty()) => free[0],
            _ => {
                let cause = match free.len() > more {
                    true => format!("it is not clear which column holds the {}", wanted.what),
                    false => format!("the table has no column of numbers for the {}", wanted.what),
                };
                let hint = format!(
                    "name the columns to take, like `columns: [1, 3]`; the table has {}",
                    self.headings().iter().take(12).map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
                );
                return Err(Problem::error(self.opener.named_at, cause, hint));
            }
        };
        self.take_at(index, wanted)
    }

    /// Takes the remaining columns that the scenario lists, or if there are none those that were `found`.
    pub fn take_rest(&mut self, found: Vec<usize>, wanted: Wanted) -> Result<Vec<Series>, Problem> {
        let mut listed = Vec::new();
        while let Some(index) = self.listed_column()? {
            listed.push(self.take_at(index, wanted)?);
        }
        if listed.is_empty() {
            found.into_iter().map(|index| self.take_at(index, wanted)).collect()
        } else {
            Ok(listed)
        }
    }

    /// The column that the scenario lists next.
    pub fn listed_column(&self) -> Result<Option<usize>, Problem> {
        let Some(listed) = self.options.columns.as_ref().and_then(|listed| listed.get(self.taken.len())) else {
            return Ok(None);
        };
        let by_number = listed.0.parse::<usize>().ok().filter(|number| (1..=self.table.columns.len()).contains(number));
        let is_it = |name: &String| {
            [listed.0.as_str(), listed.0.split(['[', '(']).next().unwrap_or("")]
                .iter()
                .any(|text| name.to_lowercase() == text.trim().to_lowercase())
        };
        let found = by_number.map(|number| number - 1).or_else(|| self.headings().iter().position(is_it));
        let missing = || {
            Problem::error(
                listed.place,
                format!("the table has no column {}", quoted(&listed.0)),
                choices(&listed.0, self.headings().iter().map(String::as_str)),
            )
        };
        found.map(Some).ok_or_else(missing)
    }

    fn headings(&self) -> Vec<String> {
        let name = |(index, column): (usize, &table::Column)| {
            if column.name.is_empty() { (index + 1).to_string() } else { column.name.clone() }
        };
        self.table.columns.iter().enumerate().map(name).collect()
    }

    /// Takes a column that only tells rows apart, whatever its unit.
    pub fn take_labels(&mut self, index: usize) -> Result<Vec<f64>, Problem> {
        self.taken.push(index);
        self.table
            .values(&self.source.text, index, &Dimension::Number.into())
            .map_err(|fault| self.opener.problem(&self.source, fault))
    }

    /// Takes the column `index`. The scenario's last unit also serves later columns that it fits.
    pub fn take_at(&mut self, index: usize, wanted: Wanted) -> Result<Series, Problem> {
        let fits = |unit: &Unit| wanted.dimensions.is_empty() || wanted.dimensions.contains(&unit.dimension);
        let units = self.options.units.as_deref().unwrap_or(&[]);
        let set = units.get(self.taken.len()).or(units.last().filter(|unit| fits(unit) && units.len() > 1));
        let heading =
            self.opener.problem(&self.source, Fault::new("", "").at(self.table.columns[index].place.clone())).place;
        let set_units = "set the columns' units beside the file's name, like `units: [MHz, dBuV]`";
        let (unit, place) = match (set, self.table.columns[index].own_unit()) {
            (Some(unit), _) => (unit.value.clone(), unit.place),
            (None, Some(unit)) => (unit.map_err(|fault| Problem::error(heading, fault.cause, set_units))?, heading),
            (None, None) => {
                let dimension = if let [only] = wanted.dimensions { *only } else { Dimension::Number };
                if !wanted.dimensions.is_empty() && wanted.dimensions != [Dimension::Number] {
                    let cause = format!("nothing gives the unit of the {}, so it is taken in SI units", wanted.what);
                    self.opener.warnings.push(Problem::warning(self.opener.named_at, cause, set_units));
                }
                (dimension.into(), heading)
            }
        };
        if !fits(&unit) && unit.dimension != Dimension::Number {
            let cause =
                format!("the {} cannot be in {}, which is {}", wanted.what, unit.symbol, unit.dimension.described());
            return Err(Problem::error(
                place,
                cause,
                "choose another column with `columns`, or correct the unit with `units`",
            ));
        }
        self.taken.push(index);
        let values = self
            .table
            .values(&self.source.text, index, &unit)
            .map_err(|fault| self.opener.problem(&self.source, fault))?;
        let series = Series { index, values, dimension: unit.dimension };
        if unit.dimension == Dimension::Frequency {
            self.require(&series, |frequency| frequency >= 0.0, "a frequency cannot be negative")?;
            if let Some(&absurd) =
                series.values.iter().find(|&&frequency| frequency > HIGHEST_PLAUSIBLE && unit.exponent > 0)
            {
                let written = number(absurd / unit.value_of(1.0));
                let cause = format!(
                    "the frequencies are said to be in {}, but {written} {0} would be {}: they seem to be in Hz",
                    unit.symbol,
                    hertz(absurd)
                );
                return Err(Problem::error(place, cause, "set `units: [Hz]` beside the file's name"));
            }
        }
        Ok(series)
    }

    /// An error that points at a cell.
    pub fn refuse_cell(&self, series: usize, row: usize, cause: impl Into<String>, hint: &str) -> Problem {
        self.opener.problem(&self.source, Fault::new(cause, hint).at(self.table.place(&self.source.text, row, series)))
    }

    /// Refuses the first value for which `holds` does not.
    pub fn require(&self, series: &Series, holds: impl Fn(f64) -> bool, cause: &str) -> Result<(), Problem> {
        let hint = "correct it; if the column is in dB, say so with `units`";
        series
            .values
            .iter()
            .position(|&value| !holds(value))
            .map_or(Ok(()), |row| Err(self.refuse_cell(series.index, row, cause, hint)))
    }

    /// The rows in the order of rising frequency, of which none may occur more than `most` times.
    pub fn rising(&self, frequencies: &Series, most: usize) -> Result<Vec<usize>, Problem> {
        let mut order: Vec<usize> = (0..frequencies.values.len()).collect();
        order.sort_by(|&a, &b| frequencies.values[a].total_cmp(&frequencies.values[b]));
        match order.windows(most + 1).find(|rows| frequencies.values[rows[0]] == frequencies.values[rows[most]]) {
            Some(rows) => Err(self.refuse_cell(
                frequencies.index,
                rows[most],
                "this frequency has occurred before",
                "keep one row for each frequency",
            )),
            None => Ok(order),
        }
    }
}

impl Series {
    pub fn in_order(&self, rows: &[usize]) -> Vec<f64> {
        rows.iter().map(|&row| self.values[row]).collect()
    }
}
