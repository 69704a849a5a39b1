//! The NEC-2 deck with which a full-wave result can be checked.

use super::OutputPlan;
use super::job::job;
use crate::physics::PlaneWave;
use crate::scenario::model::{Output, Site, Spot, Structure};

const MOST_DECK_FREQUENCIES: usize = 1001;

/// The deck for the output's plane wave; for any other environment, for a vertically polarised wave from 30° up.
pub(super) fn deck(read: &Output, output: &OutputPlan) -> Option<String> {
    let observer = job(read).observer()?;
    let own_wave = job(read)
        .environments()
        .into_iter()
        .find_map(|environment| if let Site::Wave(wave, _) = environment.site { Some(wave) } else { None });
    let frequencies =
        output.frequencies(if observer.line.scales_with_wavelength() { 1 } else { MOST_DECK_FREQUENCIES });
    let (wave, far) = (own_wave.unwrap_or(PlaneWave::from_site(30.0, 0.0, 0.0)), matches!(observer.spot(0), Spot::Far));
    let Structure::Wires(harness, _) = observer.line.at(frequencies[0]).ok()? else { return None };
    harness.nec_deck(&frequencies, &wave, observer.wire().ok()?, far).ok()
}
