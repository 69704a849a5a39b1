//! The ports of a `network`, and the S-parameters between them.

use super::wiring::Netlist;
use crate::cable::probe::{LumpedSource, Probe};
use crate::cable::seam::Cable;
use crate::data::quoted;
use crate::numerics::complex::Complex;
use crate::physics::loads::circuit::{Element, Side, WireEnd};
use crate::physics::{Quantity, Termination};
use crate::scenario::model::{NodePair, PortNodes};
use crate::scenario::{At, Problem, choices};

/// Ports, each with the `reference` resistance in place of its own load.
#[derive(Clone, Copy)]
pub struct Ports<'a> {
    pub nodes: &'a [At<PortNodes>],
    pub reference: f64,
}

/// A cable with the reference resistance at each port.
pub struct TerminatedCable {
    pub cable: Cable,
    /// The indices of those resistances among its loads.
    ports: Vec<usize>,
}

impl TerminatedCable {
    pub fn new(cable: &Cable, ports: Ports) -> Result<Self, Problem> {
        let mut terminated = Self { cable: cable.clone(), ports: Vec::new() };
        let netlist = &mut terminated.cable.netlist;
        for port in ports.nodes {
            let (index, replaced) = netlist.place_for(port)?;
            if replaced.iter().any(|load| terminated.ports.contains(load)) {
                return Err(Problem::error(port.place, "this port is listed twice", "remove one of the two"));
            }
            for load in replaced {
                netlist.circuit.elements[load].load = Termination::Open;
            }
            netlist.circuit.elements[index].load = Termination::resistor(ports.reference);
            terminated.ports.push(index);
        }
        Ok(terminated)
    }

    /// S row by row, with one source behind the reference resistance of each port: Sᵢⱼ = 2Uᵢ/emfⱼ − δᵢⱼ.
    pub fn scattering(&self, frequency: f64) -> Result<Vec<Complex>, Problem> {
        let sources: Vec<LumpedSource> = self.ports.iter().map(|&port| self.cable.netlist.source_in(port)).collect();
        let probes: Vec<Probe> =
            sources.iter().map(|source| Probe { quantity: Quantity::Voltage, ..source.as_probe() }).collect();
        let mut entries = Vec::with_capacity(sources.len() * sources.len());
        for (to, voltages) in self.cable.solve(frequency)?.transfers(&sources, &probes)?.into_iter().enumerate() {
            entries.extend(voltages.iter().enumerate().map(|(from, voltage)| 2.0 * voltage - f64::from(from == to)));
        }
        Ok(entries)
    }
}

impl Netlist {
    /// The index of the element that is to be a `port`'s resistance, and those of the loads that it replaces.
    fn place_for(&mut self, port: &At<PortNodes>) -> Result<(usize, Vec<usize>), Problem> {
        if self.plain_wires.is_some() {
            let index = self.end_named_by(port)?.number();
            return Ok((index, vec![index]));
        }
        let terminals = self.nodes.find_pair(&port.as_pair())?;
        let replaced = self.circuit.elements_between(terminals).into_iter().map(|(index, _)| index).collect();
        self.circuit.elements.push(Element { terminals, load: Termination::Open });
        self.places.push(port.place);
        Ok((self.places.len() - 1, replaced))
    }

    /// A line without a circuit has ports only at its ends. Those of its only wire are also called `near` and `far`.
    fn end_named_by(&self, port: &At<PortNodes>) -> Result<WireEnd, Problem> {
        let name = match &port.value {
            PortNodes::AgainstGround(name) => name,
            PortNodes::Pair(NodePair([name, other])) if other.0.eq_ignore_ascii_case("ground") => name,
            PortNodes::Pair(_) => {
                let cause = "only a bundle has ports between two nodes";
                return Err(Problem::error(port.place, cause, "name one end of a wire"));
            }
        };
        let wires = &self.nodes.conductors;
        let mut ends: Vec<(String, WireEnd)> = Vec::new();
        for (word, side) in [("near", Side::Near), ("far", Side::Far)] {
            let end = |conductor| WireEnd { conductor, side };
            ends.extend(wires.iter().enumerate().map(|(index, wire)| (format!("{wire}.{word}"), end(index))));
            ends.extend((wires.len() <= 1).then(|| (word.to_owned(), end(0))));
        }
        ends.iter().find(|(known, _)| *known == name.0).map(|&(_, end)| end).ok_or_else(|| {
            let hint = choices(&name.0, ends.iter().map(|(known, _)| known.as_str()));
            Problem::error(name.place, format!("the line has no end {}", quoted(&name.0)), hint)
        })
    }
}
