//! What a reader must know of the models and conventions that a scenario uses.

use std::collections::BTreeSet;

use super::environment::in_report;
use crate::cable::Form;
use crate::data::unit::Dimension;
use crate::evaluate::{Content, Results};
use crate::scenario::model::{ModelName, NamedEnvironment, Output};

const GENERAL: &str = "\
    In frequency, every field, voltage and current is an rms value, unless it is labelled as a peak. The time factor is \
    exp(+jωt), and phases refer to the incident wave at the origin.";
const OVER_GROUND: &str = "The ground is perfect and endless.";
const WAVES_OVER_GROUND: &str = "\
    The ground is perfect and endless. A plane wave's field is that of the incident wave alone, and its \
    reflection is added.";
const UNCERTAINTY: &str = "\
    The scatter is that of an ideal chamber: its stirrer positions are independent, and the squared response follows an \
    exponential law. The errors of instruments come on top of it.";
const CLASSICAL: &str = "\
    Model `classical`: line theory with the field uniform across the line. It needs kh < 1, is good below about \
    0.3, and leaves out risers and radiation.";
const FINITE_HEIGHT: &str = "\
    Model `finite_height`: line theory with the wave's phase across the line kept. It needs kh < 1, and leaves \
    out risers and radiation.";
const FULL_WAVE: &str = "\
    Model `full_wave`: the thin-wire method of moments, with the loads as gaps at the wires' feet. A position is \
    measured along the wire from its near foot.";
const BUNDLE: &str = "\
    A bundle is computed by multiconductor line theory, which needs kh < 1 and leaves out radiation. Only wires on one \
    stretch couple. Risers carry their emf but have no length as lines. Coats and neighbours are taken not to change \
    the incident field, which overstates the direct pickup of a touching pair by up to about 5 dB.";
const BUNDLE_IN_FULL_WAVE: &str = "\
    A bundle in full wave has line theory between its wires, and the method of moments for the sum of their currents. \
    It radiates, all stretches couple, and the wires that end at one point go down one riser to their loads, untwisted. \
    Coats and neighbours are taken not to change the incident field, which overstates the direct pickup of a touching \
    pair by up to about 5 dB.";
const AVERAGED_TWISTS: &str = "\
    Inductances and capacitances are means over the twists' angles, which leaves out the crosstalk of the last part of a \
    turn at each end.";
const FOLLOWED_TWISTS: &str = "\
    Some twists keep step, so all are taken at their true angles and as perfectly regular. Crosstalk between twisted groups \
    then depends on their exact pitches, lengths and starting angles.";
const SHIELDS: &str = "\
    A shield couples its inside and its outside, both ways, through its transfer impedance Zt. The transfer admittance \
    is left out, which understates what a sparse braid lets through where the shield has a high voltage, as at an open \
    end. Inner loads go to the ground, so a pigtail is in their loop.";
const TRANSIENT: &str = "\
    A transient gives instantaneous values, from the DC operating point on. A pulse's level is its peak, and a burst's \
    its rms value. At t = 0 the start of a wave passes the origin. Diodes are at 27 °C, and nothing heats up or fails.";
const RECTIFICATION: &str = "\
    A rectification is the steady state with the period of the carrier, with diodes at 27 °C. With modulation it is that \
    at the crest, unless it is averaged. Subharmonics and the time to settle are left out.";

pub fn assumptions(results: &Results) -> Vec<&'static str> {
    let mut particular = BTreeSet::new();
    let mut has_ground = false;
    let setups = results.setups_at_band_ends();
    for &(setup, frequency) in &setups {
        if let Some(cable) = setup.line.as_ref().and_then(|line| line.at(frequency).ok()) {
            particular.extend(of_line(&cable.geometry.form));
            has_ground |= cable.geometry.is_over_ground();
        }
        match &setup.keys {
            Output::Transient(_) => particular.extend([TRANSIENT]),
            Output::Rectification(_) => particular.extend([RECTIFICATION]),
            Output::Equivalence(keys) => particular.extend(keys.part.map(|_| RECTIFICATION)),
            _ => {}
        }
        particular
            .extend(setup.keys.environments().iter().map(|environment| in_report(&environment.kind).assumption()));
    }
    if has_ground {
        let has_waves = setups.iter().any(|(setup, _)| has_waves(&setup.keys));
        particular.insert(if has_waves { WAVES_OVER_GROUND } else { OVER_GROUND });
    }
    // Only the laws of the uncertainty variables need no frequency.
    if results.outputs.iter().any(|output| matches!(output.content, Content::Output { band: None, .. })) {
        particular.insert(UNCERTAINTY);
    }
    let general = (!setups.is_empty()).then_some(GENERAL);
    general.into_iter().chain(particular).collect()
}

/// A pattern or a directivity has waves, though it names no environment.
fn has_waves(output: &Output) -> bool {
    let environments = output.environments();
    let is_field = |environment: &&NamedEnvironment| environment.level_dimension() == Dimension::ElectricField;
    !matches!(output, Output::Network(_)) && (environments.is_empty() || environments.iter().any(is_field))
}

fn of_line(form: &Form) -> Vec<&'static str> {
    match form {
        Form::Straight { model, .. } => match model {
            ModelName::Classical => vec![CLASSICAL],
            ModelName::FiniteHeight => vec![FINITE_HEIGHT],
            ModelName::FullWave => vec![FULL_WAVE],
        },
        Form::Bundle(bundle) => {
            let mut all = vec![if bundle.is_full_wave() { BUNDLE_IN_FULL_WAVE } else { BUNDLE }];
            all.extend(bundle.shields().next().map(|_| SHIELDS));
            if bundle.conductors.iter().any(|conductor| conductor.twist.is_some()) {
                all.push(if bundle.follows_twists() { FOLLOWED_TWISTS } else { AVERAGED_TWISTS });
            }
            all
        }
        Form::Routed => vec![FULL_WAVE],
    }
}
