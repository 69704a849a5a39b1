//! The wires that stand out of the band of many.

use std::io;

use super::GroupLayout;
use crate::evaluate::OutputResult;
use crate::report::chart::column_shape::ColumnShape;
use crate::report::chart::curves::{Bucket, curve_through, upper_edge};
use crate::report::chart::series::{Look, Series};
use crate::report::chart::styling::line_stroke;
use crate::report::chart::sweep_key::SweepKey;

const MOST_NAMED: usize = 3;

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
        for wire in ranking.wires.iter().take(MOST_NAMED) {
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
        let buckets = self.source.gather(&axes, &[wires.column], points)?;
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
}
