//! The finished pictures of one table: its panels, their sizes, and the part of a sweep that each shows.

use serde::Serialize;

use super::panel::legend::Legend;
use super::panel::script_data::PlotData;
use crate::evaluate::Column;
use crate::grid::Grid;
use crate::report::drawing::palette::PAPER;
use crate::report::drawing::{Align, Svg, TextStyle, shortened_to_fit};

/// All sizes are in CSS pixels.
pub const CHART_WIDTH: f64 = 900.0;

const TITLE_SIZE: f64 = 15.0;
const TITLE_HEIGHT: f64 = 34.0;
const GAP_BETWEEN_GROUPS: f64 = 8.0;

#[derive(Default)]
pub struct Figure {
    pub groups: Vec<PanelGroup>,
    /// What the pictures leave out.
    pub notes: Vec<String>,
    pub has_logarithmic_x: bool,
    /// The names of the columns that are drawn on a logarithmic axis.
    pub logarithmic_columns: Vec<String>,
    /// The places in the table of the columns whose axis `y_from` and `y_to` apply to.
    pub columns_on_first_axis: Vec<usize>,
}

/// Panels that share a legend.
pub struct PanelGroup {
    pub legend: Option<Legend>,
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub svg: Svg,
    /// The parameter values that all curves of the panel have in common.
    pub key: SweepKey,
    /// What the page's script needs to show values.
    pub data: Option<PlotData>,
    /// Whether a ring between its axes shows the marked point.
    pub has_ring: bool,
}

impl Figure {
    pub fn has_ring(&self) -> bool {
        self.groups.iter().flat_map(|group| &group.panels).any(|panel| panel.has_ring)
    }

    /// Records which axes of the `group` that draws these `columns` are logarithmic.
    pub(super) fn note_scales<'a>(&mut self, group: &PanelGroup, columns: impl Iterator<Item = &'a Column>) {
        let Some(plot) = group.panels.first().and_then(|panel| panel.data.as_ref()) else { return };
        self.has_logarithmic_x |= plot.x.is_logarithmic;
        if plot.y.is_logarithmic {
            self.logarithmic_columns.extend(columns.map(|column| column.name.clone()));
        }
    }

    /// The whole figure as one SVG file. Legends and panels fill rows from the left.
    pub fn to_svg_file(&self, title: &str) -> String {
        let mut placed = Vec::new();
        let mut top = TITLE_HEIGHT;
        for group in &self.groups {
            let mut left = 0.0;
            let mut row_height = 0.0;
            let panels = group.panels.iter().map(|panel| &panel.svg);
            for svg in group.legend.iter().map(|legend| &legend.svg).chain(panels) {
                if left + svg.width > CHART_WIDTH + 0.5 {
                    left = 0.0;
                    top += row_height;
                }
                placed.push((svg, (left, top)));
                left += svg.width;
                row_height = svg.height;
            }
            top += row_height + GAP_BETWEEN_GROUPS;
        }

        let height = top;
        let whole = Svg::draw(CHART_WIDTH, height, |canvas| {
            canvas.rectangle((0.0, 0.0), (CHART_WIDTH, height), PAPER, 1.0);
            let title_style = TextStyle { size: TITLE_SIZE, ..TextStyle::label(Align::Left) };
            canvas.text(
                &shortened_to_fit(title, CHART_WIDTH - 20.0, TITLE_SIZE),
                (10.0, TITLE_HEIGHT / 2.0),
                title_style,
            );
            for (svg, at) in placed {
                canvas.place(svg, at);
            }
        });
        whole.document(title)
    }
}

#[derive(Clone, Copy)]
pub struct PanelSize {
    pub width: f64,
    pub height: f64,
}

impl PanelSize {
    pub const FULL_WIDTH: Self = Self { width: CHART_WIDTH, height: 370.0 };
    pub const HALF_WIDTH: Self = Self { width: CHART_WIDTH / 2.0, height: 290.0 };
    const THIRD_WIDTH: Self = Self { width: CHART_WIDTH / 3.0, height: 220.0 };

    /// The size of each panel in a group of `count`.
    pub fn for_count(count: usize) -> Self {
        match count {
            1 => Self::FULL_WIDTH,
            2 | 4 => Self::HALF_WIDTH,
            _ => Self::THIRD_WIDTH,
        }
    }
}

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
