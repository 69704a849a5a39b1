//! Searches along one variable: for the root of a function, for the order of a table's rows and a place among them, and
//! for the dips of a sampled curve.

use super::functions::square;

use std::cmp::Ordering;

/// An end of the interval that holds a root.
#[derive(Clone, Copy, PartialEq)]
enum BracketEnd {
    Low,
    High,
}

/// Where the rising function `f` crosses zero between `low` and `high`, or the end nearer to that.
/// This is the method of false position with the Illinois rule. Every fourth step bisects, in case that stalls.
pub fn rising_root(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let mut at_low = f(low);
    let mut at_high = f(high);
    if at_low >= 0.0 {
        return low;
    }
    if at_high <= 0.0 {
        return high;
    }
    let mut last_moved = None;
    for step in 0..200 {
        let secant = low - at_low * (high - low) / (at_high - at_low);
        let takes_secant = step % 4 != 3 && secant > low && secant < high;
        let x = if takes_secant { secant } else { (low + high) / 2.0 };
        let value = f(x);
        let rounding = 4e-16 * (low.abs() + high.abs()).max(1e-3);
        if value == 0.0 || high - low <= rounding {
            return x;
        }
        // The Illinois rule halves the value at an end that stays where it is twice in a row.
        let moved = if value < 0.0 { BracketEnd::Low } else { BracketEnd::High };
        let damping = if last_moved == Some(moved) { 0.5 } else { 1.0 };
        match moved {
            BracketEnd::Low => {
                low = x;
                at_low = value;
                at_high *= damping;
            }
            BracketEnd::High => {
                high = x;
                at_high = value;
                at_low *= damping;
            }
        }
        last_moved = Some(moved);
    }
    (low + high) / 2.0
}

/// Sorts the indices of `rows`, and keeps the order of equal ones. Each closure that is given to std's sort compiles to
/// its own copy of it, of some 7 kB. The callers of this function share one.
pub fn sort_rows(rows: &mut [usize], compare: &dyn Fn(usize, usize) -> Ordering) {
    rows.sort_by(|&a, &b| compare(a, b));
}

/// Where `x` lies among ascending `knots`: the knot before it and the share of the way to the next.
/// `None` outside them, with room for the rounding of a number written with twelve digits.
pub fn bracket(knots: &[f64], x: f64) -> Option<(usize, f64)> {
    let first = *knots.first()?;
    let last = *knots.last()?;
    if x < first - 1e-11 * first.abs() || x > last + 1e-11 * last.abs() {
        return None;
    }
    let before = knots.partition_point(|&knot| knot <= x).saturating_sub(1);
    let share = knots.get(before + 1).map_or(0.0, |next| (x - knots[before]) / (next - knots[before]));
    Some((before, if share > 0.0 { share } else { 0.0 }))
}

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
    fn root_is_found_to_rounding_even_from_an_infinite_end() {
        assert_close(rising_root(0.0, 50.0, |x| libm::log(x) - 1.0), std::f64::consts::E, 1e-14);
    }

    #[test]
    fn bracket_holds_both_ends_and_nothing_beyond() {
        let knots = [1.0, 2.0, 4.0];
        assert_eq!(bracket(&knots, 1.0), Some((0, 0.0)));
        assert_eq!(bracket(&knots, 3.0), Some((1, 0.5)));
        assert_eq!(bracket(&knots, 4.0), Some((2, 0.0)));
        assert_eq!(bracket(&knots, 4.001), None);
    }

    #[test]
    fn dips_are_found_between_samples_and_not_at_the_edges() {
        let places: Vec<f64> = (0..=300).map(|index| 0.01 * f64::from(index) + 0.003).collect();
        let found = minima_of(&places, &places.iter().map(|x| libm::sin(PI * x).abs()).collect::<Vec<_>>());
        assert_eq!(found.len(), 2);
        assert_close(found[1], 2.0, 1e-5);
    }
}
