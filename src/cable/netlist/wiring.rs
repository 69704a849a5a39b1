//! From a line's loads and `circuit` to the circuit that the physics solves, or to what is wrong with it.

use super::nodes::{Connections, NodeNames};
use crate::cable::line_kind::LineKind;
use crate::data::quoted;
use crate::physics::Termination;
use crate::physics::loads::circuit::{Circuit, Element, MultiPort, Side, Terminal, WireEnd};
use crate::scenario::model::{CircuitPart, Load, MultiPortPart, NodePair};
use crate::scenario::{At, Problem, TextPlace};

const MOST_PARTS: usize = 2000;

#[derive(Clone, Default)]
pub struct Netlist {
    /// Its first elements are the loads at the wires' ends, by [`WireEnd::number`].
    pub circuit: Circuit,
    pub nodes: NodeNames,
    /// Where each element's load is given.
    pub(super) places: Vec<TextPlace>,
    /// The file of each multiport.
    pub files: Vec<String>,
    /// Given if the line can have no circuit, so that its solver knows a load only as the end of a wire: the wires'
    /// numbers, which a probe there borrows.
    pub(super) plain_wires: Option<Vec<usize>>,
}

/// The ends of all wires, by [`WireEnd::number`].
fn wire_ends() -> impl Iterator<Item = WireEnd> {
    (0..).flat_map(|conductor| [Side::Near, Side::Far].map(|side| WireEnd { conductor, side }))
}

impl Netlist {
    /// That of a `line` without a circuit. The `loads` are the near and the far one of each wire in turn.
    pub fn of_end_loads<'a>(line: &dyn LineKind, loads: impl IntoIterator<Item = &'a Termination>) -> Self {
        let element = |(end, load): (WireEnd, &Termination)| Element {
            terminals: [Terminal::End(end), Terminal::Ground],
            load: load.clone(),
        };
        let elements: Vec<Element> = wire_ends().zip(loads).map(element).collect();
        Self {
            nodes: NodeNames::of_wires(&line.wire_names()),
            places: line.loads().iter().map(|load| load.place).collect(),
            files: Vec::new(),
            plain_wires: Some((0..elements.len() / 2).collect()),
            circuit: Circuit { elements, ..Circuit::default() },
        }
    }

    /// That of wires with these `names`. Its `end_loads` are the near and the far one of each in turn, with their keys.
    pub fn with_circuit(names: &[&str], end_loads: &[At<&Load>], parts: At<&[CircuitPart]>) -> Result<Self, Problem> {
        let mut netlist = Self { nodes: NodeNames::of_wires(names), ..Self::default() };
        for (end, load) in wire_ends().zip(end_loads) {
            netlist.add_element([Terminal::End(end), Terminal::Ground], load.value, load.place)?;
        }
        if parts.len() > MOST_PARTS {
            let cause = format!("the circuit has more than the limit of {MOST_PARTS} parts");
            return Err(Problem::error(parts.place, cause, "join parts with `series` and `parallel`"));
        }
        for part in parts.value {
            match part {
                CircuitPart::Element(element) => {
                    let terminals = netlist.pair(&element.between)?;
                    netlist.add_element(terminals, &element.load, element.places.of("load"))?;
                }
                CircuitPart::MultiPort(multiport) => netlist.add_multiport(multiport)?,
            }
        }
        netlist.circuit.own_nodes = netlist.nodes.own.len();
        netlist.check_own_nodes()?;
        netlist.check_shorts()?;
        Ok(netlist)
    }

    /// Those of all elements.
    pub fn loads(&self) -> impl Iterator<Item = &Termination> {
        self.circuit.elements.iter().map(|element| &element.load)
    }

    /// A wire's own near and far load.
    pub fn ends_of(&self, wire: usize) -> [&Termination; 2] {
        [Side::Near, Side::Far].map(|side| &self.circuit.elements[WireEnd { conductor: wire, side }.number()].load)
    }

    /// Each wire's near and far load; `None` if there is anything else.
    pub fn only_end_loads(&self) -> Option<Vec<[Termination; 2]>> {
        let wires = self.nodes.conductors.len().max(1);
        let ends = |wire| self.ends_of(wire).map(Termination::clone);
        (self.circuit.branches().count() == 2 * wires).then(|| (0..wires).map(ends).collect())
    }

    /// `None` unless both nodes are ends of wires.
    pub fn wire_ends_at(&self, pair: &NodePair) -> Option<[WireEnd; 2]> {
        let [Terminal::End(first), Terminal::End(second)] = self.nodes.find_pair(pair).ok()? else { return None };
        Some([first, second])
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
        self.files.push(part.keys.touchstone.0.clone());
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
                let hint = "connect it, for example by its stray capacitance to `ground`";
                return Err(Problem::error(name.place, cause, hint));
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
