//! Finds the unit of a column, in the scenario or in the file, and converts its values.

use super::wanted::{UnitFrom, WantedColumn};
use super::{ColumnPicker, ColumnValues};
use crate::data::notation::{hertz, number};
use crate::data::table::meaning::ColumnSubject;
use crate::data::unit::{Dimension, Unit};
use crate::scenario::Problem;
use crate::scenario::syntax::At;

/// No cable is measured above this, so a table that says so has the wrong unit.
const HIGHEST_PLAUSIBLE_FREQUENCY: f64 = 1e13;

impl<'a> ColumnPicker<'a> {
    /// The scenario's unit for the next column. Its last unit also serves later columns that it fits.
    fn unit_of_scenario(&self, wanted: WantedColumn) -> Option<&'a At<Unit>> {
        let units = self.options.units.as_deref()?;
        let last = units.last().filter(|unit| units.len() > 1 && wanted.dimensions.contains(&unit.dimension));
        units.get(self.taken.len() - self.unlisted_units).or(last)
    }

    pub(super) fn unit_from(&self, wanted: WantedColumn) -> UnitFrom {
        if self.unit_of_scenario(wanted).is_some() { UnitFrom::Scenario } else { UnitFrom::File }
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

    pub(super) fn hint_to_set_units(&self) -> String {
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
}
