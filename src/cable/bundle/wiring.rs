//! From a bundle's loads and `circuit` to the circuit that the physics solves, or to what is wrong with it.

use super::connections::Connections;
use super::members::conductors;
use super::nodes::NodeNames;
use crate::cable::ports::listed_twice;
use crate::cable::seam::Ports;
use crate::data::quoted;
use crate::physics::Termination;
use crate::physics::bundle::{Circuit, Element, MultiPort, Side, Terminal, WireEnd};
use crate::scenario::model::{BundleKeys, CircuitPart, Load, MultiPortPart, NodePair};
use crate::scenario::{Problem, TextPlace};

const MOST_PARTS: usize = 2000;

#[derive(Clone)]
pub struct Wiring {
    /// The first elements are each conductor's near and far load.
    pub circuit: Circuit,
    pub nodes: NodeNames,
    /// Where each element's load is given.
    pub places: Vec<TextPlace>,
}

impl Wiring {
    pub fn new(keys: &BundleKeys) -> Result<Self, Problem> {
        let conductors = conductors(keys);
        let nodes =
            NodeNames { conductors: conductors.iter().map(|it| it.name.value.clone()).collect(), own: Vec::new() };
        let mut wiring = Self { circuit: Circuit::default(), nodes, places: Vec::new() };
        for (conductor, member) in conductors.iter().enumerate() {
            let sides = [(Side::Near, "near"), (Side::Far, "far")];
            for ((side, key), load) in sides.into_iter().zip(member.keys.loads().into_iter().flatten()) {
                let terminals = [Terminal::End(WireEnd { conductor, side }), Terminal::Ground];
                wiring.add_element(terminals, load, member.keys.places().of(key))?;
            }
        }
        let parts = keys.circuit.as_deref().unwrap_or_default();
        if parts.len() > MOST_PARTS {
            let cause = format!("the circuit has more than the limit of {MOST_PARTS} parts");
            return Err(Problem::error(keys.places.of("circuit"), cause, "join parts with `series` and `parallel`"));
        }
        for part in parts {
            match part {
                CircuitPart::Element(element) => {
                    let terminals = wiring.pair(&element.between)?;
                    wiring.add_element(terminals, &element.load, element.places.of("load"))?;
                }
                CircuitPart::MultiPort(multiport) => wiring.add_multiport(multiport)?,
            }
        }
        wiring.circuit.own_nodes = wiring.nodes.own.len();
        wiring.check_own_nodes()?;
        wiring.check_shorts()?;
        Ok(wiring)
    }

    /// The same with the reference resistance in place of whatever lies between each port's two nodes.
    pub fn with_ports(&self, ports: Ports) -> Result<Self, Problem> {
        let mut wiring = self.clone();
        for port in ports.nodes {
            let terminals = self.nodes.find_pair(&port.as_pair())?;
            for (index, _) in wiring.circuit.elements_between(terminals) {
                if index >= self.circuit.elements.len() {
                    return Err(listed_twice(port.place));
                }
                wiring.circuit.elements[index].load = Termination::Open;
            }
            wiring.circuit.elements.push(Element { terminals, load: Termination::resistor(ports.reference) });
            wiring.places.push(port.place);
        }
        Ok(wiring)
    }

    /// The element that is this end's own load.
    pub fn load_at(end: WireEnd) -> usize {
        end.number()
    }

    /// The two conductors, if both nodes are their ends on the same side.
    pub fn conductors_at(&self, pair: &NodePair) -> Option<[usize; 2]> {
        match self.nodes.find_pair(pair).ok()? {
            [Terminal::End(first), Terminal::End(second)] if first.side == second.side => {
                Some([first.conductor, second.conductor])
            }
            _ => None,
        }
    }

    fn pair(&mut self, pair: &NodePair) -> Result<[Terminal; 2], Problem> {
        for name in &pair.0 {
            self.nodes.find_or_add(name)?;
        }
        self.nodes.find_pair(pair)
    }

    fn add_element(&mut self, terminals: [Terminal; 2], load: &Load, place: TextPlace) -> Result<(), Problem> {
        if load.termination.needs_line_impedance() {
            let cause = "a bundle has no single Zc, so a load cannot be `matched` or a multiple of Zc";
            return Err(Problem::error(place, cause, "give it in ohms; the report states each pair's impedances"));
        }
        self.circuit.elements.push(Element { terminals, load: load.termination.clone() });
        self.places.push(place);
        Ok(())
    }

    fn add_multiport(&mut self, part: &MultiPortPart) -> Result<(), Problem> {
        let ports = part.keys.ports.iter().map(|port| self.pair(&port.as_pair())).collect::<Result<_, _>>()?;
        self.circuit.multiports.push(MultiPort { ports, network: part.network.clone() });
        Ok(())
    }

    fn check_own_nodes(&self) -> Result<(), Problem> {
        // A wire's end always has a voltage, through the wire's capacitance to the ground.
        let grounded = |terminal| if matches!(terminal, Terminal::Own(_)) { terminal } else { Terminal::Ground };
        let mut connections = Connections::default();
        for element in self.circuit.elements.iter().filter(|element| !element.load.is_open()) {
            connections.join(element.terminals.map(grounded));
        }
        for port in self.circuit.multiports.iter().flat_map(|multiport| &multiport.ports) {
            connections.join(port.map(grounded));
        }
        for (index, name) in self.nodes.own.iter().enumerate() {
            let node = Terminal::Own(index);
            if self.circuit.branches().filter(|terminals| terminals.contains(&node)).count() == 1 {
                let cause = format!("the node {} is named only once, so nothing flows through it", quoted(&name.0));
                return Err(Problem::error(name.place, cause, self.nodes.others_than(&name.0)));
            }
            if !connections.are_joined([node, Terminal::Ground]) {
                let cause = format!(
                    "nothing leads from the node {} to a wire or to `ground`, so it has no voltage",
                    quoted(&name.0)
                );
                return Err(Problem::error(
                    name.place,
                    cause,
                    "connect it, for example by its stray capacitance to `ground`",
                ));
            }
        }
        Ok(())
    }

    fn check_shorts(&self) -> Result<(), Problem> {
        let mut shorted = Connections::default();
        for (element, &place) in self.circuit.elements.iter().zip(&self.places).filter(|(it, _)| it.load.is_short()) {
            if shorted.are_joined(element.terminals) {
                let cause =
                    format!("this closes a loop of shorts: {} are shorted already", self.nodes.both(element.terminals));
                let hint = "nothing says how a current divides in such a loop: remove one short, or give it `1 mohm`";
                return Err(Problem::error(place, cause, hint));
            }
            shorted.join(element.terminals);
        }
        Ok(())
    }
}
