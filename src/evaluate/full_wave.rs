//! Estimates how far a full-wave result is from that of endlessly fine segments.

use rayon::prelude::*;

use super::Finding;
use super::target::Observer;
use crate::data::notation::{counted, hertz, short};
use crate::grid::evenly_spaced;
use crate::physics::{Harness, Place, Quantity};
use crate::scenario::model::Structure;

/// A band of up to so many frequencies is tried at all of them.
const MOST_TRIED_IN_FULL: usize = 24;
/// A longer one is tried at so many evenly spaced frequencies, and around so many of its highest and sharpest peaks.
const EVENLY_SPACED: usize = 5;
const PEAKS_OF_EACH_KIND: usize = 3;

/// The largest change of the direction-averaged response that half as many segments make.
#[derive(Clone, Copy)]
pub(super) struct SolverError {
    pub decibels: f64,
    frequency: f64,
    pub combination: usize,
    most_unknowns: usize,
    points_tried: usize,
}

impl SolverError {
    /// The estimate for one combination. `levels` are its largest results at the `frequencies`, in dB.
    pub fn estimate(observer: Observer, frequencies: &[f64], levels: &[f64], combination: usize) -> Option<Self> {
        let at = |index: usize| Self::at(observer, frequencies[index], combination);
        telling_indices(levels).into_par_iter().filter_map(at).reduce_with(Self::worse)
    }

    fn at(observer: Observer, frequency: f64, combination: usize) -> Option<Self> {
        let structure = observer.line.at(frequency).ok()?;
        let Structure::Wires(fine, _) = &structure else { return None };
        let wire = observer.wire().ok()?;
        let at_spot = |spot: usize| {
            let place = observer.place(&structure, frequency, spot).ok()?;
            let quantity =
                if matches!(place, Place::Along(_)) { Quantity::Current } else { observer.quantity.physical() };
            let rms = |harness: &Harness| Some(harness.receiver(frequency, wire, quantity, place).ok()?.chamber_rms());
            let decibels = 20.0 * libm::log10(rms(&fine.coarser())? / rms(fine)?).abs();
            let most_unknowns = fine.unknowns(frequency);
            decibels.is_finite().then_some(Self { decibels, frequency, combination, most_unknowns, points_tried: 1 })
        };
        (0..observer.spot_count()).filter_map(at_spot).reduce(Self::worse)
    }

    /// Of equal errors the earlier is kept.
    pub fn worse(self, later: Self) -> Self {
        Self {
            most_unknowns: self.most_unknowns.max(later.most_unknowns),
            points_tried: self.points_tried + later.points_tried,
            ..if later.decibels > self.decibels { later } else { self }
        }
    }

    /// `combination` describes the one with the largest error, and is empty if nothing is swept.
    pub fn finding(&self, combination: &str) -> Finding {
        let separator = if combination.is_empty() { "" } else { ", " };
        let text = format!(
            "Full wave with up to {} unknowns. The remaining error is estimated at {} dB: with half as many segments, the response averaged over all directions changes by that much at {}{separator}{combination}, the worst of {} tried.",
            self.most_unknowns,
            short(self.decibels, 2),
            hertz(self.frequency),
            counted(self.points_tried, "point"),
        );
        Finding { text, numbers: vec![("unknowns", self.most_unknowns as f64), ("estimated_error_db", self.decibels)] }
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
