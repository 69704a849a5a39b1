//! Roots and maxima of functions of one variable.

/// Where the rising function `f` crosses zero between `low` and `high`, or the end nearer to that.
/// False position with the Illinois rule, halving whenever that stalls.
pub fn rising_root(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let (mut at_low, mut at_high) = (f(low), f(high));
    if at_low >= 0.0 || at_high <= 0.0 {
        return if at_low >= 0.0 { low } else { high };
    }
    let mut moved_low = None;
    for step in 0..200 {
        let secant = low - at_low * (high - low) / (at_high - at_low);
        let x = if step % 4 != 3 && secant > low && secant < high { secant } else { (low + high) / 2.0 };
        let value = f(x);
        if value == 0.0 || high - low <= 4e-16 * (low.abs() + high.abs()).max(1e-3) {
            return x;
        }
        let damping = if moved_low == Some(value < 0.0) { 0.5 } else { 1.0 };
        if value < 0.0 {
            (low, at_low, at_high) = (x, value, at_high * damping);
        } else {
            (high, at_high, at_low) = (x, value, at_low * damping);
        }
        moved_low = Some(value < 0.0);
    }
    (low + high) / 2.0
}

/// A sampled lobe this far below the highest sample may still turn out the highest.
pub const CONTENDER: f64 = 0.7;

/// The largest value of `f` ≥ 0 on [`from`, `to`] as (place, value). Every lobe must span several of the `intervals`.
pub fn global_maximum(from: f64, to: f64, intervals: usize, f: impl Fn(f64) -> f64) -> (f64, f64) {
    let place = |index: usize| from + (to - from) * (index as f64 / intervals as f64);
    let samples: Vec<f64> = (0..=intervals).map(|index| f(place(index))).collect();
    let highest = samples.iter().copied().fold(0.0, f64::max);
    let mut best = (from, samples[0]);
    for (index, &value) in samples.iter().enumerate() {
        let (before, after) = (index.saturating_sub(1), intervals.min(index + 1));
        if value >= CONTENDER * highest && (index == 0 || value > samples[before]) && value >= samples[after] {
            let top = climb([before, index, after].map(|index| (place(index), samples[index])), &f);
            // Of equal lobes the first wins, whatever the rounding.
            if top.1 > best.1 * (1.0 + 1e-13) {
                best = top;
            }
        }
    }
    best
}

/// Narrows three points, the middle one highest, onto the top: by parabolas, or golden sections where they stall.
fn climb([mut left, mut top, mut right]: [(f64, f64); 3], f: impl Fn(f64) -> f64) -> (f64, f64) {
    let tolerance = 1e-7 * (right.0 - left.0);
    for step in 0..100 {
        let (before, after) = (top.0 - left.0, right.0 - top.0);
        if before.max(after) <= 2.0 * tolerance {
            break;
        }
        let (rise, fall) = ((top.1 - left.1) * after, (top.1 - right.1) * before);
        let vertex = (rise * after - fall * before) / (2.0 * (rise + fall));
        let roomier = if after > before { after } else { -before };
        let offset = if step % 4 == 3 || !(-before < vertex && vertex < after) {
            0.382 * roomier
        } else if vertex.abs() < tolerance {
            tolerance.copysign(roomier)
        } else {
            vertex
        };
        let trial = (top.0 + offset, f(top.0 + offset));
        match (trial.1 > top.1, offset > 0.0) {
            (true, true) => (left, top) = (top, trial),
            (true, false) => (right, top) = (top, trial),
            (false, true) => right = trial,
            (false, false) => left = trial,
        }
    }
    top
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{assert_close, square};

    #[test]
    fn root_is_found_to_rounding_even_from_an_infinite_end() {
        assert_close(rising_root(0.0, 50.0, |x| libm::log(x) - 1.0), std::f64::consts::E, 1e-14);
    }

    #[test]
    fn the_highest_of_many_nearly_equal_lobes_is_found() {
        let lobes = |x: f64| square(libm::cos(100.0 * (x - 0.3))) * (1.0 - 1e-4 * square(x - 0.3));
        let (place, value) = global_maximum(0.0, 1.0, 250, lobes);
        assert_close(place, 0.3, 1e-8);
        assert_close(value, 1.0, 1e-14);
    }

    #[test]
    fn a_maximum_at_or_just_inside_an_end_is_found() {
        assert_eq!(global_maximum(0.0, 1.0, 8, |x| x), (1.0, 1.0));
        assert_close(global_maximum(0.0, 1.0, 8, |x| 1.0 - square(x - 0.01)).1, 1.0, 1e-14);
    }
}
