//! The dips of a sampled curve, such as the resonances in a measured reflection factor.

use super::functions::square;

/// Where sampled `magnitudes` dip through the lower half of their range and come up again. The bottom of each dip is
/// that of the parabola through the three lowest squares. Ripple of less than a quarter of the range is passed over.
pub fn minima_of(places: &[f64], magnitudes: &[f64]) -> Vec<f64> {
    let low = magnitudes.iter().copied().fold(f64::MAX, f64::min);
    let high = magnitudes.iter().copied().fold(f64::MIN, f64::max);
    let range = high - low;
    let is_flat = low >= 0.9 * high;
    if is_flat {
        return Vec::new();
    }
    let mut bottoms = Vec::new();
    let mut start = 0;
    for valley in magnitudes.split(|&value| value > low + 0.75 * range) {
        let indices = start..start + valley.len();
        start = indices.end + 1;
        let Some(lowest) = indices.min_by(|&a, &b| magnitudes[a].total_cmp(&magnitudes[b])) else { continue };
        let is_deep = magnitudes[lowest] < low + 0.5 * range;
        let rises = |side: &[f64]| side.iter().any(|&value| value > magnitudes[lowest] + 0.1 * range);
        if is_deep && rises(&magnitudes[..lowest]) && rises(&magnitudes[lowest..]) {
            bottoms.push(places[lowest] + offset_of_vertex(places, magnitudes, lowest));
        }
    }
    bottoms
}

/// How far from the sample `lowest` the parabola through its square and those of its neighbours has its vertex.
fn offset_of_vertex(places: &[f64], magnitudes: &[f64], lowest: usize) -> f64 {
    let before = places[lowest - 1] - places[lowest];
    let after = places[lowest + 1] - places[lowest];
    let fall = square(magnitudes[lowest - 1]) - square(magnitudes[lowest]);
    let rise = square(magnitudes[lowest + 1]) - square(magnitudes[lowest]);
    let bend = fall * after - rise * before;
    if bend > 0.0 { (fall * after * after - rise * before * before) / (2.0 * bend) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn dips_are_found_between_samples_and_not_at_the_edges() {
        let places: Vec<f64> = (0..=300).map(|index| 0.01 * f64::from(index) + 0.003).collect();
        let found = minima_of(&places, &places.iter().map(|x| libm::sin(PI * x).abs()).collect::<Vec<_>>());
        assert_eq!(found.len(), 2);
        assert_close(found[1], 2.0, 1e-5);
    }
}
