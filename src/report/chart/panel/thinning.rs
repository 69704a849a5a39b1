//! Thins a curve so that every peak and every dip survives.

use super::axis::ChartAxis;
use super::series::DataPoint;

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
    pub const EMPTY: Self = Self { lowest: (0.0, f64::INFINITY), highest: (0.0, f64::NAN), gap: None };

    pub fn add(&mut self, point: DataPoint) {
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

    pub fn merge(&mut self, later: &Self) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluate::AxisScale;
    use crate::report::chart::AxisSpan;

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
