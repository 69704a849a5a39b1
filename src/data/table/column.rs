//! A column of a table: its heading and its numbers.

use std::ops::Range;

use super::cell::{self, CellNumber, Decimal};
use super::heading::with_slashes;
use super::meaning::{ColumnSubject, Meaning};
use crate::data::Fault;
use crate::data::text::quoted;
use crate::data::unit::{Dimension, Unit};
use crate::numerics::complex::{self, Complex};

/// A cell that cannot be read.
pub(super) struct BadCell {
    pub row: usize,
    pub fault: Fault,
}

#[derive(Default)]
pub struct DataColumn {
    /// The heading without its unit; empty if there is none.
    pub name: String,
    pub meaning: Meaning,
    /// What a message about the column points at: its heading, the setting that gives its unit, or else the first row.
    pub place: Range<usize>,
    /// Whether any cell is a number.
    pub is_numeric: bool,
    /// The unit as the heading or the preamble gives it.
    unit: Option<String>,
    numbers: Vec<f64>,
    /// Instead of `numbers`, if the cells are complex.
    phasors: Vec<Complex>,
    /// Set if the cells carry their own units, by which the numbers have then been converted.
    cell_dimension: Option<Dimension>,
    pub(super) first_bad_cell: Option<BadCell>,
}

impl DataColumn {
    pub(super) fn new(name: &str, unit: Option<&str>, place: Range<usize>) -> Self {
        let name = name.replace('"', "").split_whitespace().collect::<Vec<_>>().join(" ");
        let unit = unit.filter(|unit| !["", "-", "1"].contains(unit)).map(with_slashes);
        // In a heading that is all in capitals, the S of `TIME [NS]` is no siemens.
        let is_time = Meaning::of(&name, None).subject == Some(ColumnSubject::Quantity(Dimension::Time));
        let unit = unit.map(|unit| if is_time && unit.ends_with('S') { unit.to_lowercase() } else { unit });
        Self { meaning: Meaning::of(&name, unit.as_deref()), name, unit, place, ..Self::default() }
    }

    /// A column of times in seconds, which the setting at `place` gives.
    pub(super) fn of_times(numbers: Vec<f64>, place: Range<usize>) -> Self {
        Self { numbers, is_numeric: true, cell_dimension: Some(Dimension::Time), ..Self::new("time", None, place) }
    }

    pub(super) fn set_unit(&mut self, unit: String, place: Range<usize>) {
        self.meaning = Meaning::of(&self.name, Some(&unit));
        self.unit = Some(unit);
        self.place = place;
    }

    pub(super) fn push(&mut self, row: usize, text: &str, decimal: Decimal) {
        self.is_numeric = self.is_numeric || cell::is_number(text);
        if self.first_bad_cell.is_none()
            && let Err(fault) = self.read(row, text, decimal)
        {
            self.numbers = Vec::new();
            self.first_bad_cell = Some(BadCell { row, fault });
        }
    }

    fn read(&mut self, row: usize, text: &str, decimal: Decimal) -> Result<(), Fault> {
        if self.numbers.is_empty()
            && let Some(phasor) = cell::phasor(text)
        {
            self.phasors.push(phasor);
            return Ok(());
        }
        let CellNumber { value, dimension } = cell::read(text, decimal)?;
        if row > 0 && (dimension != self.cell_dimension || !self.phasors.is_empty()) {
            let cause = format!("{} is not written in the same kind of unit as the cells above", quoted(text));
            return Err(Fault::new(cause, "give the unit once, in the heading"));
        }
        self.cell_dimension = dimension;
        self.numbers.push(value);
        Ok(())
    }

    /// The unit that the file itself gives, if any.
    pub fn own_unit(&self) -> Option<Result<Unit, Fault>> {
        if let Some(dimension) = self.cell_dimension {
            return Some(Ok(dimension.into()));
        }
        let written = self.unit.as_ref()?;
        Some(Unit::parse(written).map_err(|fault| fault.at(self.place.clone())))
    }

    /// The dimension of that unit, if it is a known one.
    pub fn dimension(&self) -> Option<Dimension> {
        Some(self.own_unit()?.ok()?.dimension)
    }

    /// Whether each cell has its own unit, which nothing can replace.
    pub fn carries_units(&self) -> bool {
        self.cell_dimension.is_some()
    }

    /// The cells, if they are complex.
    pub fn phasors(&self) -> Option<&[Complex]> {
        (!self.phasors.is_empty()).then_some(&self.phasors)
    }

    /// The numbers, converted from `unit` by [`Unit::value_of`]. Complex ones give their magnitudes.
    pub(super) fn values(&self, unit: &Unit) -> Vec<f64> {
        if self.cell_dimension.is_some() {
            return self.numbers.clone();
        }
        // A complex cell says by itself whether it is in dB, so the unit only gives the reference.
        let is_in_decibels = unit.level || unit.dimension == Dimension::Decibel;
        let mut values: Vec<f64> = self.numbers.iter().map(|&number| unit.value_of(number)).collect();
        for &phasor in &self.phasors {
            let magnitude = complex::abs(phasor);
            let number = if is_in_decibels { 20.0 * libm::log10(magnitude) } else { magnitude };
            values.push(unit.value_of(number));
        }
        values
    }
}
