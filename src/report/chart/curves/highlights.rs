//! What a chart points out among its curves: the worst wires of a band, and where a closed loop stops at its `boost`.

use std::collections::{BTreeMap, HashMap};
use std::io;

use super::GroupLayout;
use super::styling::ColumnShape;
use crate::cable::Band;
use crate::evaluate::{Finding, OutputResult};
use crate::grid::Grid;
use crate::report::chart::figure::SweepKey;
use crate::report::chart::panel::series::{Look, Series, line_stroke};
use crate::report::chart::panel::thinning::{Bucket, curve_through, upper_edge, upper_edge_with_gaps};
use crate::report::drawing::Stroke;
use crate::report::drawing::palette::MUTED;

const HALO_WIDTH: f64 = 8.0;
const MOST_NAMED_WIRES: usize = 3;

/// The first wires of an output's ranking.
struct WorstWires {
    axis: usize,
    /// The place in the table of the column that ranks them.
    column: usize,
    /// Their indices on the axis, the worst first.
    indices: Vec<usize>,
}

impl WorstWires {
    /// `None` if the output has no ranking.
    fn of(output: &OutputResult) -> Option<Self> {
        let ranking = output.wire_ranking()?;
        // Where a spread is drawn instead of the trials, the column that ranks the wires is not.
        if output.unwritten_table.is_some() && !output.chart.shows_trials_as_band {
            return None;
        }
        let table = output.full_table();
        // A parameter may be called `wire` too, but comes earlier.
        let axis = table.grid.axes.iter().rposition(|axis| axis.name == "wire")?;
        let wires = &table.grid.axes[axis];
        let mut indices = Vec::new();
        for wire in ranking.wires.iter().take(MOST_NAMED_WIRES) {
            indices.extend((0..wires.len).find(|&index| wires.members[0].describe(index) == wire.name));
        }
        Some(Self { axis, column: ranking.column, indices })
    }
}

pub(super) struct WorstWireCurves {
    wires: WorstWires,
    /// By panel combination, then by wire.
    buckets: Vec<Vec<Bucket>>,
}

impl GroupLayout<'_> {
    /// `None` unless the wires vanish in an envelope of the column that ranks them.
    pub(super) fn gather_worst_wires(&self) -> io::Result<Option<WorstWireCurves>> {
        let Some(wires) = WorstWires::of(self.output) else { return Ok(None) };
        if !self.arrangement.envelope_axes.contains(&wires.axis) || !self.column_numbers.contains(&wires.column) {
            return Ok(None);
        }
        let axes = [&self.arrangement.panel_axes[..], &[wires.axis]].concat();
        let points = self.points_per_curve(4 * self.panel_combinations * wires.indices.len().max(1));
        let buckets = self.source.gather(&axes, &[wires.column], points, &|_| true)?;
        Ok(Some(WorstWireCurves { wires, buckets }))
    }

    /// `series` has the panel's bands.
    pub(super) fn add_worst_wires(
        &self,
        series: &mut Vec<Series>,
        panel_combination: usize,
        shapes: &[ColumnShape],
        worst: &WorstWireCurves,
    ) {
        let WorstWires { axis, column, ref indices } = worst.wires;
        if !self.shows_column(shapes, column) {
            return;
        }
        let wire_count = self.grid.axes[axis].len;
        let first_colour = series.len();
        let mut prefix = String::new();
        if let [band] = &mut series[..]
            && self.columns.len() == 1
        {
            band.label = format!("all {wire_count} wires");
        } else {
            prefix = format!("{}, ", self.source.table.columns[column].in_words());
        }
        for (rank, &wire) in indices.iter().enumerate() {
            let key = SweepKey::of(self.grid, &[axis], wire);
            let buckets = &worst.buckets[panel_combination * wire_count + wire];
            let (label, points) = if self.envelope_combinations == wire_count {
                (format!("{prefix}{}", key.label()), curve_through(buckets))
            } else {
                (format!("{prefix}{} at its largest", key.label()), upper_edge(buckets))
            };
            series
                .push(Series { key, ..Series::single(label, Look::Line, line_stroke(first_colour + rank, 0), points) });
        }
    }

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
