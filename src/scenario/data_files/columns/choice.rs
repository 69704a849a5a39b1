//! Chooses a column by what its heading says, or as the scenario lists it.

use super::wanted::{HeadingFit, UnitFrom, WantedColumn};
use super::{ColumnPicker, ColumnValues, MOST_NAMED, NAME_COLUMNS};
use crate::data::notation::engineering;
use crate::data::table::Sampling;
use crate::data::table::meaning::{ColumnSubject, Part};
use crate::data::unit::Dimension;
use crate::scenario::Problem;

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

impl ColumnPicker<'_> {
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
        if let Some(sampling) = self.file.table.sampling.filter(|_| wanted.dimensions.contains(&Dimension::Time)) {
            return self.take_sampled_times(sampling, wanted);
        }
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

    /// Takes the times that an oscilloscope's settings give, whether or not the scenario lists them.
    fn take_sampled_times(&mut self, sampling: Sampling, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
        let is_listed = self.next_listed()? == Some(sampling.column);
        if !is_listed && let Some([first, _]) = self.options.columns.as_deref() {
            let cause = "the times follow from the file's settings, and not from this column";
            return Err(Problem::error(first.place, cause, "list only the column of the values"));
        }
        let first_unit = self.options.units.iter().flatten().next();
        let what =
            format!("{}, in steps of {} by the file's settings", wanted.what, engineering(sampling.interval, "s", 4));
        let times = self.take_at(sampling.column, WantedColumn { what: &what, ..wanted })?;
        self.unlisted_columns = usize::from(!is_listed);
        self.unlisted_units = usize::from(first_unit.is_some_and(|unit| unit.dimension != Dimension::Time));
        Ok(times)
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

    /// Takes a column of magnitudes, or else computes them from a real and an imaginary part.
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
}
