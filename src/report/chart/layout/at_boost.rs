//! The halos behind those parts of a curve at which a closed loop has stopped at its `boost`.

use std::collections::{BTreeMap, HashMap};
use std::io;

use super::GroupLayout;
use crate::cable::Band;
use crate::evaluate::{Finding, OutputResult};
use crate::grid::Grid;
use crate::report::chart::canvas::Stroke;
use crate::report::chart::column_shape::ColumnShape;
use crate::report::chart::curves::{Bucket, upper_edge_with_gaps};
use crate::report::chart::palette::MUTED;
use crate::report::chart::series::{Look, Series};
use crate::report::chart::styling::line_stroke;
use crate::report::chart::sweep_key::SweepKey;

const HALO_WIDTH: f64 = 8.0;

/// The rows of a table at which one clamp falls short of its current.
struct RowsAtBoost<'a> {
    clamp: &'a str,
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
    fn of(output: &'a OutputResult) -> Vec<Self> {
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
        let grid = &output.charted.grid;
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

    fn contains(&self, indices: &[usize]) -> bool {
        let frequency_axis = self.parameter_axes.len();
        let frequency = self.grid.axes[frequency_axis].members[0].number(indices[frequency_axis]);
        let bands = self.bands[self.grid.combination(indices, &self.parameter_axes)];
        bands.iter().any(|band| (band.lowest..=band.highest).contains(&frequency))
    }
}

pub(super) struct CurvesAtBoost {
    label: String,
    /// In the order of the main curves.
    buckets: Vec<Vec<Bucket>>,
}

impl GroupLayout<'_> {
    /// For each closed loop that falls short, the main curves where it does.
    pub(super) fn gather_at_boost(&self) -> io::Result<Vec<CurvesAtBoost>> {
        let mut all = Vec::new();
        for rows in RowsAtBoost::of(self.output) {
            let buckets = self.gather_main_curves(&|indices| rows.contains(indices))?;
            let which = if self.is_envelope() { ", on the highest curve where it is" } else { "" };
            all.push(CurvesAtBoost {
                label: format!("closed loop of {} stops at its boost{which}", rows.clamp),
                buckets,
            });
        }
        Ok(all)
    }

    /// A halo in each curve's colour. The curves of other outputs that share the chart get none.
    pub(super) fn halos(
        &self,
        panel_combination: usize,
        shapes: &[ColumnShape],
        curves: &CurvesAtBoost,
    ) -> Vec<Series> {
        let mut series = Vec::new();
        for colour_number in 0..self.colour_combinations {
            let buckets = self.curves_of(&curves.buckets, panel_combination, colour_number);
            let colour = if self.colour_combinations > 1 { line_stroke(colour_number, 0).colour } else { MUTED };
            for column in shapes.iter().map(|shape| shape.upper_column()) {
                let points = upper_edge_with_gaps(&buckets[column]);
                let is_own = self.column_numbers[column] < self.output.table.columns.len();
                if is_own && points.iter().any(|(_, y)| y.is_finite()) {
                    let key = SweepKey::of(self.grid, &self.arrangement.colour_axes, colour_number);
                    let halo =
                        Series::single(curves.label.clone(), Look::Halo, Stroke::solid(colour, HALO_WIDTH), points);
                    series.push(Series { key, ..halo });
                }
            }
        }
        series
    }
}
