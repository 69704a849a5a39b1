//! A table's rows as curves, thinned in one pass so that every peak and every dip survives.

use std::io;
use std::ops::Range;

use rayon::prelude::*;

use super::scale::{AxisSpan, ChartAxis, column_caption, parameter_caption};
use super::series::DataPoint;
use crate::evaluate::{Abscissa, AxisScale, ChartPlan, Role, Table};

/// A fixed number of parts, merged in order, gives the same points for any number of threads.
const PARALLEL_PARTS: usize = 8;

/// The lowest and the highest point in a slice of the x axis.
#[derive(Clone, Copy)]
pub struct Bucket {
    lowest: DataPoint,
    /// Its y is NaN until a point is added.
    highest: DataPoint,
    /// The first x at which the value is infinite.
    gap: Option<f64>,
}

impl Bucket {
    const EMPTY: Self = Self { lowest: (0.0, f64::INFINITY), highest: (0.0, f64::NAN), gap: None };

    fn add(&mut self, point: DataPoint) {
        let (x, y) = point;
        if y == f64::INFINITY {
            self.gap.get_or_insert(x);
            return;
        }
        if y < self.lowest.1 {
            self.lowest = point;
        }
        let keeps_highest = y <= self.highest.1;
        if !keeps_highest {
            self.highest = point;
        }
    }

    fn has_extremes(&self) -> bool {
        !self.highest.1.is_nan()
    }

    fn points(&self) -> impl Iterator<Item = DataPoint> {
        let lowest = self.has_extremes().then_some(self.lowest);
        let highest = (self.has_extremes() && self.highest != self.lowest).then_some(self.highest);
        let gap = self.gap.map(|x| (x, f64::INFINITY));
        [lowest, highest, gap].into_iter().flatten()
    }

    fn merge(&mut self, later: &Self) {
        for point in later.points() {
            self.add(point);
        }
    }
}

/// The curve through all points that the buckets have kept. An infinite value is a gap.
pub fn curve_through(buckets: &[Bucket]) -> Vec<DataPoint> {
    sorted_by_x(buckets.iter().flat_map(Bucket::points))
}

/// The lower edge of all that fell into the buckets.
pub fn lower_edge(buckets: &[Bucket]) -> Vec<DataPoint> {
    sorted_by_x(buckets.iter().filter(|bucket| bucket.has_extremes()).map(|bucket| bucket.lowest))
}

/// The upper edge of all that fell into the buckets.
pub fn upper_edge(buckets: &[Bucket]) -> Vec<DataPoint> {
    sorted_by_x(buckets.iter().filter(|bucket| bucket.has_extremes()).map(|bucket| bucket.highest))
}

/// The upper edge, with a gap wherever a bucket has got nothing but gaps.
pub fn upper_edge_with_gaps(buckets: &[Bucket]) -> Vec<DataPoint> {
    let point = |bucket: &Bucket| {
        if bucket.has_extremes() { Some(bucket.highest) } else { bucket.gap.map(|x| (x, f64::INFINITY)) }
    };
    sorted_by_x(buckets.iter().filter_map(point))
}

fn sorted_by_x(points: impl Iterator<Item = DataPoint>) -> Vec<DataPoint> {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// The points within the axis, thinned to about two for each bucket.
pub fn thinned(points: &[DataPoint], x_axis: &ChartAxis, bucket_count: usize) -> Vec<DataPoint> {
    let inside = points.iter().copied().filter(|&(x, _)| x_axis.contains(x));
    if points.len() <= 2 * bucket_count {
        return sorted_by_x(inside);
    }
    let mut buckets = vec![Bucket::EMPTY; bucket_count];
    for point in inside {
        buckets[x_axis.slice_of(point.0, bucket_count)].add(point);
    }
    curve_through(&buckets)
}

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
}

impl<'a> CurveSource<'a> {
    pub fn new(table: &'a Table, chart: &ChartPlan) -> io::Result<Self> {
        let Some(x) = chart.x else {
            return Ok(Self { table, x_axis: ChartAxis::of_words("", vec![String::new()]), x: None });
        };
        let grid_axis = &table.grid.axes[x.axis];
        let x_axis = match grid_axis.members.get(x.member) {
            Some(member) => ChartAxis::of_member(member, grid_axis.len, chart.x_scale),
            None => coordinate_axis(table, chart.x_scale.unwrap_or(AxisScale::Linear))?,
        };
        Ok(Self { table, x_axis, x: Some(x) })
    }

    /// The x value of the row with these `indices` and `values`.
    pub fn x_of_row(&self, indices: &[usize], values: &[f64]) -> f64 {
        let Some(x) = self.x else { return 0.0 };
        match self.table.grid.axes[x.axis].members.get(x.member) {
            Some(member) => member.number(indices[x.axis]),
            None => self.table.columns_in(&Role::Coordinate).map(|column| values[column]).sum(),
        }
    }

    /// The buckets of one curve for each combination of `axes` and, within that, for each of the `columns`. Rows that
    /// differ only in other axes fall together. A curve gets about `most_points` points at most.
    pub fn gather(&self, axes: &[usize], columns: &[usize], most_points: usize) -> io::Result<Vec<Vec<Bucket>>> {
        self.gather_where(axes, columns, most_points, &|_| true)
    }

    /// The buckets that [`Self::gather`] gives, but with a gap for each row whose indices are not wanted.
    pub fn gather_where(
        &self,
        axes: &[usize],
        columns: &[usize],
        most_points: usize,
        is_wanted: &(impl Fn(&[usize]) -> bool + Sync),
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
        is_wanted: &impl Fn(&[usize]) -> bool,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_one_point_peak_dip_and_gap() {
        let mut points: Vec<DataPoint> = (0..100_000).map(|index| (f64::from(index), 1.0)).collect();
        points[31_337].1 = 9.0;
        points[31_338].1 = -9.0;
        points[70_001].1 = f64::INFINITY;
        let x_axis = ChartAxis::new("", "", AxisSpan { low: 0.0, high: 1e5 }, AxisScale::Linear);
        let thin = thinned(&points, &x_axis, 100);
        assert!(thin.len() <= 201);
        assert!([31_337, 31_338, 70_001].iter().all(|&index| thin.contains(&points[index])));
    }
}
