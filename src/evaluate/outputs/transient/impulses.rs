//! All impulse responses of a ported cable at one resolution.

use std::sync::atomic::AtomicBool;

use super::setup::{Layers, MOST_TAPS_TOGETHER, Resolution, Timing};
use super::spectra::{Bins, Spectra};
use crate::evaluate::control::RunError;
use crate::physics::transient::{ImpulseResponse, Layer, Passband, Rolloff, WrappedResponse, gain_by_causality};

/// A tail or a precursor below this share of its response changes nothing.
const NEGLIGIBLE: f64 = 1e-7;

/// No lower layer is added to one whose window holds the whole span so many times.
const SPANS_IN_LAST_WINDOW: f64 = 32.0;

/// The steep rolloff serves between the ports unless a wave could gain this share of its power by it.
const HARMLESS_GAIN: f64 = 2e-3;

pub struct Impulses {
    /// For each port and then each reading, the responses to the ports and then that to the drive.
    pub rows: Vec<Vec<ImpulseResponse>>,
    /// For each row, the most that the drive alone can give it.
    pub gains_of_drive: Vec<f64>,
    pub has_died_away: bool,
}

struct SolvedLayer {
    layer: Layer,
    bins: Bins,
}

impl Impulses {
    /// For a simulation of so many `steps`.
    pub fn new(
        spectra: &mut Spectra,
        resolution: Resolution,
        timing: Timing,
        steps: usize,
        stop: &AtomicBool,
    ) -> Result<Self, RunError> {
        let steep = Passband { end: resolution.highest_frequency(), rolloff: Rolloff::Steep };
        let [rows, columns] = spectra.shape();
        let mut layers = vec![SolvedLayer::new(spectra, resolution.layer(timing, 0), steep, stop)?];
        let whole = layers[0].in_time(spectra, steep);
        let gains: Vec<f64> = whole.iter().map(WrappedResponse::gain).collect();
        let gains_of_drive = gains.chunks(columns).map(|row| row[columns - 1]).collect();
        let dies = |responses: &[WrappedResponse]| {
            responses.iter().zip(&gains).all(|(it, gain)| it.gain_of_tail() <= NEGLIGIBLE * gain)
        };
        let has_died_away = dies(&whole);

        let mut is_complete = has_died_away;
        for depth in 1.. {
            let next = resolution.layer(timing, depth);
            let taps = steps.min((next.window / resolution.step) as usize);
            let last = &mut layers[depth as usize - 1].layer;
            if is_complete
                || last.window > SPANS_IN_LAST_WINDOW * timing.duration
                || taps * rows * columns > MOST_TAPS_TOGETHER
            {
                break;
            }
            last.hands_over = next.takes_over;
            layers.push(SolvedLayer::new(spectra, next, steep, stop)?);
            is_complete = dies(&layers[depth as usize].in_time(spectra, steep));
        }

        let assemble = |passband| assembled(&layers, spectra, passband, resolution.without_tails, steps);
        let mut responses =
            if has_died_away { whole.iter().map(ImpulseResponse::new).collect() } else { assemble(steep) };
        let references: Vec<f64> = spectra.ported.network.references().collect();
        let admittances: Vec<&[ImpulseResponse]> =
            responses.chunks(columns).take(columns - 1).map(|row| &row[..columns - 1]).collect();
        let is_causal = admittances
            .iter()
            .zip(&references)
            .all(|(row, reference)| row.iter().all(|it| it.gain_before_zero() * reference < 1e3 * NEGLIGIBLE));
        if !is_causal && gain_by_causality(&admittances, &references) > HARMLESS_GAIN {
            // All responses to the ports get the same rolloff, since a clamped voltage is the small difference of two.
            let gentle = assemble(Passband { rolloff: Rolloff::Gentle, ..steep });
            for (entry, response) in gentle.into_iter().enumerate().filter(|(entry, _)| entry % columns < columns - 1) {
                responses[entry] = response;
            }
        }
        let mut responses = responses.into_iter();
        let rows = (0..rows).map(|_| responses.by_ref().take(columns).collect()).collect();
        Ok(Self { rows, gains_of_drive, has_died_away })
    }
}

impl SolvedLayer {
    fn new(spectra: &mut Spectra, layer: Layer, passband: Passband, stop: &AtomicBool) -> Result<Self, RunError> {
        Ok(Self { bins: spectra.bins(layer.frequencies(passband), layer.window, stop)?, layer })
    }

    /// Each entry, row by row.
    fn in_time(&self, spectra: &Spectra, passband: Passband) -> Vec<WrappedResponse> {
        let weights = self.layer.weights(passband);
        let [rows, columns] = spectra.shape();
        (0..rows * columns)
            .map(|entry| self.layer.in_time(&weights, |bin| spectra.entry(&self.bins, bin, entry)))
            .collect()
    }
}

fn assembled(
    layers: &[SolvedLayer],
    spectra: &Spectra,
    passband: Passband,
    without_tails: Option<Layers>,
    steps: usize,
) -> Vec<ImpulseResponse> {
    let mut responses: Vec<ImpulseResponse> = Vec::new();
    for (depth, layer) in layers.iter().enumerate() {
        for (entry, mut wrapped) in layer.in_time(spectra, passband).into_iter().enumerate() {
            if without_tails.is_some_and(|which| which == Layers::All || depth == 0) {
                wrapped.remove_tail();
            }
            if depth == 0 {
                responses.push(ImpulseResponse::new(&wrapped))
            } else {
                responses[entry].add(&wrapped, steps)
            }
        }
    }
    responses
}
