//! The ports of a `network`, and the S-parameters between them.

use super::probe::{LumpedSource, Mode, Probe, ProbeTarget, WireTarget};
use super::seam::{Ports, Solution};
use crate::data::quoted;
use crate::numerics::complex::Complex;
use crate::physics::{Place, Quantity, Termination};
use crate::scenario::model::{NodePair, PortNodes};
use crate::scenario::{Problem, TextPlace, choices};

/// The ports of a line without a circuit, which can only be its ends.
pub struct EndPorts(Vec<EndPort>);

struct EndPort {
    wire: [usize; 1],
    place: Place,
    key: TextPlace,
}

impl EndPorts {
    /// `wires` are the line's names for them. The ends of its only wire are also called `near` and `far`.
    pub fn new(ports: Ports, wires: &[&str]) -> Result<Self, Problem> {
        let mut ends: Vec<(String, usize, Place)> = Vec::new();
        for (side, place) in [("near", Place::Near), ("far", Place::Far)] {
            ends.extend(wires.iter().enumerate().map(|(index, wire)| (format!("{wire}.{side}"), index, place)));
            ends.extend((wires.len() <= 1).then(|| (side.to_owned(), 0, place)));
        }
        let mut found: Vec<EndPort> = Vec::new();
        for port in ports.nodes {
            let name = match &port.value {
                PortNodes::AgainstGround(name) => name,
                PortNodes::Pair(NodePair([name, other])) if other.0.eq_ignore_ascii_case("ground") => name,
                PortNodes::Pair(_) => {
                    return Err(Problem::error(
                        port.place,
                        "only a bundle has ports between two nodes",
                        "name one end of a wire",
                    ));
                }
            };
            let Some(&(_, wire, place)) = ends.iter().find(|(known, ..)| *known == name.0) else {
                let hint = choices(&name.0, ends.iter().map(|(known, ..)| known.as_str()));
                return Err(Problem::error(name.place, format!("the line has no end {}", quoted(&name.0)), hint));
            };
            if found.iter().any(|earlier| earlier.wire == [wire] && earlier.place == place) {
                return Err(listed_twice(port.place));
            }
            found.push(EndPort { wire: [wire], place, key: port.place });
        }
        Ok(Self(found))
    }

    /// Puts the `reference` resistance at each port. `ends` holds each wire's near and far load.
    pub fn terminate(&self, ends: &mut [[Termination; 2]], reference: f64) {
        for port in &self.0 {
            ends[port.wire[0]][usize::from(port.place == Place::Far)] = Termination::resistor(reference);
        }
    }

    pub fn sources(&self) -> Vec<LumpedSource<'_>> {
        let mut sources = Vec::new();
        for port in &self.0 {
            sources.push(LumpedSource {
                target: ProbeTarget::Wires(WireTarget::new(&port.wire, Mode::Single, port.place)),
                key: port.key,
            });
        }
        sources
    }
}

pub fn listed_twice(port: TextPlace) -> Problem {
    Problem::error(port, "this port is listed twice", "remove one of the two")
}

/// S row by row, from a line with one source behind the reference resistance of each port: Sᵢⱼ = 2Uᵢ/emfⱼ − δᵢⱼ.
pub fn scattering(solution: &dyn Solution, sources: &[LumpedSource]) -> Result<Vec<Complex>, Problem> {
    let probes: Vec<Probe> =
        sources.iter().map(|source| Probe { quantity: Quantity::Voltage, ..source.as_probe() }).collect();
    let mut entries = Vec::with_capacity(sources.len() * sources.len());
    for (to, voltages) in solution.transfers(sources, &probes)?.into_iter().enumerate() {
        entries.extend(voltages.iter().enumerate().map(|(from, voltage)| 2.0 * voltage - f64::from(from == to)));
    }
    Ok(entries)
}
