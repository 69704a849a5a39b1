//! Warns where the model of a bundle's twists ends.

use super::members::members;
use crate::cable::seam::Band;
use crate::data::notation::{hertz, metres, round_to};
use crate::data::quoted;
use crate::physics::bundle::{Bundle, TwistModel};
use crate::scenario::Caveat;
use crate::scenario::model::BundleKeys;

pub fn twist_warning(keys: &BundleKeys, bundle: &Bundle, band: Band) -> Option<Caveat> {
    let named = members(keys);
    let name = |group: usize| quoted(named[group].name);
    let place = |group: usize| named[group].keys.places().of("twist");
    match bundle.twists {
        TwistModel::Averaged => None,
        TwistModel::TooManyPitches { groups: [first, second] } => {
            let cause = format!(
                "the twists of {} and {} keep step, but there are too many different pitches to follow them, so their crosstalk may be far too low",
                name(first),
                name(second)
            );
            let hint = "give groups of no interest one and the same `twist`, or none";
            Some(Caveat::new(place(second), cause, hint, 0.0))
        }
        TwistModel::Followed { slowest_ripple, .. } => {
            let limit = slowest_ripple.highest_frequency(&bundle.layout);
            if band.highest <= limit {
                return None;
            }
            let [first, second] = slowest_ripple.groups;
            let what = match first == second {
                true => format!("one turn of {}", name(first)),
                false => format!("the beat between the twists of {} and {}", name(first), name(second)),
            };
            let cause = format!(
                "{what} takes {}, which above {} is not short against the wavelength, so the crosstalk of twisted groups may be too low",
                metres(round_to(slowest_ripple.length(), 3)),
                hertz(round_to(limit, 2))
            );
            let hint = "judge that crosstalk only below this frequency; with `twist: none` the run shows it without the twists' help";
            Some(Caveat::new(place(second), cause, hint, band.highest / limit))
        }
    }
}
