//! Decides which swept axes get a panel for each value, which a colour, and which only an envelope.

use crate::grid::{Axis, Grid};
use crate::report::drawing::palette::CURVES;

const MOST_PANELS: usize = 16;

/// The limit is higher where the scenario itself names the axes of the panels.
const MOST_REQUESTED_PANELS: usize = 48;

/// In such panels each colour may be used twice, with different dashes.
const MOST_CURVES_IN_REQUESTED_PANEL: usize = 2 * CURVES.len();

/// The search for the colour axes tries every subset, so it looks only at the first few axes.
const MOST_SEARCHED_AXES: usize = 8;

/// What becomes of each swept axis other than x. Axes are given by their places in the grid.
pub struct Arrangement {
    /// Each combination of these gets a panel.
    pub panel_axes: Vec<usize>,
    /// Each combination of these gets a colour.
    pub colour_axes: Vec<usize>,
    /// These are drawn only as the range that their curves cover.
    pub envelope_axes: Vec<usize>,
}

impl Arrangement {
    /// Prefers as many curves in a panel as can be told apart, then more panels, then an envelope.
    pub fn choose(grid: &Grid, axes: &[usize], requested_panels: Option<&[usize]>, most_colours: usize) -> Self {
        if let Some(panel_axes) = requested_panels
            && combination_count(grid, panel_axes) <= MOST_REQUESTED_PANELS
        {
            return Self::with_requested_panels(grid, axes, panel_axes);
        }
        if let Some(colour_axes) = best_colour_axes(grid, axes, most_colours) {
            return Self { panel_axes: without(axes, &colour_axes), colour_axes, envelope_axes: Vec::new() };
        }
        let first_choice = axes.iter().copied().find(|&axis| is_short_choice(&grid.axes[axis]));
        let panel_axes = Vec::from_iter(first_choice);
        Self { envelope_axes: without(axes, &panel_axes), panel_axes, colour_axes: Vec::new() }
    }

    fn with_requested_panels(grid: &Grid, axes: &[usize], panel_axes: &[usize]) -> Self {
        let rest = without(axes, panel_axes);
        let panel_axes = panel_axes.to_vec();
        if combination_count(grid, &rest) <= MOST_CURVES_IN_REQUESTED_PANEL {
            Self { panel_axes, colour_axes: rest, envelope_axes: Vec::new() }
        } else {
            Self { panel_axes, colour_axes: Vec::new(), envelope_axes: rest }
        }
    }
}

/// The number of combinations of some of the grid's axes; 1 for no axes.
pub fn combination_count(grid: &Grid, axes: &[usize]) -> usize {
    grid.restricted(axes).rows()
}

/// The subset of `axes` that uses the most colours, while neither the colours nor the panels of the other axes become
/// too many. Of equally good subsets the last wins, which gives the colours to the later axes.
fn best_colour_axes(grid: &Grid, axes: &[usize], most_colours: usize) -> Option<Vec<usize>> {
    let searched = &axes[..axes.len().min(MOST_SEARCHED_AXES)];
    let fits = |colour_axes: &Vec<usize>| {
        combination_count(grid, colour_axes) <= most_colours
            && combination_count(grid, &without(axes, colour_axes)) <= MOST_PANELS
    };
    subsets(searched).into_iter().filter(fits).max_by_key(|colour_axes| combination_count(grid, colour_axes))
}

/// All subsets. Those that hold an axis follow all that hold only earlier ones.
fn subsets(axes: &[usize]) -> Vec<Vec<usize>> {
    let mut subsets = vec![Vec::new()];
    for &axis in axes {
        for mut subset in subsets.clone() {
            subset.push(axis);
            subsets.push(subset);
        }
    }
    subsets
}

fn without(axes: &[usize], removed: &[usize]) -> Vec<usize> {
    axes.iter().copied().filter(|axis| !removed.contains(axis)).collect()
}

/// Whether an axis is a choice among a few words, such as a polarization.
fn is_short_choice(axis: &Axis) -> bool {
    axis.len <= 4 && axis.members.iter().any(|member| !member.is_numeric())
}
