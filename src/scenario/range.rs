//! Evenly spaced values.

use std::sync::Arc;

use crate::data::unit::Dimension;

/// Values computed from their index, so that ten million take no memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub dimension: Dimension,
    pub len: usize,
    pub logarithmic: bool,
    pub(super) from: f64,
    pub(super) to: f64,
    /// The difference between neighbours, or between their decimal logarithms. The last step may be shorter.
    pub(super) step: f64,
    /// The values of a rounded range, or of several ranges in one.
    pub(super) listed: Option<Arc<[f64]>>,
}

impl Range {
    /// `len` evenly spaced values.
    pub fn linear(from: f64, to: f64, len: usize, dimension: Dimension) -> Self {
        let step = (to - from) / (len.max(2) - 1) as f64;
        Self { dimension, len, logarithmic: false, from, to, step, listed: None }
    }

    /// These rising `values`, which suit a `logarithmic` axis or a linear one.
    pub(super) fn listed(values: Vec<f64>, dimension: Dimension, logarithmic: bool) -> Self {
        let even = Self::linear(values[0], values[values.len() - 1], values.len(), dimension);
        Self { logarithmic, listed: Some(values.into()), ..even }
    }

    /// How many steps cover a width of so many `exact_steps`. If less than a billionth of a step is left over, that is
    /// a rounding error and gets no point of its own.
    pub(super) fn whole_steps(exact_steps: f64) -> f64 {
        (exact_steps - 1e-9 - 1e-15 * exact_steps).ceil()
    }

    /// Its values rounded to whole numbers, without repeats.
    pub(super) fn into_rounded(self) -> Self {
        let mut values: Vec<f64> = (0..self.len).map(|index| self.value(index).round()).collect();
        values.dedup();
        Self { len: values.len(), listed: Some(values.into()), ..self }
    }

    pub fn value(&self, index: usize) -> f64 {
        if let Some(values) = &self.listed {
            return values[index];
        }
        if index + 1 == self.len {
            return self.to;
        }
        if self.logarithmic {
            return self.from * libm::exp10(self.step * index as f64);
        }
        let value = self.from + self.step * index as f64;
        // A point that should be 0 is left with the rounding error of the sum, which would show in the tables.
        if value.abs() < 1e-14 * self.from.abs() { 0.0 } else { value }
    }
}
