//! Warns of input that can be computed, but that its author hardly meant.

use super::members::members;
use super::wiring::Wiring;
use crate::data::notation::{metres, round_to};
use crate::data::quoted;
use crate::physics::bundle::{Layout, Terminal, TwistModel};
use crate::scenario::Caveat;
use crate::scenario::model::BundleKeys;

/// What schematics and SPICE call the ground.
const OTHER_WORDS_FOR_GROUND: [&str; 5] = ["gnd", "0", "earth", "chassis", "masse"];

pub fn likely_slips(keys: &BundleKeys, layout: &Layout, wiring: &Wiring) -> Vec<Caveat> {
    let mut warnings = nodes_named_like_ground(wiring);
    warnings.extend(twists_without_a_full_turn(keys, layout));
    warnings
}

fn nodes_named_like_ground(wiring: &Wiring) -> Vec<Caveat> {
    let mut warnings = Vec::new();
    for (index, name) in wiring.nodes.own.iter().enumerate() {
        let sounds_like_ground = OTHER_WORDS_FOR_GROUND.iter().any(|word| name.0.eq_ignore_ascii_case(word));
        // Whoever puts a load between this node and `ground` knows that they are two.
        let loads_to_ground = wiring.circuit.elements_between([Terminal::Own(index), Terminal::Ground]);
        if sounds_like_ground && loads_to_ground.is_empty() {
            let cause = format!("{} is a node of its own, and not the ground", quoted(&name.0));
            let hint = "write `ground` for the ground plane, or give the node another name";
            warnings.push(Caveat::new(name.place, cause, hint, 0.0));
        }
    }
    warnings
}

fn twists_without_a_full_turn(keys: &BundleKeys, layout: &Layout) -> Vec<Caveat> {
    let mut warnings = Vec::new();
    for (group, named) in members(keys).iter().enumerate() {
        let Some(twist) = layout.design.members[group].twist() else { continue };
        // A group's members follow it in the list and share its route, so the next conductor has the group's length.
        let first_conductor = layout.conductors.partition_point(|&member| member < group);
        let length = layout.route_length(first_conductor);
        if twist > length {
            let is_averaged = !TwistModel::of(layout).is_followed();
            let consequence = if is_averaged { ", but L′ and C′ are averaged over a full turn" } else { "" };
            let cause = format!(
                "one turn of {} takes {} and its route is only {} long{consequence}",
                quoted(named.name),
                metres(round_to(twist, 3)),
                metres(round_to(length, 3))
            );
            let hint = "`twist` is the length of one turn, like `25 mm`; leave it out for wires that run straight";
            warnings.push(Caveat::new(named.keys.places().of("twist"), cause, hint, twist / length));
        }
    }
    warnings
}
