//! The NEC-2 deck with which a full-wave result can be checked.

use crate::evaluate::planning::{Combination, OutputPlan};
use crate::physics::PlaneWave;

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
