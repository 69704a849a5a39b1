//! Estimates how far a full-wave result is from that of endlessly fine segments.

use rayon::prelude::*;

use crate::cable::{Probe, Solution, Variation};
use crate::evaluate::outputs::{Finding, Observer};
use crate::grid::{Combinations, evenly_spaced};

/// Halving the segments says little about an error this small, which the gap at a load or the thin-wire model may exceed.
pub const LEAST_ESTIMATE_DB: f64 = 0.05;
/// A band of up to so many frequencies is tried at all of them.
const MOST_TRIED_IN_FULL: usize = 24;
/// A longer one is tried at so many evenly spaced frequencies, and around so many of its highest and sharpest peaks.
const EVENLY_SPACED: usize = 5;
const PEAKS_OF_EACH_KIND: usize = 3;

/// The largest change of the direction-averaged response that half as many segments make.
#[derive(Clone, Copy)]
pub struct SolverError {
    pub decibels: f64,
    frequency: f64,
    combination: usize,
    most_unknowns: usize,
    points_tried: usize,
}

impl SolverError {
    /// The estimate for one combination. `levels` are its largest results at the `frequencies`, in dB.
    pub fn estimate(observer: &Observer, frequencies: &[f64], levels: &[f64], combination: usize) -> Option<Self> {
        let at = |index: usize| Self::at(observer, frequencies[index], combination);
        let worst = telling_indices(levels).into_par_iter().filter_map(at).reduce_with(Self::worse)?;
        Some(Self { decibels: worst.decibels.max(LEAST_ESTIMATE_DB), ..worst })
    }

    fn at(observer: &Observer, frequency: f64, combination: usize) -> Option<Self> {
        let cable = observer.line.at(frequency).ok()?;
        let coarser = cable.varied(Variation::Coarser)?;
        let fine_solution = cable.solve(frequency).ok()?;
        let coarse_solution = coarser.solve(frequency).ok()?;
        let most_unknowns = cable.accuracy(frequency).unknowns?;
        let rms = |solution: &dyn Solution, probe: &Probe| Some(solution.receivers(&[*probe]).ok()?[0].chamber_rms());
        let of_probe = |number: usize| {
            let probe = observer.probe(number, &cable, frequency);
            let decibels = 20.0 * libm::log10(rms(&*coarse_solution, &probe)? / rms(&*fine_solution, &probe)?).abs();
            decibels.is_finite().then_some(Self { decibels, frequency, combination, most_unknowns, points_tried: 1 })
        };
        (0..observer.probe_count()).filter_map(of_probe).reduce(Self::worse)
    }

    /// Of equal errors the earlier is kept.
    pub fn worse(self, later: Self) -> Self {
        Self {
            most_unknowns: self.most_unknowns.max(later.most_unknowns),
            points_tried: self.points_tried + later.points_tried,
            ..if later.decibels > self.decibels { later } else { self }
        }
    }

    pub fn finding(&self, combinations: &Combinations) -> Finding {
        Finding::SolverError {
            decibels: self.decibels,
            frequency: self.frequency,
            combination: combinations.describe(self.combination),
            unknowns: self.most_unknowns,
            points_tried: self.points_tried,
        }
    }
}

/// Where the error is likely to be largest. Coarse segments shift a resonance a little, which shows most on its flanks.
fn telling_indices(levels: &[f64]) -> Vec<usize> {
    if levels.len() <= MOST_TRIED_IN_FULL {
        return (0..levels.len()).collect();
    }
    let mut indices: Vec<usize> = evenly_spaced(levels.len(), EVENLY_SPACED).collect();
    let is_peak = |&index: &usize| levels[index] > levels[index - 1] && levels[index] >= levels[index + 1];
    let mut peaks: Vec<usize> = (1..levels.len() - 1).filter(is_peak).collect();
    let height = |index: usize| levels[index];
    let sharpness = |index: usize| 2.0 * levels[index] - levels[index - 1] - levels[index + 1];
    for merit in [&height as &dyn Fn(usize) -> f64, &sharpness] {
        peaks.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        indices.extend(peaks.iter().take(PEAKS_OF_EACH_KIND).flat_map(|&peak| [peak - 1, peak, peak + 1]));
    }
    indices.sort_unstable();
    indices.dedup();
    indices
}
