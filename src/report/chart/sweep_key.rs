//! Tells which values of the swept parameters a panel or a curve belongs to.

use serde::Serialize;

use crate::grid::Grid;

/// Pairs of an axis's name and the description of its value, as the page's script reads them.
#[derive(Clone, Default, Serialize)]
pub struct SweepKey(Vec<(String, String)>);

impl SweepKey {
    /// The key of one combination of some of the grid's `axes`.
    pub fn of(grid: &Grid, axes: &[usize], combination: usize) -> Self {
        let subgrid = grid.restricted(axes);
        let mut key = Self::default();
        for (axis, index) in subgrid.axes.iter().zip(subgrid.indices(combination)) {
            key.push(&axis.name, axis.describe(index));
        }
        key
    }

    pub fn push(&mut self, axis_name: &str, description: String) {
        self.0.push((axis_name.to_owned(), description));
    }

    /// The text for a title or a legend.
    pub fn label(&self) -> String {
        let descriptions: Vec<&str> = self.0.iter().map(|(_, description)| description.as_str()).collect();
        descriptions.join(", ")
    }
}

/// The places of the axes that have several values, but for those that are `excepted`.
pub fn swept_axes(grid: &Grid, excepted: &[usize]) -> Vec<usize> {
    (0..grid.axes.len()).filter(|axis| grid.axes[*axis].len > 1 && !excepted.contains(axis)).collect()
}
