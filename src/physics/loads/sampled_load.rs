//! A load that is known from a measurement or a simulation.

use std::ops::Range;

use crate::numerics::bracket;
use crate::numerics::complex::{Complex, abs};
use crate::physics::error::{Culprit, Error};

/// A straight line between reflection factors this far apart may be off by 1 % of the Smith chart's radius.
pub(in crate::physics) const COARSE: f64 = 0.3;

/// A load known at certain frequencies: interpolated linearly between them, never extrapolated.
#[derive(Clone, Debug, PartialEq)]
pub struct SampledLoad {
    frequencies: Vec<f64>,
    values: Vec<Complex>,
    /// What the values are reflection factors against; `None` if they are impedances.
    reference: Option<f64>,
    /// The samples that reflect more than arrives. They are listed once, since a sweep asks for every combination.
    active: Vec<usize>,
    /// The samples from which the step to the next is coarse.
    coarse: Vec<usize>,
}

/// A reflection factor at one frequency. That of an impedance is against 50 Ω.
pub(crate) struct LoadSample {
    pub frequency: f64,
    pub reflection: Complex,
}

/// A load was asked for outside the frequencies at which it is known.
#[derive(Debug, PartialEq)]
pub(in crate::physics) struct OutsideSamples {
    pub lowest: f64,
    pub highest: f64,
}

impl SampledLoad {
    /// Impedances in Ω at rising frequencies.
    pub fn from_impedances(frequencies: Vec<f64>, impedances: Vec<Complex>) -> Result<Self, Error> {
        Self::new(frequencies, impedances, None)
    }

    /// Reflection factors against a `reference` resistance at rising frequencies.
    pub fn from_reflections(frequencies: Vec<f64>, reflections: Vec<Complex>, reference: f64) -> Result<Self, Error> {
        Error::unless_positive(reference, Culprit::ReferenceResistance)?;
        Self::new(frequencies, reflections, Some(reference))
    }

    fn new(frequencies: Vec<f64>, values: Vec<Complex>, reference: Option<f64>) -> Result<Self, Error> {
        let count = frequencies.len();
        let paired = count > 0 && count == values.len();
        Error::unless(
            paired,
            Culprit::SampledData,
            "a sampled load needs one value for each of at least one frequency",
        )?;
        Error::unless(
            frequencies.is_sorted_by(|a, b| a < b),
            Culprit::SampledData,
            "the frequencies of a sampled load must rise",
        )?;
        let finite = values.iter().all(|z| z.is_finite()) && frequencies.iter().all(|f| f.is_finite());
        Error::unless(finite, Culprit::SampledData, "the numbers of a sampled load must be finite")?;

        let mut load = Self { frequencies, values, reference, active: Vec::new(), coarse: Vec::new() };
        let mut previous = None;
        for index in 0..count {
            let reflection = load.sample(index).reflection;
            if abs(reflection) > 1.0 + 1e-9 {
                load.active.push(index);
            }
            if previous.is_some_and(|previous: Complex| abs(reflection - previous) > COARSE) {
                load.coarse.push(index - 1);
            }
            previous = Some(reflection);
        }
        Ok(load)
    }

    /// The lowest and the highest frequency.
    pub(crate) fn range(&self) -> (f64, f64) {
        (self.frequencies[0], self.frequencies[self.frequencies.len() - 1])
    }

    /// Up to `most` of the frequencies from `low` to `high`, evenly spread among them.
    pub(crate) fn frequencies_within(&self, low: f64, high: f64, most: usize) -> impl Iterator<Item = f64> {
        let first = self.frequencies.partition_point(|&frequency| frequency < low);
        let end = self.frequencies.partition_point(|&frequency| frequency <= high);
        self.frequencies[first..end].iter().copied().step_by((end - first).div_ceil(most).max(1))
    }

    /// The impedance in Ω; `None` for an open circuit.
    pub(in crate::physics) fn impedance(&self, frequency: f64) -> Result<Option<Complex>, OutsideSamples> {
        let Some((before, share)) = bracket(&self.frequencies, frequency) else {
            let (lowest, highest) = self.range();
            return Err(OutsideSamples { lowest, highest });
        };
        let start = self.values[before];
        let value = self.values.get(before + 1).map_or(start, |next| start + (next - start) * share);
        Ok(match self.reference {
            None => Some(value),
            Some(_) if value == Complex::ONE => None,
            Some(reference) => Some(reference * (1.0 + value) / (1.0 - value)),
        })
    }

    /// The first sample that is used from `low` to `high` and reflects more than arrives.
    pub(crate) fn first_active(&self, low: f64, high: f64) -> Option<LoadSample> {
        first_within(&self.active, self.used(low, high)).map(|index| self.sample(index))
    }

    /// The first two neighbours that are used from `low` to `high` and are too far apart to be interpolated well.
    pub(crate) fn first_coarse_step(&self, low: f64, high: f64) -> Option<[LoadSample; 2]> {
        let used = self.used(low, high);
        first_within(&self.coarse, used.start..used.end - 1).map(|index| [self.sample(index), self.sample(index + 1)])
    }

    /// The samples that an interpolation from `low` to `high` uses.
    fn used(&self, low: f64, high: f64) -> Range<usize> {
        let first = self.frequencies.partition_point(|&frequency| frequency <= low).saturating_sub(1);
        let last = self.frequencies.partition_point(|&frequency| frequency < high);
        first..last + 1
    }

    fn sample(&self, index: usize) -> LoadSample {
        let value = self.values[index];
        let reflection = if self.reference.is_some() { value } else { (value - 50.0) / (value + 50.0) };
        LoadSample { frequency: self.frequencies[index], reflection }
    }
}

/// The first of the `rising` indices that lies in `range`.
fn first_within(rising: &[usize], range: Range<usize>) -> Option<usize> {
    let first = *rising.get(rising.partition_point(|&index| index < range.start))?;
    range.contains(&first).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reflections_are_interpolated_and_not_extrapolated() {
        let load = SampledLoad::from_reflections(vec![1.0, 3.0], vec![0.0.into(), 1.0.into()], 75.0).unwrap();
        assert_eq!(load.impedance(2.0), Ok(Some(225.0.into())));
        assert_eq!(load.impedance(3.0), Ok(None));
        assert_eq!(load.impedance(3.1), Err(OutsideSamples { lowest: 1.0, highest: 3.0 }));
    }

    #[test]
    fn only_the_samples_that_a_band_uses_are_warned_of() {
        let reflections = [1.1, 0.9, 0.9, 0.5, 0.5, 1.2].map(Complex::from);
        let load = SampledLoad::from_reflections(vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0], reflections.into(), 50.0).unwrap();
        let active = |low, high| load.first_active(low, high).map(|sample| sample.frequency);
        assert_eq!([active(1.9, 6.0), active(2.0, 5.0), active(2.0, 5.1)], [Some(1.0), None, Some(6.0)]);
        let coarse = |low, high| load.first_coarse_step(low, high).map(|[before, _]| before.frequency);
        assert_eq!(
            [coarse(1.0, 3.0), coarse(1.0, 3.1), coarse(4.0, 5.0), coarse(4.0, 6.0)],
            [None, Some(3.0), None, Some(5.0)]
        );
    }
}
