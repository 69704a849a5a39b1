//! A bundle's circuit as loads that can be taken out.

use super::wiring::Wiring;
use crate::cable::placed_load::{LoadRole, LoadSite, PlacedLoad, ShieldLoop};
use crate::cable::probe::{Mode, Probe, ProbeTarget};
use crate::physics::bundle::{Element, Layout, Side, Terminal, WireEnd};
use crate::physics::{Place, Quantity};

/// Typical impedances in Ω: inside a shield, between two wires, and of a whole bundle against the ground.
const INSIDE_SHIELD: f64 = 50.0;
const BETWEEN_WIRES: f64 = 100.0;
const AGAINST_GROUND: f64 = 250.0;

pub fn placed_loads(wiring: &Wiring, layout: &Layout) -> Vec<PlacedLoad> {
    let outer_conductors = layout.enclosures.iter().filter(|enclosure| enclosure.is_none()).count() as f64;
    let conductor_at = |terminal| if let Terminal::End(end) = terminal { Some(end.conductor) } else { None };
    let placed = |(index, element): (usize, &Element)| {
        let conductors: Vec<usize> = element.terminals.into_iter().filter_map(conductor_at).collect();
        let is_shield = |conductor: &usize| layout.enclosed_by(*conductor) > 0;
        let is_inner_wire = |conductor: &usize| layout.enclosures[*conductor].is_some() && !is_shield(conductor);
        let is_inside = conductors.iter().any(is_inner_wire);
        let reference = match conductors[..] {
            _ if is_inside => INSIDE_SHIELD,
            // The wires share the common mode's impedance, while each pair wants a low one. This lies between the two.
            [_] if outer_conductors > 1.0 => (AGAINST_GROUND * outer_conductors * BETWEEN_WIRES / 2.0).sqrt(),
            [_] => AGAINST_GROUND,
            _ => BETWEEN_WIRES,
        };
        let is_connected = || wiring.circuit.branches().filter(|it| it.contains(&element.terminals[0])).count() > 1;
        let role = if element.load.is_open() && is_connected() {
            LoadRole::Unused
        } else if conductors.iter().any(is_shield) && !is_inside {
            LoadRole::ShieldBond
        } else {
            LoadRole::Ordinary
        };
        PlacedLoad {
            termination: element.load.clone(),
            key: wiring.places[index],
            whereabouts: format!("between {}", wiring.nodes.both(element.terminals)),
            reference,
            site: LoadSite::Element(index),
            role,
        }
    };
    wiring.circuit.elements.iter().enumerate().map(placed).collect()
}

/// `None` if the probe does not lie across two nodes, or reads a current that also flows elsewhere.
pub fn loads_at(wiring: &Wiring, probe: &Probe) -> Option<Vec<usize>> {
    let circuit = &wiring.circuit;
    let between = |terminals| circuit.elements_between(terminals).into_iter().map(|(index, _)| index).collect();
    let wires = match probe.target {
        ProbeTarget::Between(nodes) => return Some(between(wiring.nodes.find_pair(nodes).ok()?)),
        ProbeTarget::Element(index) => return Some(vec![index]),
        ProbeTarget::Wires(wires) => wires,
    };
    let side = match wires.place {
        Place::Near => Side::Near,
        Place::Far => Side::Far,
        Place::Along(_) => return None,
    };
    let end = |conductor| Terminal::End(WireEnd { conductor, side });
    let is_voltage = probe.quantity == Quantity::Voltage;
    match *wires.wires {
        [wire] => {
            let loads: Vec<usize> = between([end(wire), Terminal::Ground]);
            let takes_all =
                circuit.branches().filter(|terminals| terminals.contains(&end(wire))).count() == loads.len();
            (is_voltage || takes_all).then_some(loads)
        }
        [first, second] if is_voltage && wires.mode == Mode::Differential => Some(between([end(first), end(second)])),
        _ => None,
    }
}

pub fn shield_loops(layout: &Layout) -> Vec<ShieldLoop> {
    let mut loops = Vec::new();
    for shield in (0..layout.conductors.len()).filter(|&conductor| layout.enclosed_by(conductor) > 0) {
        for distance in [0.0, layout.route_length(shield)] {
            let wires = (shield..=shield + layout.enclosed_by(shield)).collect();
            loops.push(ShieldLoop { wires, place: Place::Along(distance) });
        }
    }
    loops
}
