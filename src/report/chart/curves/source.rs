//! Reads a table's rows into the buckets of its curves, in one pass.

use std::io;
use std::ops::Range;

use rayon::prelude::*;

use crate::evaluate::{Abscissa, AxisScale, ChartPlan, Role, Table};
use crate::grid::Member;
use crate::report::chart::panel::axis::{AxisSpan, ChartAxis, column_caption, parameter_caption};
use crate::report::chart::panel::thinning::Bucket;

/// A fixed number of parts, merged in order, gives the same points for any number of threads.
const PARALLEL_PARTS: usize = 8;
const MOST_LISTED_X: usize = 100_000;

/// Tells from a row's indices whether it is wanted.
pub type RowFilter<'a> = dyn Fn(&[usize]) -> bool + Sync + 'a;

/// How the points of a curve are shared out among buckets.
#[derive(Clone, Copy)]
enum Bucketing {
    /// Each index of the x axis has its own bucket, so nothing is thinned.
    ByIndex,
    /// The x axis is cut into so many equal slices.
    BySlice(usize),
}

/// A table, and where its rows lie on the x axis.
pub struct CurveSource<'a> {
    pub table: &'a Table,
    pub x_axis: ChartAxis,
    /// `None` for a table without axes.
    x: Option<Abscissa>,
    /// The first values of the x axis, since a logarithmic one is slow to work out for every row of every curve.
    listed_x: Vec<f64>,
}

impl<'a> CurveSource<'a> {
    pub fn new(table: &'a Table, chart: &ChartPlan) -> io::Result<Self> {
        let Some(x) = chart.x else {
            return Ok(Self {
                table,
                x_axis: ChartAxis::of_words("", vec![String::new()]),
                x: None,
                listed_x: Vec::new(),
            });
        };
        let grid_axis = &table.grid.axes[x.axis];
        let x_axis = match grid_axis.members.get(x.member) {
            Some(member) => ChartAxis::of_member(member, grid_axis.len, chart.x_scale),
            None => coordinate_axis(table, chart.x_scale.unwrap_or(AxisScale::Linear))?,
        };
        let list = |member: &Member| (0..grid_axis.len.min(MOST_LISTED_X)).map(|index| member.number(index)).collect();
        Ok(Self { table, x_axis, x: Some(x), listed_x: grid_axis.members.get(x.member).map_or(Vec::new(), list) })
    }

    /// The x value of the row with these `indices` and `values`.
    pub fn x_of_row(&self, indices: &[usize], values: &[f64]) -> f64 {
        let Some(x) = self.x else { return 0.0 };
        if let Some(&listed) = self.listed_x.get(indices[x.axis]) {
            return listed;
        }
        match self.table.grid.axes[x.axis].members.get(x.member) {
            Some(member) => member.number(indices[x.axis]),
            None => self.table.columns_in(&Role::Coordinate).map(|column| values[column]).sum(),
        }
    }

    /// The buckets of one curve for each combination of `axes` and, within that, for each of the `columns`. Rows that
    /// differ only in other axes fall together. A curve gets about `most_points` points at most.
    /// A row whose indices are not wanted leaves a gap.
    pub fn gather(
        &self,
        axes: &[usize],
        columns: &[usize],
        most_points: usize,
        is_wanted: &RowFilter,
    ) -> io::Result<Vec<Vec<Bucket>>> {
        let bucketing = self.bucketing(axes, most_points);
        let blocks = self.table.blocks();
        let parts: Vec<_> = blocks
            .par_chunks(blocks.len().div_ceil(PARALLEL_PARTS))
            .map(|blocks| self.gather_blocks(blocks, axes, columns, bucketing, is_wanted))
            .collect::<io::Result<_>>()?;
        let mut parts = parts.into_iter();
        let mut curves = parts.next().unwrap_or_default();
        for part in parts {
            for (bucket, later) in curves.iter_mut().flatten().zip(part.iter().flatten()) {
                bucket.merge(later);
            }
        }
        Ok(curves)
    }

    fn x_count(&self) -> usize {
        self.x.map_or(1, |x| self.table.grid.axes[x.axis].len)
    }

    /// Where a coordinate column gives x, one index can mean a different x in each combination. Rows that fall
    /// together must then be sorted by their x values.
    fn bucketing(&self, axes: &[usize], most_points: usize) -> Bucketing {
        let grid = &self.table.grid;
        let index_fixes_x = self.x.is_none_or(|x| !grid.axes[x.axis].members.is_empty());
        let rows_stay_apart = grid.restricted(axes).rows() * self.x_count() == grid.rows();
        if self.x_count() <= most_points && (index_fixes_x || rows_stay_apart) {
            Bucketing::ByIndex
        } else {
            Bucketing::BySlice((most_points / 2).max(1))
        }
    }

    fn gather_blocks(
        &self,
        blocks: &[Range<usize>],
        axes: &[usize],
        columns: &[usize],
        bucketing: Bucketing,
        is_wanted: &RowFilter,
    ) -> io::Result<Vec<Vec<Bucket>>> {
        let grid = &self.table.grid;
        let bucket_count = match bucketing {
            Bucketing::ByIndex => self.x_count(),
            Bucketing::BySlice(slices) => slices,
        };
        let curve_count = grid.restricted(axes).rows() * columns.len();
        let mut curves = vec![vec![Bucket::EMPTY; bucket_count]; curve_count];
        for rows in blocks {
            self.table.scan_block(rows.clone(), |_, indices, values| {
                let x_value = self.x_of_row(indices, values);
                let bucket = match bucketing {
                    Bucketing::ByIndex => self.x.map_or(0, |x| indices[x.axis]),
                    Bucketing::BySlice(slices) => self.x_axis.slice_of(x_value, slices),
                };
                let first_curve = grid.combination(indices, axes) * columns.len();
                let is_gap = !is_wanted(indices);
                for (&column, curve) in columns.iter().zip(&mut curves[first_curve..]) {
                    curve[bucket].add((x_value, if is_gap { f64::INFINITY } else { values[column] }));
                }
            })?;
        }
        Ok(curves)
    }
}

/// The x axis of a table that has its x values in a column, not in its grid.
fn coordinate_axis(table: &Table, scale: AxisScale) -> io::Result<ChartAxis> {
    let number = table.columns_in(&Role::Coordinate).next().unwrap_or(0);
    let mut span = AxisSpan::EMPTY;
    table.scan(|_, _, values| span.include(values[number]))?;
    let column = &table.columns[number];
    let caption = if column.caption == column.name { parameter_caption(&column.name) } else { column_caption(column) };
    Ok(ChartAxis::new(&caption, &column.unit, span, scale))
}
