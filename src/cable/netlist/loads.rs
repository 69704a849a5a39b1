//! A cable's loads one by one: which of them a probe reads or a source drives, and how one can be taken out.

use super::wiring::Netlist;
use crate::cable::probe::{LumpedSource, Mode, Probe, ProbeTarget, WireTarget};
use crate::cable::seam::Cable;
use crate::data::quoted;
use crate::physics::loads::circuit::{Element, Terminal, WireEnd};
use crate::physics::{Place, Quantity, Termination};
use crate::scenario::model::NodePair;
use crate::scenario::{Problem, TextPlace};

/// The typical impedance between two wires, in Ω.
const BETWEEN_WIRES: f64 = 100.0;

#[derive(Clone)]
pub struct PlacedLoad {
    pub termination: Termination,
    pub key: TextPlace,
    /// A resistance that would reflect little in its place.
    pub reference: f64,
    pub role: LoadRole,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LoadRole {
    Ordinary,
    /// It connects a shield to something outside.
    ShieldBond,
    /// An open end across which the circuit has a load, or to which it is only a node.
    Unused,
}

/// A shield with all that it encloses, at one of its ends.
pub struct ShieldLoop {
    pub wires: Vec<usize>,
    pub place: Place,
}

impl ShieldLoop {
    /// An emf in all its wires, as a clamp has.
    pub fn source(&self) -> LumpedSource<'_> {
        let target = ProbeTarget::Wires(WireTarget::new(&self.wires, Mode::Common, self.place));
        LumpedSource { target, key: TextPlace::default() }
    }
}

impl Cable {
    /// In the order of the netlist's elements.
    pub fn loads(&self) -> Vec<PlacedLoad> {
        let circuit = &self.netlist.circuit;
        let wire_at =
            |terminal| if let Terminal::End(end) = terminal { Some(&self.geometry.wires[end.conductor]) } else { None };
        let placed = |(element, &key): (&Element, &TextPlace)| {
            let wires: Vec<_> = element.terminals.into_iter().filter_map(wire_at).collect();
            let inner_wire = wires.iter().find(|wire| wire.inside.is_some() && wire.holds == 0);
            let reference = match (inner_wire, &wires[..]) {
                (Some(wire), _) | (None, [wire]) => wire.typical_impedance,
                _ => BETWEEN_WIRES,
            };
            let is_connected = || circuit.branches().filter(|it| it.contains(&element.terminals[0])).count() > 1;
            let role = if element.load.is_open() && is_connected() {
                LoadRole::Unused
            } else if wires.iter().any(|wire| wire.holds > 0) && inner_wire.is_none() {
                LoadRole::ShieldBond
            } else {
                LoadRole::Ordinary
            };
            PlacedLoad { termination: element.load.clone(), key, reference, role }
        };
        circuit.elements.iter().zip(&self.netlist.places).map(placed).collect()
    }

    pub fn shield_loops(&self) -> Vec<ShieldLoop> {
        let mut loops = Vec::new();
        for (index, shield) in self.geometry.wires.iter().enumerate().filter(|(_, wire)| wire.holds > 0) {
            for distance in [0.0, shield.length] {
                loops.push(ShieldLoop {
                    wires: (index..=index + shield.holds).collect(),
                    place: Place::Along(distance),
                });
            }
        }
        loops
    }
}

impl Netlist {
    /// An emf in series with the load that has this `index`. As a probe, that reads the current into the load.
    pub fn source_in(&self, index: usize) -> LumpedSource<'_> {
        let target = match &self.plain_wires {
            Some(numbers) => {
                let place = if index.is_multiple_of(2) { Place::Near } else { Place::Far };
                ProbeTarget::Wires(WireTarget::new(&numbers[index / 2..][..1], Mode::Single, place))
            }
            None => ProbeTarget::Element(index),
        };
        LumpedSource { target, key: self.places[index] }
    }

    /// Where the load with this `index` is, such as "at the far end".
    pub fn whereabouts(&self, index: usize) -> String {
        if self.plain_wires.is_none() {
            return format!("between {}", self.nodes.both(self.circuit.elements[index].terminals));
        }
        let side = if index.is_multiple_of(2) { "near" } else { "far" };
        let of_wire =
            self.nodes.conductors.get(index / 2).map_or(String::new(), |name| format!(" of {}", quoted(name)));
        format!("at the {side} end{of_wire}")
    }

    /// The indices of the loads across which a probe reads the voltage, or whose whole current it reads.
    pub fn loads_at(&self, probe: &Probe) -> Vec<usize> {
        let circuit = &self.circuit;
        let between = |terminals| circuit.elements_between(terminals).into_iter().map(|(index, _)| index).collect();
        let wires = match probe.target {
            ProbeTarget::Between(nodes) => return self.nodes.find_pair(nodes).map_or(Vec::new(), between),
            ProbeTarget::Element(index) => return vec![index],
            ProbeTarget::Wires(wires) => wires,
        };
        let Some(side) = wires.side() else { return Vec::new() };
        let end = |conductor| Terminal::End(WireEnd { conductor, side });
        let is_voltage = probe.quantity == Quantity::Voltage;
        match *wires.wires {
            [wire] => {
                let loads: Vec<usize> = between([end(wire), Terminal::Ground]);
                let takes_all =
                    circuit.branches().filter(|terminals| terminals.contains(&end(wire))).count() == loads.len();
                if is_voltage || takes_all { loads } else { Vec::new() }
            }
            [first, second] if is_voltage && wires.mode == Mode::Differential => between([end(first), end(second)]),
            _ => Vec::new(),
        }
    }

    /// The index of each load that a `source` is in series with, and its share of the emf. One between the ends has none.
    pub fn loads_in_series_with(&self, source: &LumpedSource) -> Result<Vec<(usize, f64)>, Problem> {
        let wires = match source.target {
            ProbeTarget::Between(nodes) if self.plain_wires.is_none() => {
                return Ok(vec![self.only_load_between(nodes, source.key)?]);
            }
            ProbeTarget::Element(index) => return Ok(vec![(index, 1.0)]),
            ProbeTarget::Between(_) | ProbeTarget::Wires(_) => source.as_probe().on_wires()?,
        };
        let Some(side) = wires.side() else { return Ok(Vec::new()) };
        let load = |(conductor, share): (usize, f64)| {
            let end = WireEnd { conductor, side };
            let is_open = self.circuit.elements[end.number()].load.is_open();
            if is_open { Err(self.drives_nothing(end, source.key)) } else { Ok((end.number(), share)) }
        };
        wires.weighted(Quantity::Current).map(load).collect()
    }

    fn drives_nothing(&self, open: WireEnd, key: TextPlace) -> Problem {
        if self.plain_wires.is_some() {
            let cause = "the source is in series with an open end, so it drives nothing";
            return Problem::error(key, cause, "give that end the source's resistance as its load, like `50 ohm`");
        }
        let name = quoted(&self.nodes.name_of(Terminal::End(open)));
        let cause = format!("the source is in series with the load of {name}, which is open, so it drives nothing");
        let hint = "give that end the source's resistance as its load, or name a load of the circuit with `between`";
        Problem::error(key, cause, hint)
    }

    /// Its index, and 1 or −1 for the way in which it runs.
    fn only_load_between(&self, nodes: &NodePair, key: TextPlace) -> Result<(usize, f64), Problem> {
        let terminals = self.nodes.find_pair(nodes)?;
        let mut elements = self.circuit.elements_between(terminals);
        elements.retain(|&(index, _)| !self.circuit.elements[index].load.is_open());
        let both = || self.nodes.both(terminals);
        match elements[..] {
            [only] => Ok(only),
            [] => {
                let cause = format!("no load that carries a current lies between {}", both());
                Err(Problem::error(key, cause, "add the source's resistance to the `circuit`, between these two nodes"))
            }
            _ => {
                let cause =
                    format!("several loads lie between {}, and the source can be in series with only one", both());
                let hint = "join them with `parallel`, or give the source's load a node of its own";
                Err(Problem::error(key, cause, hint))
            }
        }
    }
}
