//! The combinations of some of a scenario's parameters, numbered with the first parameter varying slowest.

use std::collections::BTreeSet;

use super::axis::{Axis, Grid};
use crate::data::unit::Dimension;
use crate::scenario::{NOMINAL, Scenario, Span, Sweep};

#[derive(Clone, Default)]
pub struct Combinations {
    /// One axis for each parameter that is a list or a range.
    pub grid: Grid,
    /// For each axis, the index of its parameter among those of the scenario.
    pub parameters: Vec<usize>,
    /// The axis `trial`, if anything is random. It is the last.
    pub trial_axis: Option<usize>,
    /// Where each random number is defined, and its law as it is written there.
    pub(super) laws: Vec<(Span, String)>,
    parameters_in_scenario: usize,
}

/// Up to `most` indices below `len`, evenly spaced, with the first and the last.
pub fn evenly_spaced(len: usize, most: usize) -> impl Iterator<Item = usize> {
    let taken = len.min(most);
    let intervals = taken.max(2) as u128 - 1;
    (0..taken).map(move |step| (step as u128 * (len - 1) as u128 / intervals) as usize)
}

/// Those of the `parameters` that are a list or a range.
pub(super) fn swept_parameters<'a>(
    scenario: &'a Scenario,
    parameters: &'a BTreeSet<usize>,
) -> impl Iterator<Item = (usize, &'a Sweep)> {
    let sweeps = parameters.iter().filter_map(|&index| Some((index, scenario.parameters()[index].sweep.as_ref()?)));
    sweeps.filter(|(_, sweep)| !matches!(sweep, Sweep::Single(_)))
}

impl Combinations {
    /// The combinations of the parameters with these indices.
    pub fn of(scenario: &Scenario, parameters: &BTreeSet<usize>) -> Self {
        let mut combinations = Self { parameters_in_scenario: scenario.parameters().len(), ..Self::default() };
        for (index, sweep) in swept_parameters(scenario, parameters) {
            combinations.grid.axes.push(Axis::of(&scenario.parameters()[index].name, sweep, Dimension::Number));
            combinations.parameters.push(index);
        }
        if scenario.trials().is_some_and(|trials| parameters.contains(&trials.parameter)) {
            let axis = combinations.parameters.len() - 1;
            combinations.trial_axis = Some(axis);
            for parameter in parameters.iter().map(|&index| &scenario.parameters()[index]) {
                let Some(draws) = &parameter.draws else { continue };
                combinations.grid.axes[axis].add_draws(&parameter.name, draws);
                combinations.laws.push((parameter.span, parameter.node.on_one_line()));
            }
        }
        combinations
    }

    /// The number of trials, which is 1 if nothing is random. A combination's number runs through them first.
    pub fn trials(&self) -> usize {
        self.trial_axis.map_or(1, |axis| self.grid.axes[axis].len)
    }

    /// A combination's [`Self::point`], with every random parameter at its nominal value.
    pub fn nominal_point(&self, combination: usize) -> Vec<usize> {
        let mut point = self.point(combination);
        if let Some(axis) = self.trial_axis {
            point[self.parameters[axis]] = NOMINAL;
        }
        point
    }

    /// How many there are, or `usize::MAX` if there are more.
    pub fn count(&self) -> usize {
        self.grid.rows()
    }

    /// For every parameter of the scenario, the index of its value in a combination.
    pub fn point(&self, mut combination: usize) -> Vec<usize> {
        let mut point = vec![0; self.parameters_in_scenario];
        for (axis, &parameter) in self.grid.axes.iter().zip(&self.parameters).rev() {
            point[parameter] = combination % axis.len;
            combination /= axis.len;
        }
        point
    }

    /// A combination for people, such as `length = 1 m, load = open`.
    pub fn describe(&self, combination: usize) -> String {
        let point = self.point(combination);
        let axes = self.grid.axes.iter().zip(&self.parameters);
        axes.map(|(axis, &parameter)| axis.describe(point[parameter])).collect::<Vec<_>>().join(", ")
    }

    /// Combinations in rising order that give an impression of all: some evenly spaced ones, each parameter varied
    /// alone, and some of the corners, where every parameter has its first or its last value.
    pub fn sample(&self) -> Vec<usize> {
        const EVENLY_SPACED: usize = 64;
        const OF_ONE_PARAMETER: usize = 6;
        const CORNERS: usize = 32;
        let mut sample: BTreeSet<usize> = evenly_spaced(self.count(), EVENLY_SPACED).collect();
        if self.count() < usize::MAX {
            let varied: Vec<usize> = (0..self.grid.axes.len()).filter(|&axis| self.grid.axes[axis].len > 1).collect();
            for &axis in &varied {
                let values = evenly_spaced(self.grid.axes[axis].len, OF_ONE_PARAMETER);
                sample.extend(values.map(|index| index * self.grid.stride(axis)));
            }
            for corner in evenly_spaced(1 << varied.len(), CORNERS) {
                let at_last_value = varied.iter().enumerate().filter(|(bit, _)| corner >> bit & 1 == 1);
                let offset = |(_, &axis): (usize, &usize)| (self.grid.axes[axis].len - 1) * self.grid.stride(axis);
                sample.insert(at_last_value.map(offset).sum());
            }
        }
        sample.into_iter().collect()
    }

    /// The axes of those of the `parameters` that take several values here.
    pub fn axes_of(&self, parameters: &BTreeSet<usize>) -> Vec<usize> {
        let is_meant = |&axis: &usize| parameters.contains(&self.parameters[axis]) && self.grid.axes[axis].len > 1;
        (0..self.parameters.len()).filter(is_meant).collect()
    }

    /// The first combination that has the `indices` on the `axes`.
    pub fn first_with(&self, axes: &[usize], indices: &[usize]) -> usize {
        axes.iter().zip(indices).map(|(&axis, index)| index * self.grid.stride(axis)).sum()
    }
}
