//! The rows of a table at which a closed loop has stopped at its `boost`.

use std::collections::{BTreeMap, HashMap};

use super::sweep_key::SweepKey;
use crate::cable::Band;
use crate::evaluate::{Finding, OutputResult};
use crate::grid::Grid;

pub struct RowsAtBoost<'a> {
    pub clamp: &'a str,
    grid: &'a Grid,
    /// The axes before that of the frequency.
    parameter_axes: Vec<usize>,
    /// For each combination of those.
    bands: Vec<&'a [Band]>,
}

/// A clamp's bands by the combination in words, which is `None` if they hold for all.
type BandsByCombination<'a> = HashMap<Option<&'a str>, &'a [Band]>;

impl<'a> RowsAtBoost<'a> {
    /// One for each clamp that falls short anywhere.
    pub fn of(output: &'a OutputResult) -> Vec<Self> {
        // Each trial reaches the boost elsewhere, and none of that holds for the nominal curve.
        if output.chart.shows_trials_as_band {
            return Vec::new();
        }
        let mut of_clamps: BTreeMap<&str, BandsByCombination> = BTreeMap::new();
        for located in &output.findings {
            if let Finding::AtBoost { clamp, bands } = &located.finding {
                of_clamps.entry(clamp).or_default().insert(located.combination.as_deref(), bands);
            }
        }
        let grid = &output.table.grid;
        let Some(frequency_axis) = grid.axes.iter().position(|axis| axis.name == "frequency") else {
            return Vec::new();
        };
        let parameter_axes: Vec<usize> = (0..frequency_axis).collect();
        let mut all = Vec::new();
        for (clamp, found) in of_clamps {
            let mut bands = Vec::new();
            for combination in 0..grid.restricted(&parameter_axes).rows() {
                let in_words = SweepKey::of(grid, &parameter_axes, combination).label();
                let own = found.get(&None).or(found.get(&Some(in_words.as_str())));
                bands.push(own.copied().unwrap_or_default());
            }
            all.push(Self { clamp, grid, parameter_axes: parameter_axes.clone(), bands });
        }
        all
    }

    pub fn contains(&self, indices: &[usize]) -> bool {
        let frequency_axis = self.parameter_axes.len();
        let frequency = self.grid.axes[frequency_axis].members[0].number(indices[frequency_axis]);
        let bands = self.bands[self.grid.combination(indices, &self.parameter_axes)];
        bands.iter().any(|band| (band.lowest..=band.highest).contains(&frequency))
    }
}
