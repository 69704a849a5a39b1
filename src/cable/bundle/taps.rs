//! A probe or a source as a weighted sum of the network's taps.

use crate::cable::netlist::Netlist;
use crate::cable::probe::{LumpedSource, Mode, Probe, ProbeTarget, WireTarget};
use crate::data::notation::{metres, round_to};
use crate::data::quoted;
use crate::physics::bundle::{Layout, RoutePosition, Tap, WeightedTap};
use crate::physics::loads::circuit::{Side, Terminal, WireEnd};
use crate::physics::{Place, Quantity, Termination};
use crate::scenario::model::NodePair;
use crate::scenario::{Problem, TextPlace};

pub struct ProbeTaps {
    /// Where the network must be cut for it. Its taps call that cut number 0.
    pub position: Option<RoutePosition>,
    pub taps: Vec<WeightedTap>,
}

#[derive(Clone, Copy)]
pub struct TapFinder<'a> {
    pub layout: &'a Layout,
    pub netlist: &'a Netlist,
    pub frequency: f64,
}

impl TapFinder<'_> {
    pub fn of_probe(&self, probe: &Probe) -> Result<ProbeTaps, Problem> {
        let taps = match probe.target {
            ProbeTarget::Between(nodes) => self.between(nodes, probe)?,
            ProbeTarget::Element(index) if probe.quantity == Quantity::Voltage => {
                voltage_between(self.netlist.circuit.elements[index].terminals)
            }
            ProbeTarget::Element(index) => vec![Tap::ElementCurrent(index).times(1.0)],
            ProbeTarget::Wires(wires) => match wires.place {
                Place::Near => self.at_ends(wires, Side::Near, probe)?,
                Place::Far => self.at_ends(wires, Side::Far, probe)?,
                Place::Along(distance) => return self.along(wires, distance, probe),
            },
        };
        Ok(ProbeTaps { position: None, taps })
    }

    /// The currents that a source drives, each with its share of the emf.
    pub fn of_source(&self, source: &LumpedSource) -> Result<ProbeTaps, Problem> {
        if source.as_probe().is_between_ends() {
            return self.of_probe(&source.as_probe());
        }
        // With its plus at the first node, the emf drives against the current that flows into the load.
        let tap = |(load, share): (usize, f64)| Tap::ElementCurrent(load).times(-share);
        Ok(ProbeTaps {
            position: None,
            taps: self.netlist.loads_in_series_with(source)?.into_iter().map(tap).collect(),
        })
    }

    fn at_ends(&self, wires: WireTarget, side: Side, probe: &Probe) -> Result<Vec<WeightedTap>, Problem> {
        let mut taps = Vec::new();
        for (conductor, weight) in wires.weighted(probe.quantity) {
            let end = WireEnd { conductor, side };
            match probe.quantity {
                Quantity::Voltage => taps.push(Tap::Voltage(Terminal::End(end)).times(weight)),
                Quantity::Current => taps.push(Tap::EndCurrent(end).times(weight)),
                Quantity::RootPower => taps.extend(self.power_at_end(end, probe.key)?),
            }
        }
        Ok(taps)
    }

    fn power_at_end(&self, end: WireEnd, key: TextPlace) -> Result<Vec<WeightedTap>, Problem> {
        let circuit = &self.netlist.circuit;
        let node = Terminal::End(end);
        if circuit.branches().filter(|terminals| terminals.contains(&node)).count() > 1 {
            let name = self.netlist.nodes.name_of(node);
            let cause = format!(
                "the circuit is connected to {} too, so it is not clear which load's power is meant",
                quoted(&name)
            );
            return Err(Problem::error(key, cause, format!("name the load, like `between: [{name}, ground]`")));
        }
        self.power_in(&[(end.number(), 1.0)], key)
    }

    /// The root of the power is I·√R, with the current and the resistance of all these parallel elements together.
    fn power_in(&self, elements: &[(usize, f64)], key: TextPlace) -> Result<Vec<WeightedTap>, Problem> {
        let all = &self.netlist.circuit.elements;
        let load = Termination::Parallel(elements.iter().map(|&(index, _)| all[index].load.clone()).collect());
        let resistance = load.resistance(self.frequency).ok_or_else(|| {
            let cause = "the load is active (its resistance is negative), so it gives power instead of taking it";
            Problem::error(key, cause, "observe its voltage or its current instead")
        })?;
        Ok(elements.iter().map(|&(index, sense)| Tap::ElementCurrent(index).times(sense * resistance.sqrt())).collect())
    }

    fn between(&self, nodes: &NodePair, probe: &Probe) -> Result<Vec<WeightedTap>, Problem> {
        let terminals = self.netlist.nodes.find_pair(nodes)?;
        if probe.quantity == Quantity::Voltage {
            return Ok(voltage_between(terminals));
        }
        let elements = self.netlist.circuit.elements_between(terminals);
        if elements.is_empty() {
            let cause =
                format!("no load lies between {}, so there is no current or power", self.netlist.nodes.both(terminals));
            return Err(Problem::error(probe.key, cause, "name the two nodes of one load, or observe the voltage"));
        }
        if probe.quantity == Quantity::RootPower {
            return self.power_in(&elements, probe.key);
        }
        Ok(elements.into_iter().map(|(index, sense)| Tap::ElementCurrent(index).times(sense)).collect())
    }

    fn along(&self, wires: WireTarget, distance: f64, probe: &Probe) -> Result<ProbeTaps, Problem> {
        if probe.quantity == Quantity::RootPower {
            return Err(Problem::error(probe.key, "only a load has a power", "observe it at `near` or `far`"));
        }
        let position =
            position_on(self.layout, wires.along, &self.netlist.nodes.conductors[wires.along], distance, probe.key)?;
        let stretch = &self.layout.stretches[position.stretch];
        let mut strands = Vec::new();
        for &conductor in wires.wires {
            match stretch.strand_of(conductor) {
                Some(strand) => strands.push(strand),
                None if wires.mode == Mode::CommonOfThoseThere => {}
                None => return Err(self.not_there(conductor, wires.along, probe.key)),
            }
        }
        // Currents count towards the far end of the first wire, whichever way the others were laid.
        let sense = stretch.strand_of(wires.along).map_or(1.0, |strand| stretch.strands[strand].sense);
        if strands.is_empty() {
            return Err(self.not_there(wires.wires[0], wires.along, probe.key));
        }
        let tap = |(strand, weight): (usize, f64)| match probe.quantity {
            Quantity::Voltage => Tap::CutVoltage { cut: 0, strand }.times(weight),
            _ => Tap::CutCurrent { cut: 0, strand }.times(sense * weight),
        };
        let taps = WireTarget { wires: &strands, ..wires }.weighted(probe.quantity).map(tap).collect();
        Ok(ProbeTaps { position: Some(position), taps })
    }

    fn not_there(&self, conductor: usize, first: usize, key: TextPlace) -> Problem {
        let [name, first] = [conductor, first].map(|conductor| quoted(&self.netlist.nodes.conductors[conductor]));
        let cause = format!("{name} does not run beside {first} at this position");
        Problem::error(key, cause, "choose a position that they share; `wires: all` takes those that are there")
    }
}

fn voltage_between([plus, minus]: [Terminal; 2]) -> Vec<WeightedTap> {
    vec![Tap::Voltage(plus).times(1.0), Tap::Voltage(minus).times(-1.0)]
}

/// The place at a `distance` along the route of a `conductor` with this `name`.
pub fn position_on(
    layout: &Layout,
    conductor: usize,
    name: &str,
    distance: f64,
    key: TextPlace,
) -> Result<RoutePosition, Problem> {
    let length = layout.route_length(conductor);
    if distance > length * (1.0 + 1e-11) {
        let name = quoted(name);
        let [distance, length] = [distance, length].map(|size| metres(round_to(size, 9)));
        let cause = format!("{distance} is not on the route of {name}, which is {length} long");
        return Err(Problem::error(
            key,
            cause,
            "give a position from its near end, without the riser, or a percentage",
        ));
    }
    Ok(layout.position_on_route(conductor, distance))
}
