//! Finds where a curve comes closest to its limit between the frequencies, or other values, at which it is known.
//!
//! The search works on the room r = 10^(margin/10), which is below 1 where the limit is exceeded. For a magnitude under
//! an upper limit that is (limit/value)². Near a resonance it is a parabola over the frequency, however sharp the peak.
//! So three points around a dip of r bound how far it can fall, and only dips that could reach 1 are narrowed down.

/// The worst dip is narrowed until it cannot deepen by more than this share, which is 0.01 dB.
const PRECISION: f64 = 0.0023;

/// Where a dip need not be a parabola, it is narrowed until no neighbour has so many dB more margin.
const RESOLVED_DB: f64 = 3.0;

/// What the dips of the room are like.
#[derive(Clone, Copy, PartialEq)]
pub enum Dips {
    /// Those of resonances.
    Parabolas,
    /// Those of nulls, which a resonance nearby distorts, or those of nonlinear loads.
    OfAnyShape,
}

/// The margin in dB at one value; infinite where there is no bound, or no response.
#[derive(Clone, Copy)]
pub struct MarginPoint {
    pub at: f64,
    pub margin_db: f64,
}

impl MarginPoint {
    fn room(self) -> f64 {
        libm::exp10(self.margin_db / 10.0)
    }
}

/// The values to look at next: those halfway to the neighbours of every dip that could be the worst excess.
/// The `points` are in the order of their values.
pub fn next_values(points: &[MarginPoint], dips: Dips) -> Vec<f64> {
    let least_margin = points.iter().map(|point| point.margin_db).fold(f64::INFINITY, f64::min);
    let room_to_beat = (libm::exp10(least_margin / 10.0) * (1.0 - PRECISION)).min(1.0);
    let mut next = Vec::new();
    if room_to_beat == 0.0 {
        return next;
    }
    for judged in points.split(|point| point.margin_db == f64::INFINITY) {
        for (index, point) in judged.iter().enumerate() {
            let neighbours = [index.checked_sub(1), Some(index + 1)].map(|index| judged.get(index?));
            let is_dip = neighbours.iter().flatten().all(|neighbour| neighbour.margin_db >= point.margin_db);
            let is_steep = neighbours.iter().flatten().any(|it| it.margin_db > point.margin_db + RESOLVED_DB);
            let may_be_deeper = dips == Dips::OfAnyShape && is_steep && least_margin >= 0.0;
            if is_dip && (may_be_deeper || least_room_near(judged, index) < room_to_beat) {
                next.extend(neighbours.iter().flatten().map(|neighbour| (neighbour.at + point.at) / 2.0));
            }
        }
    }
    next.dedup();
    next
}

/// A lower bound of the room beside the point with this index. A parabola of curvature c falls by at most c·h²/4 over a
/// step h; four times that is allowed for, since the curve is a parabola only close to its dip.
fn least_room_near(points: &[MarginPoint], index: usize) -> f64 {
    let first = index.saturating_sub(1).min(points.len().saturating_sub(3));
    let Some(&[left, middle, right]) = points.get(first..first + 3) else { return f64::NEG_INFINITY };
    let steps = [middle.at - left.at, right.at - middle.at];
    let slopes = [(middle.room() - left.room()) / steps[0], (right.room() - middle.room()) / steps[1]];
    let curvature = (slopes[1] - slopes[0]) / (steps[0] + steps[1]);
    let widest = steps[0].max(steps[1]);
    points[index].room() - curvature.abs() * widest * widest
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::{seeded, square};

    /// The least margin that the search finds on a resonance of this `height` over the limit, and its evaluations.
    fn search(centre: f64, quality: f64, height: f64) -> (f64, usize) {
        let point = |frequency: f64| {
            let value = height / (1.0 + square(quality * (frequency / centre - centre / frequency))).sqrt();
            MarginPoint { at: frequency, margin_db: -20.0 * libm::log10(value) }
        };
        let mut points: Vec<MarginPoint> = (10..=20).map(|frequency| point(f64::from(frequency))).collect();
        for _ in 0..40 {
            points.extend(next_values(&points, Dips::Parabolas).into_iter().map(point));
            points.sort_by(|a, b| a.at.total_cmp(&b.at));
        }
        (points.iter().map(|point| point.margin_db).fold(f64::INFINITY, f64::min), points.len() - 11)
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_resonance_of_any_sharpness_is_found_to_a_hundredth_of_a_decibel(
            centre in 10.0..20.0, decades in 0.0..6.0, height in 1.01..100.0
        ) {
            let (margin, _) = search(centre, libm::exp10(decades), height);
            prop_assert!((margin + 20.0 * libm::log10(height)).abs() < 0.01);
        }
    }

    #[test]
    fn a_resolved_peak_well_below_the_limit_costs_nothing() {
        assert_eq!(search(14.3, 2.0, 0.5).1, 0);
    }
}
