//! The NEC-2 deck with which a full-wave result can be checked.

use super::OutputPlan;
use super::job::job;
use crate::data::unit::Dimension;
use crate::physics::PlaneWave;
use crate::scenario::model::{EnvironmentKind, Output, Spot, Structure};

const MOST_DECK_FREQUENCIES: usize = 1001;

/// The deck for the output's plane wave; for any other environment, for a vertically polarised wave from 30° up.
pub(super) fn deck(read: &Output, output: &OutputPlan) -> Option<String> {
    let observer = job(read).observer()?;
    let mut remarks = Vec::new();
    if is_swept(output) {
        remarks.push("The output is swept. This deck is for the first combination in full wave.".to_owned());
    }

    let mut frequencies = output.frequencies(usize::MAX);
    let spot_moves = matches!(observer.spot(0), Spot::Along(position) if position.dimension == Dimension::Wavelengths);
    if frequencies.len() > 1 && (spot_moves || observer.line.scales_with_wavelength()) {
        frequencies.truncate(1);
        remarks.push("A length is given in wavelengths, so this deck is for the first frequency.".to_owned());
    } else if frequencies.len() > MOST_DECK_FREQUENCIES {
        // A constant stride leaves a range evenly spaced, so that it still fits one sweep.
        let stride = frequencies.len().div_ceil(MOST_DECK_FREQUENCIES);
        frequencies = frequencies.into_iter().step_by(stride).collect();
        remarks.push(format!("This deck has one in {stride} of the output's frequencies."));
    }

    let wave = own_wave(read).unwrap_or_else(|| {
        remarks.push("The output has no single plane wave. This one is vertical, from 30 degrees up.".to_owned());
        PlaneWave::from_site(30.0, 0.0, 0.0)
    });
    let structure = observer.line.at(frequencies[0]).ok()?;
    let place = observer.place(&structure, frequencies[0], 0).ok()?;
    let Structure::Wires(harness, _) = structure else { return None };
    harness.nec_deck(&frequencies, &wave, observer.wire().ok()?, place, &remarks).ok()
}

/// Whether a parameter or the observed place takes several values.
fn is_swept(output: &OutputPlan) -> bool {
    let (parameters, others) = output.grid.axes.split_at(output.parameter_axes());
    parameters.iter().chain(others.iter().filter(|axis| axis.name == "at")).any(|axis| axis.len > 1)
}

fn own_wave(read: &Output) -> Option<PlaneWave> {
    job(read).environments().into_iter().find_map(|environment| match environment.kind {
        EnvironmentKind::Wave(wave, _) => Some(wave),
        _ => None,
    })
}
