//! Warns where the model of a bundle ends, and of input that can be computed but that its author hardly meant.

use super::geometry::BundleGeometry;
use super::kind::{members, wires_under};
use crate::cable::netlist::Netlist;
use crate::cable::probe::{Mode, Probe, ProbeTarget};
use crate::cable::seam::{Band, Cable};
use crate::data::notation::{hertz, metres, round_to};
use crate::data::quoted;
use crate::physics::bundle::{Bundle, Layout, TwistModel, twisted_neighbours};
use crate::physics::loads::circuit::Terminal;
use crate::scenario::model::BundleKeys;
use crate::scenario::{Caveat, TextPlace};

/// What schematics and SPICE call the ground.
const OTHER_WORDS_FOR_GROUND: [&str; 5] = ["gnd", "0", "earth", "chassis", "masse"];

impl BundleGeometry {
    pub(in crate::cable) fn warnings(&self, netlist: &Netlist, band: Band) -> Vec<Caveat> {
        let designed = self.designed.as_ref().unwrap_or(&self.solved.layout);
        let mut warnings = Vec::from_iter(self.uncoupled_stretches(designed).filter(|_| !self.is_full_wave()));
        warnings.extend(nodes_named_like_ground(netlist));
        warnings.extend(twists_without_a_full_turn(&self.keys, designed));
        warnings.extend(twists_not_followed(&self.keys, &self.solved, band));
        warnings
    }

    fn uncoupled_stretches(&self, layout: &Layout) -> Option<Caveat> {
        let run = layout.longest_close_run()?;
        let [first, second] = run.stretches.map(|stretch| layout.stretches[stretch].points);
        let cause = format!(
            "the stretches {} and {} run side by side for {}, but only wires on one stretch couple",
            self.named_points.between(first),
            self.named_points.between(second),
            metres(round_to(run.length, 2))
        );
        let hint = "let their routes name the same points where they run together, and set the wires apart by `offset`; or use `model: full_wave`";
        Some(Caveat::new(self.named_points.places[second[1]], cause, hint, run.length))
    }
}

impl Cable {
    /// A shield, or the average over the twist, gives both wires of a pair the same surroundings. With like loads, nothing
    /// turns common into differential mode, which no real pair achieves.
    pub fn perfect_balance_warning(&self, probe: &Probe) -> Option<Caveat> {
        let bundle = self.geometry.bundle()?;
        let pair = self.pair_at(probe.target).filter(|&pair| self.netlist.circuit.is_symmetric_in(pair))?;
        let name = members(&bundle.keys)[bundle.solved.layout.balanced_pair(pair)?].name;
        let consequence = match bundle.follows_twists() {
            true => "only what the twists leave over gives it a differential signal",
            false => "crosstalk and common mode give it no differential signal at all",
        };
        let cause = format!("the pair {} and its loads are perfectly balanced, so {consequence}", quoted(name));
        let hint = "a real pair's is set by its imbalance: give the loads their tolerance, such as 1 % or a few pF";
        Some(Caveat::new(name.place, cause, hint, 0.0))
    }

    /// Warns of crosstalk between two pairs that the model of their twists leaves out. `targets` are what an output drives
    /// and observes. The warning stands at `place`, and is for a band up to `frequency`.
    pub fn pair_crosstalk_warning(&self, targets: &[ProbeTarget], frequency: f64, place: TextPlace) -> Option<Caveat> {
        let BundleGeometry { keys, solved, .. } = self.geometry.bundle()?;
        let pairs: Vec<[usize; 2]> = targets.iter().filter_map(|&target| self.pair_at(target)).collect();
        let has_pair = |wires: &Vec<usize>| pairs.iter().any(|pair| pair.iter().all(|wire| wires.contains(wire)));
        let is_affected = |&(groups, holds_up_to): &([usize; 2], f64)| {
            let wires = groups.map(|group| wires_under(keys, group));
            // A group and one within it are no neighbours.
            let are_apart = !wires[0].iter().any(|wire| wires[1].contains(wire));
            frequency > holds_up_to && are_apart && wires.iter().all(has_pair)
        };
        if pairs.len() < 2 {
            return None;
        }
        let (groups, holds_up_to) = twisted_neighbours(&solved.layout, &solved.twists).into_iter().find(is_affected)?;
        let [first, second] = groups.map(|group| quoted(members(keys)[group].name));
        if holds_up_to == 0.0 {
            let cause = format!(
                "the crosstalk between {first} and {second} is the mean over their twists, and the parts of a turn at their ends can give far more"
            );
            let hint = "take it as the least that they couple; with one `twist` for both, their true angles count";
            return Some(Caveat::new(place, cause, hint, f64::MAX));
        }
        let cause = format!(
            "above {} the crosstalk between {first} and {second} may be too low, since it leaves out how the waves change within a turn",
            hertz(round_to(holds_up_to, 2))
        );
        let hint = "this matters where their twists cancel nearly all coupling; unequal loads, as real pins have, then give more";
        Some(Caveat::new(place, cause, hint, frequency / holds_up_to))
    }

    /// The two wires whose difference a `target` is.
    fn pair_at(&self, target: ProbeTarget) -> Option<[usize; 2]> {
        match target {
            ProbeTarget::Wires(wires) if wires.mode == Mode::Differential => Some([wires.wires[0], wires.wires[1]]),
            ProbeTarget::Between(nodes) => {
                let [first, second] = self.netlist.wire_ends_at(nodes)?;
                (first.side == second.side).then_some([first.conductor, second.conductor])
            }
            ProbeTarget::Wires(_) | ProbeTarget::Element(_) => None,
        }
    }
}

fn nodes_named_like_ground(netlist: &Netlist) -> Vec<Caveat> {
    let mut warnings = Vec::new();
    for (index, name) in netlist.nodes.own.iter().enumerate() {
        let sounds_like_ground = OTHER_WORDS_FOR_GROUND.iter().any(|word| name.0.eq_ignore_ascii_case(word));
        // Whoever puts a load between this node and `ground` knows that they are two.
        let loads_to_ground = netlist.circuit.elements_between([Terminal::Own(index), Terminal::Ground]);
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

fn twists_not_followed(keys: &BundleKeys, bundle: &Bundle, band: Band) -> Option<Caveat> {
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
