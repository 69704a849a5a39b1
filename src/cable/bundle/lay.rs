//! From the keys of a `lay` to this trial's harness.

use super::kind::conductors;
use super::materials::SizeReader;
use crate::data::notation::{count, metres, round_to};
use crate::data::quoted;
use crate::physics::bundle::{Lay, Layout, LayoutFault};
use crate::scenario::Problem;
use crate::scenario::model::{BundleKeys, DrawnLay, Length};

/// Without a `mixing_length`, the axis wanders over so many metres.
const DEFAULT_WANDER_LENGTH: f64 = 0.25;
const STEPS_PER_MIXING_LENGTH: f64 = 4.0;
const MOST_PIECES: usize = 2000;
/// Swaps are drawn one by one, however long the steps are.
const MOST_MIXING_LENGTHS: usize = 100_000;

/// `None` for the nominal harness, which stays as it is designed.
pub fn laid(
    keys: &BundleKeys,
    drawn: &DrawnLay,
    nominal: &Layout,
    sizes: SizeReader,
) -> Result<Option<Layout>, Problem> {
    let lay = &drawn.keys;
    let places = &lay.places;
    let size = |length: Option<Length>, key: &str| length.map(|length| sizes.size(length, places.of(key))).transpose();
    let mixing_length = size(lay.mixing_length, "mixing_length")?;
    let wander = lay.wander.map_or(0.0, |wander| wander.metres(sizes.wavelength));
    if wander < 0.0 || (mixing_length.is_none() && lay.wander.is_none()) {
        let cause = "a `lay` needs a `mixing_length`, or a `wander` of 0 or more";
        return Err(Problem::error(places.whole, cause, "write it like `{mixing_length: 25 cm, wander: 5 mm}`"));
    }
    if mixing_length.is_some() && !nominal.can_mix() {
        let cause = "wires or groups of different sizes cannot take each other's `offset`";
        let hint = "leave out the offsets, and they are packed anew as they mix";
        return Err(Problem::error(places.of("mixing_length"), cause, hint));
    }
    let wander_length = mixing_length.unwrap_or(DEFAULT_WANDER_LENGTH);
    let step = size(lay.step, "step")?.unwrap_or(wander_length / STEPS_PER_MIXING_LENGTH);
    if nominal.pieces_in_lay(wander_length) > MOST_MIXING_LENGTHS {
        let cause =
            format!("the routes are more than the limit of {} mixing lengths long", count(MOST_MIXING_LENGTHS as u64));
        return Err(Problem::error(places.whole, cause, "check the unit of the `mixing_length`"));
    }
    if nominal.pieces_in_lay(step) > MOST_PIECES {
        let cause = format!("the lay would cut the bundle into more than the limit of {MOST_PIECES} pieces");
        return Err(Problem::error(places.whole, cause, "take a longer `mixing_length` or `step`"));
    }
    let Some(seed) = drawn.seed else { return Ok(None) };
    let laid = nominal.laid(Lay { mixing_length, wander, wander_length, step, seed });
    laid.map(Some).map_err(|fault| {
        let name = |conductor: usize| quoted(conductors(keys)[conductor].name);
        match fault {
            LayoutFault::InGround { conductor, height, .. } => {
                let cause = format!("this lay brings {} down to {}, into the ground", name(conductor), metres(round_to(height, 3)));
                let hint = "raise the bundle: over many trials it wanders by up to five times `wander`, and any wire comes to lie lowest";
                Problem::error(places.find("wander").unwrap_or(places.whole), cause, hint)
            }
            LayoutFault::Overlap { conductors: [first, second], .. } | LayoutFault::DoesNotFit { conductor: first, shield: second, .. } => {
                let cause = format!("in this lay {} and {} overlap", name(first), name(second));
                Problem::error(places.whole, cause, "leave out the offsets of the bundle's own wires and groups")
            }
        }
    })
}
