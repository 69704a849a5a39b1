//! A bundle as plain facts.

use std::collections::BTreeMap;

use super::members::members;
use super::points::Points;
use super::wiring::Wiring;
use crate::cable::bundle_description::{
    BundleConductor, BundleDescription, CircuitEntry, CrossSectionDescription, LayDescription, NamedPoint,
    PairDescription, PlacedStrand, ShieldDescription, StretchDescription, SweptCircle, TwistedNeighbours,
};
use crate::numerics::complex::abs;
use crate::physics::bundle::{Bundle, CoatedMetal, Layout, Shield, Side, Terminal, WireEnd, twisted_neighbours};
use crate::scenario::model::{BundleKeys, CircuitPart};

pub fn describe(keys: &BundleKeys, points: &Points, bundle: &Bundle, wiring: &Wiring) -> BundleDescription {
    // The points that a lay has put between the named ones have no names.
    let named_point = |(index, &position): (usize, _)| NamedPoint {
        name: points.names.get(index).cloned().unwrap_or_default(),
        position,
    };
    BundleDescription {
        points: bundle.layout.design.points.iter().enumerate().map(named_point).collect(),
        conductors: conductors(&bundle.layout, wiring),
        stretches: stretches(&bundle.layout),
        circuit: circuit(keys, wiring),
        pairs: pairs(keys, bundle),
        lay: keys.lay.as_ref().map(|lay| LayDescription {
            mixing_length: lay.keys.mixing_length,
            wander: lay.keys.wander,
            is_drawn: lay.seed.is_some(),
            designed_points: points.positions.clone(),
        }),
        follows_twists: bundle.twists.is_followed(),
        twisted_neighbours: neighbours(keys, bundle),
    }
}

fn neighbours(keys: &BundleKeys, bundle: &Bundle) -> Vec<TwistedNeighbours> {
    let layout = &bundle.layout;
    let named = members(keys);
    let wires_in = |group: usize| -> Vec<usize> {
        let is_in = |&wire: &usize| layout.design.with_groups(layout.conductors[wire]).any(|outer| outer == group);
        (0..layout.conductors.len()).filter(is_in).collect()
    };
    let described = |(groups, holds_up_to): ([usize; 2], f64)| TwistedNeighbours {
        names: groups.map(|group| named[group].name.value.clone()),
        wires: groups.map(wires_in),
        holds_up_to,
    };
    // A group and one within it are no neighbours.
    let are_apart = |it: &TwistedNeighbours| !it.wires[0].iter().any(|wire| it.wires[1].contains(wire));
    twisted_neighbours(layout, &bundle.twists).into_iter().map(described).filter(are_apart).collect()
}

fn conductors(layout: &Layout, wiring: &Wiring) -> Vec<BundleConductor> {
    let design = &layout.design;
    let mut all = Vec::new();
    for (conductor, &member) in layout.conductors.iter().enumerate() {
        let load = |side| wiring.circuit.elements[Wiring::load_at(WireEnd { conductor, side })].load.clone();
        all.push(BundleConductor {
            name: wiring.nodes.conductors[conductor].clone(),
            route: design.members[member].route.clone(),
            length: layout.route_length(conductor),
            shape: layout.shape(conductor),
            twist: design.with_groups(member).find_map(|group| design.members[group].twist()),
            ends: [load(Side::Near), load(Side::Far)],
            shield: design.members[member].shield().map(shield),
            inside: layout.enclosures[conductor].as_ref().map(|enclosure| enclosure.shield),
        });
    }
    all
}

fn shield(shield: &Shield) -> ShieldDescription {
    ShieldDescription { inner_radius: shield.inner_radius, filling: shield.filling.re, wall: shield.wall.clone() }
}

fn stretches(layout: &Layout) -> Vec<StretchDescription> {
    let mut all = Vec::new();
    for (index, stretch) in layout.stretches.iter().enumerate() {
        all.push(StretchDescription { points: stretch.points, cross_section: cross_section(layout, index) });
    }
    all
}

fn cross_section(layout: &Layout, stretch: usize) -> CrossSectionDescription {
    let mut strands = Vec::new();
    let mut circle_of_group = BTreeMap::new();
    for strand in &layout.stretches[stretch].strands {
        let CoatedMetal { radius, outer_radius, .. } = layout.shape(strand.conductor);
        let centre = strand.own_orbit.position(|_| 0.0);
        let member = &layout.design.members[layout.conductors[strand.conductor]];
        let inner_radius = member.shield().map(|shield| shield.inner_radius);
        strands.push(PlacedStrand { conductor: strand.conductor, centre, radius, outer_radius, inner_radius });

        // The arms lead from the wire to the axis of each twisted group around it, the innermost first.
        let mut axis = centre;
        let mut reach = outer_radius;
        for arm in &strand.own_orbit.arms {
            axis -= arm.offset;
            reach += abs(arm.offset);
            let circle = circle_of_group.entry(arm.twist).or_insert(SweptCircle { centre: axis, radius: reach });
            circle.radius = circle.radius.max(reach);
        }
    }
    CrossSectionDescription { strands, swept_circles: circle_of_group.into_values().collect() }
}

fn circuit(keys: &BundleKeys, wiring: &Wiring) -> Vec<CircuitEntry> {
    let names = |terminals: [Terminal; 2]| terminals.map(|terminal| wiring.nodes.name_of(terminal));
    let beyond_end_loads = &wiring.circuit.elements[2 * wiring.nodes.conductors.len()..];
    let mut entries: Vec<CircuitEntry> = beyond_end_loads
        .iter()
        .map(|it| CircuitEntry::Element { nodes: names(it.terminals), load: it.load.clone() })
        .collect();
    let files = keys.circuit.iter().flatten().filter_map(|part| match part {
        CircuitPart::MultiPort(multiport) => Some(multiport.keys.touchstone.0.clone()),
        CircuitPart::Element(_) => None,
    });
    for (multiport, file) in wiring.circuit.multiports.iter().zip(files) {
        entries
            .push(CircuitEntry::MultiPort { ports: multiport.ports.iter().map(|&port| names(port)).collect(), file });
    }
    entries
}

/// Each group of two wires, or the bundle itself if it is no more than two, on the first stretch that both take.
/// A shield is no wire of a pair.
fn pairs(keys: &BundleKeys, bundle: &Bundle) -> Vec<PairDescription> {
    let layout = &bundle.layout;
    let named = members(keys);
    let pair_of = |group: Option<usize>| {
        let is_shield = |member: &usize| layout.design.members[*member].shield().is_some();
        let conductor = |member: &usize| layout.conductors.binary_search(member).ok().filter(|_| !is_shield(member));
        let wires: Vec<usize> = layout.design.members_of(group).iter().map(conductor).collect::<Option<_>>()?;
        let wires: [usize; 2] = wires.try_into().ok()?;
        let (stretch, strands) = layout.routes[wires[0]]
            .iter()
            .find_map(|leg| Some((leg.stretch, [leg.strand, layout.stretches[leg.stretch].strand_of(wires[1])?])))?;
        let name = group.map(|group| named[group].name.value.clone());
        Some(PairDescription { name, wires, stretch, impedances: bundle.pair_impedances(stretch, strands)? })
    };
    [None].into_iter().chain((0..named.len()).map(Some)).filter_map(pair_of).collect()
}
