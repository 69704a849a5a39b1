//! Checks a full-wave result: how far it is from that of endlessly fine segments, and the NEC-2 deck that confirms it.

use rayon::prelude::*;

use crate::cable::{Accuracy, Probe, Variation};
use crate::evaluate::outputs::{Finding, Observer};
use crate::evaluate::planning::{Combination, OutputPlan};
use crate::grid::{Combinations, evenly_spaced};
use crate::physics::PlaneWave;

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
    of_cross_section_db: f64,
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
        let Accuracy { unknowns, of_cross_section_db, .. } = cable.accuracy(frequency);
        let most_unknowns = unknowns?;
        let probes: Vec<Probe> = (0..observer.probe_count()).map(|it| observer.probe(it, &cable, frequency)).collect();
        let [fine, coarse] = [fine_solution.receivers(&probes).ok()?, coarse_solution.receivers(&probes).ok()?];
        let of_probe = |number: usize| {
            let decibels = 20.0 * libm::log10(coarse[number].chamber_rms() / fine[number].chamber_rms()).abs();
            decibels.is_finite().then_some(Self {
                decibels,
                frequency,
                combination,
                most_unknowns,
                of_cross_section_db,
                points_tried: 1,
            })
        };
        (0..observer.probe_count()).filter_map(of_probe).reduce(Self::worse)
    }

    /// Of equal errors the earlier is kept.
    pub fn worse(self, later: Self) -> Self {
        Self {
            most_unknowns: self.most_unknowns.max(later.most_unknowns),
            of_cross_section_db: self.of_cross_section_db.max(later.of_cross_section_db),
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
            of_cross_section_db: self.of_cross_section_db,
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

const MOST_DECK_FREQUENCIES: usize = 1001;

/// The deck for the output's plane wave; for any other environment, for a vertically polarised wave from 30° up.
pub fn nec_deck(output: &OutputPlan, combination: &Combination) -> Option<String> {
    let observer = combination.job.observer()?;
    let mut remarks = Vec::new();
    if output.combinations.count() > 1 || observer.probe_count() > 1 {
        remarks.push("The output is swept. This deck is for the first combination in full wave.".to_owned());
    }

    let mut frequencies = output.frequencies(usize::MAX);
    if frequencies.len() > 1 && (observer.moves_with_frequency() || observer.line.has_sizes_in_wavelengths()) {
        frequencies.truncate(1);
        remarks.push("A length is given in wavelengths, so this deck is for the first frequency.".to_owned());
    } else if frequencies.len() > MOST_DECK_FREQUENCIES {
        // A constant stride leaves a range evenly spaced, so that it still fits one sweep.
        let stride = frequencies.len().div_ceil(MOST_DECK_FREQUENCIES);
        frequencies = frequencies.into_iter().step_by(stride).collect();
        remarks.push(format!("This deck has one in {stride} of the output's frequencies."));
    }

    let wave = combination.job.tests().iter().find_map(|test| test.plane_wave()).unwrap_or_else(|| {
        remarks.push("The output has no single plane wave. This one is vertical, from 30 degrees up.".to_owned());
        PlaneWave::from_site(30.0, 0.0, 0.0)
    });
    let first_frequency = *frequencies.first()?;
    let cable = observer.line.at(first_frequency).ok()?;
    let probe = observer.probe(0, &cable, first_frequency);
    cable.nec_deck(&frequencies, &wave, &probe, &remarks)
}
