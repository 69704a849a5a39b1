//! Finds the frequencies that resolve every resonance of a cable, however weakly a field excites it.
//!
//! The determinant of a cable's equations has a zero f₀ + jδ for each resonance, where δ is half its width. So its
//! logarithm bends sharply within δ of f₀, whatever drives the cable and wherever it is observed. The steps are halved
//! until that logarithm is nearly straight over any two of them. The same finds the zeros of any other function without
//! poles, and serves for any variable that moves the zeros as the frequency does.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::evaluate::control::{RunError, check_stop};

/// How far a logarithm may lie from the chord of its neighbours. At a resonance this leaves steps of about 0.8·δ.
const MOST_BEND: f64 = 0.25;
/// Against the variable. A resonance without any loss would be narrowed down for ever.
const NARROWEST_STEP: f64 = 1e-6;
/// A zero at a certain place of the first or the last step bends nothing, since that step has only one neighbour.
/// So another is cut off its outer end, of this share of its width.
const SHARE_OF_EDGE_STEP: f64 = 1e-3;

pub struct ResolvingValues {
    pub added: Vec<f64>,
    /// False if more were needed than were allowed.
    pub is_complete: bool,
}

struct Point {
    at: f64,
    logarithms: Vec<f64>,
}

/// At most `most` values between the `known` ones, which are positive and rise. `logarithms` gives ln|…| of each
/// function, and may leave out the last ones where they are not known.
pub fn resolving_values(
    logarithms: &(dyn Fn(f64) -> Vec<f64> + Sync),
    known: &[f64],
    most: usize,
    stop: &AtomicBool,
) -> Result<ResolvingValues, RunError> {
    let mut added = Vec::new();
    let (&[first, second, ..], &[.., second_last, last]) = (known, known) else {
        return Ok(ResolvingValues { added, is_complete: true });
    };
    let mut next = known.to_vec();
    next.extend([first + SHARE_OF_EDGE_STEP * (second - first), last - SHARE_OF_EDGE_STEP * (last - second_last)]);
    let mut points = Vec::new();
    loop {
        let point = |&at: &f64| check_stop(stop).map(|()| Point { at, logarithms: logarithms(at) });
        points.extend(next.par_iter().map(point).collect::<Result<Vec<Point>, RunError>>()?);
        points.sort_by(|a, b| a.at.total_cmp(&b.at));
        next = middles_of_bent_steps(&points);
        if next.is_empty() || added.len() + next.len() > most {
            return Ok(ResolvingValues { added, is_complete: next.is_empty() });
        }
        added.extend(&next);
    }
}

fn middles_of_bent_steps(points: &[Point]) -> Vec<f64> {
    let mut middles = Vec::new();
    for [left, middle, right] in points.array_windows() {
        // On a logarithmic axis, the powers of the frequency that capacitors and inductors give are straight.
        let share = libm::log(middle.at / left.at) / libm::log(right.at / left.at);
        let is_bent = |((left, middle), right): ((&f64, &f64), &f64)| {
            // Beside a much shorter step, the same bend would show far less than between two equal ones.
            let bend = (middle - left - share * (right - left)).abs() / (4.0 * share * (1.0 - share));
            bend.is_finite() && bend > MOST_BEND
        };
        if !left.logarithms.iter().zip(&middle.logarithms).zip(&right.logarithms).any(is_bent) {
            continue;
        }
        for [from, to] in [[left.at, middle.at], [middle.at, right.at]] {
            let is_far_shorter = 3.0 * (to - from) < right.at - left.at - (to - from);
            if to - from > NARROWEST_STEP * to && !is_far_shorter {
                middles.push((from + to) / 2.0);
            }
        }
    }
    middles.dedup();
    middles
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        /// With two known values, the only step is both the first and the last.
        #[test]
        fn a_zero_anywhere_in_the_band_gets_a_value_within_its_width(
            place in 0.002..0.998_f64, decades in 2.5..5.0, steps in 1..4
        ) {
            let known: Vec<f64> = (0..=steps).map(|step| 10.0 + f64::from(step)).collect();
            let centre = 10.0 + place * f64::from(steps);
            let half_width = centre / libm::exp10(decades);
            let logarithms = |at: f64| vec![libm::log(libm::hypot(at - centre, half_width))];
            let added = resolving_values(&logarithms, &known, 1000, &AtomicBool::new(false)).ok().unwrap().added;
            prop_assert!(added.iter().chain(&known).any(|at| (at - centre).abs() < half_width));
        }
    }
}
