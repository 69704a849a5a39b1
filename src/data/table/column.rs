//! A column of a table: its heading and its numbers.

use std::ops::Range;

use super::super::unit::{Dimension, Unit};
use super::super::{Fault, quoted};
use super::cell::{self, Decimal};
use super::heading::with_slashes;
use super::meaning::Meaning;
use crate::numerics::complex::{self, Complex};

#[derive(Default)]
pub struct Column {
    /// The heading without its unit; empty if there is none.
    pub name: String,
    pub meaning: Meaning,
    /// The heading, or what gives the unit, or else the first cell.
    pub place: Range<usize>,
    /// Whether any cell is a number.
    pub is_numeric: bool,
    /// The unit as the heading or the preamble gives it.
    unit: Option<String>,
    numbers: Vec<f64>,
    /// Instead of `numbers`, if the cells are complex.
    phasors: Vec<Complex>,
    /// Set if the cells carry their own units; the numbers are then in the dimension's own.
    carried: Option<Dimension>,
    /// The first bad cell's row, and what is wrong with it.
    pub(super) fault: Option<(usize, Fault)>,
}

impl Column {
    pub(super) fn new(name: &str, unit: Option<&str>, place: Range<usize>) -> Self {
        let name = name.replace('"', "").split_whitespace().collect::<Vec<_>>().join(" ");
        let unit = unit.filter(|unit| !["", "-", "1"].contains(unit)).map(with_slashes);
        Self { meaning: Meaning::of(&name, unit.as_deref()), name, unit, place, ..Self::default() }
    }

    pub(super) fn set_unit(&mut self, unit: String, place: Range<usize>) {
        self.meaning = Meaning::of(&self.name, Some(&unit));
        self.unit = Some(unit);
        self.place = place;
    }

    pub(super) fn push(&mut self, row: usize, text: &str, decimal: Decimal) {
        self.is_numeric = self.is_numeric || cell::is_number(text);
        if self.fault.is_none()
            && let Err(fault) = self.read(row, text, decimal)
        {
            self.numbers = Vec::new();
            self.fault = Some((row, fault));
        }
    }

    fn read(&mut self, row: usize, text: &str, decimal: Decimal) -> Result<(), Fault> {
        if self.numbers.is_empty()
            && let Some(phasor) = cell::phasor(text)
        {
            self.phasors.push(phasor);
            return Ok(());
        }
        let (number, carried) = cell::read(text, decimal)?;
        if row > 0 && (carried != self.carried || !self.phasors.is_empty()) {
            let cause = format!("{} is not written in the same kind of unit as the cells above", quoted(text));
            return Err(Fault::new(cause, "give the unit once, in the heading"));
        }
        self.carried = carried;
        self.numbers.push(number);
        Ok(())
    }

    /// The unit that the file itself gives, if any.
    pub fn own_unit(&self) -> Option<Result<Unit, Fault>> {
        let of_heading = || Some(Unit::parse(self.unit.as_ref()?).map_err(|fault| fault.at(self.place.clone())));
        self.carried.map(|dimension| Ok(dimension.into())).or_else(of_heading)
    }

    /// The dimension of that unit, if it is a known one.
    pub fn dimension(&self) -> Option<Dimension> {
        Some(self.own_unit()?.ok()?.dimension)
    }

    /// Whether each cell has its own unit, which nothing can replace.
    pub fn carries_units(&self) -> bool {
        self.carried.is_some()
    }

    /// The cells, if they are complex.
    pub fn phasors(&self) -> Option<&[Complex]> {
        (!self.phasors.is_empty()).then_some(&self.phasors)
    }

    /// The values in their dimension's own unit, the numbers being in `unit`. Complex ones give their magnitudes.
    pub(super) fn values(&self, unit: &Unit) -> Vec<f64> {
        if self.carried.is_some() {
            return self.numbers.clone();
        }
        // A complex cell says by itself whether it is in dB, so the unit only gives the reference.
        let is_in_decibels = unit.level || unit.dimension == Dimension::Decibel;
        let as_number = |magnitude: f64| if is_in_decibels { 20.0 * libm::log10(magnitude) } else { magnitude };
        let of_phasors = self.phasors.iter().map(|&phasor| as_number(complex::abs(phasor)));
        self.numbers.iter().copied().chain(of_phasors).map(|number| unit.value_of(number)).collect()
    }
}
