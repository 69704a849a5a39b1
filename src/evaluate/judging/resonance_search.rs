//! Finds the frequencies that resolve every resonance of a cable, however weakly a field excites it.
//!
//! The determinant of a cable's equations has a zero f₀ + jδ for each resonance, where δ is half its width. So its
//! logarithm bends sharply within δ of f₀, whatever drives the cable and wherever it is observed. The steps are halved
//! until that logarithm is nearly straight over any two of them.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::cable::Cable;
use crate::evaluate::control::{RunError, check_stop};

/// How far ln|det| may lie from the chord of its neighbours. At a resonance this leaves steps of about 0.8·δ.
const MOST_BEND: f64 = 0.25;
/// Against the frequency. A resonance without any loss would be narrowed down for ever.
const NARROWEST_STEP: f64 = 1e-6;

pub struct ResolvingFrequencies {
    pub added: Vec<f64>,
    /// False if more were needed than were allowed.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
struct DeterminantPoint {
    frequency: f64,
    logarithm: f64,
}

/// At most `most` frequencies between the `known` ones, which rise.
pub fn resolving_frequencies(
    cable: &dyn Cable,
    known: &[f64],
    most: usize,
    stop: &AtomicBool,
) -> Result<ResolvingFrequencies, RunError> {
    let mut points = determinants_at(cable, known, stop)?;
    let mut added = Vec::new();
    loop {
        let mut next = middles_of_bent_steps(&points);
        // A frequency without a determinant leaves its step as it was, and must not be tried again.
        next.retain(|frequency| added.binary_search_by(|other: &f64| other.total_cmp(frequency)).is_err());
        if next.is_empty() || added.len() + next.len() > most {
            return Ok(ResolvingFrequencies { added, is_complete: next.is_empty() });
        }
        points.extend(determinants_at(cable, &next, stop)?);
        points.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        added.extend(next);
        added.sort_by(f64::total_cmp);
    }
}

fn determinants_at(
    cable: &dyn Cable,
    frequencies: &[f64],
    stop: &AtomicBool,
) -> Result<Vec<DeterminantPoint>, RunError> {
    let point = |&frequency: &f64| {
        check_stop(stop)?;
        Ok(cable.log_determinant(frequency).map(|logarithm| DeterminantPoint { frequency, logarithm }))
    };
    frequencies.par_iter().map(point).filter_map(Result::transpose).collect()
}

fn middles_of_bent_steps(points: &[DeterminantPoint]) -> Vec<f64> {
    let mut middles = Vec::new();
    for &[left, middle, right] in points.array_windows() {
        let share = (middle.frequency - left.frequency) / (right.frequency - left.frequency);
        let chord = left.logarithm + share * (right.logarithm - left.logarithm);
        // Beside a much shorter step, the same bend would show far less than between two equal ones.
        let bend = (middle.logarithm - chord).abs() / (4.0 * share * (1.0 - share));
        if bend <= MOST_BEND {
            continue;
        }
        for [from, to] in [[left.frequency, middle.frequency], [middle.frequency, right.frequency]] {
            let is_far_shorter = 3.0 * (to - from) < right.frequency - left.frequency - (to - from);
            if to - from > NARROWEST_STEP * to && !is_far_shorter {
                middles.push((from + to) / 2.0);
            }
        }
    }
    middles.dedup();
    middles
}
