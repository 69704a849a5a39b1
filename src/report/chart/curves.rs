//! A table's rows as curves, thinned in one pass so that every peak and every dip survives.

use std::io;

use rayon::prelude::*;

use super::scale::ChartAxis;
use crate::evaluate::{Abscissa, Role, Table};

/// Where a row lies on the x axis.
pub struct Abscissae<'a> {
    pub table: &'a Table,
    pub x: Option<Abscissa>,
    pub axis: ChartAxis,
}

/// The lowest and the highest point in a slice of the x axis.
#[derive(Clone, Copy)]
pub struct Bucket {
    pub lowest: (f64, f64),
    pub highest: (f64, f64),
    /// Where a value is infinite.
    gap: Option<f64>,
}

impl Bucket {
    const EMPTY: Self = Self { lowest: (0.0, f64::INFINITY), highest: (0.0, f64::NAN), gap: None };

    fn add(&mut self, point: (f64, f64)) {
        if point.1 == f64::INFINITY {
            self.gap.get_or_insert(point.0);
        } else {
            self.lowest = if point.1 < self.lowest.1 { point } else { self.lowest };
            self.highest = if point.1 <= self.highest.1 { self.highest } else { point };
        }
    }

    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        let extremes = [self.lowest, self.highest].into_iter().take(if self.highest.1.is_nan() {
            0
        } else {
            1 + usize::from(self.lowest != self.highest)
        });
        extremes.chain(self.gap.map(|x| (x, f64::INFINITY)))
    }
}

/// A curve by rising x. An infinite value is a gap.
pub fn line(buckets: &[Bucket]) -> Vec<(f64, f64)> {
    sorted(buckets.iter().flat_map(Bucket::points))
}

/// The lower and the upper edge of all that fell into the buckets.
pub fn edges(buckets: &[Bucket]) -> [Vec<(f64, f64)>; 2] {
    let filled = || buckets.iter().filter(|bucket| !bucket.highest.1.is_nan());
    [sorted(filled().map(|bucket| bucket.lowest)), sorted(filled().map(|bucket| bucket.highest))]
}

pub fn sorted(points: impl Iterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// Points within the axis, at most two for each of `count` slices.
pub fn thinned(points: &[(f64, f64)], axis: &ChartAxis, count: usize) -> Vec<(f64, f64)> {
    let inside = points.iter().copied().filter(|point| (-1e-9..=1.0 + 1e-9).contains(&axis.share(point.0)));
    if points.len() <= 2 * count {
        return sorted(inside);
    }
    let mut buckets = vec![Bucket::EMPTY; count];
    inside.for_each(|point| buckets[slice(axis, point.0, count)].add(point));
    line(&buckets)
}

fn slice(axis: &ChartAxis, x: f64, count: usize) -> usize {
    ((axis.share(x) * count as f64) as usize).min(count - 1)
}

impl Abscissae<'_> {
    pub fn position(&self, indices: &[usize], values: &[f64]) -> f64 {
        let Some(x) = self.x else { return 0.0 };
        match self.table.grid.axes[x.axis].members.get(x.member) {
            Some(member) => member.number(indices[x.axis]),
            None => self.table.columns_in(&Role::Coordinate).map(|column| values[column]).sum(),
        }
    }

    /// Buckets for each combination of the `apart` axes and each of the `columns`. Rows that differ only in other axes
    /// fall together. A curve gets up to about `points` points.
    pub fn gather(&self, apart: &[usize], columns: &[usize], points: usize) -> io::Result<Vec<Vec<Bucket>>> {
        let (grid, curves) = (&self.table.grid, self.table.grid.restricted(apart).rows() * columns.len());
        let len = self.x.map_or(1, |x| grid.axes[x.axis].len);
        let is_fixed = self.x.is_none_or(|x| !grid.axes[x.axis].members.is_empty());
        let by_index = len <= points && (is_fixed || curves / columns.len() * len == grid.rows());
        let count = if by_index { len } else { (points / 2).max(1) };
        let blocks = self.table.blocks();
        let gather_part = |blocks: &[std::ops::Range<usize>]| {
            let mut buckets = vec![vec![Bucket::EMPTY; count]; curves];
            for rows in blocks {
                self.table.scan_block(rows.clone(), |_, indices, values| {
                    let (x, first) = (self.position(indices, values), grid.combination(indices, apart) * columns.len());
                    let slice =
                        if by_index { self.x.map_or(0, |x| indices[x.axis]) } else { slice(&self.axis, x, count) };
                    columns
                        .iter()
                        .zip(&mut buckets[first..])
                        .for_each(|(&column, curve)| curve[slice].add((x, values[column])));
                })?;
            }
            Ok(buckets)
        };
        // A fixed number of parts, merged in order, gives the same points for any number of threads.
        let mut parts =
            blocks.par_chunks(blocks.len().div_ceil(8)).map(gather_part).collect::<io::Result<Vec<_>>>()?.into_iter();
        let mut all = parts.next().unwrap_or_default();
        for part in parts {
            all.iter_mut()
                .flatten()
                .zip(part.iter().flatten())
                .for_each(|(bucket, more)| more.points().for_each(|point| bucket.add(point)));
        }
        Ok(all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_one_point_peak_dip_and_gap() {
        let mut points: Vec<(f64, f64)> = (0..100_000).map(|index| (f64::from(index), 1.0)).collect();
        (points[31_337].1, points[31_338].1, points[70_001].1) = (9.0, -9.0, f64::INFINITY);
        let thin = thinned(&points, &ChartAxis::new("", "", (0.0, 1e5), false), 100);
        assert!(thin.len() <= 201);
        assert!([31_337, 31_338, 70_001].iter().all(|&index| thin.contains(&points[index])));
    }
}
