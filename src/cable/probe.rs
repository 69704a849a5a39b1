//! What is observed on a cable.

use crate::physics::{Place, Quantity};
use crate::scenario::model::NodePair;
use crate::scenario::{Problem, TextPlace};

/// One voltage, current or power.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub target: ProbeTarget<'a>,
    pub quantity: Quantity,
    /// The key that says where it is, which gets the blame if the cable has no such place.
    pub key: TextPlace,
}

#[derive(Clone, Copy)]
pub enum ProbeTarget<'a> {
    Wires(WireTarget<'a>),
    /// Two nodes of a bundle's circuit.
    Between(&'a NodePair),
}

/// One wire, or a mode of several, at one place.
#[derive(Clone, Copy)]
pub struct WireTarget<'a> {
    /// Never empty. A position is measured along the first.
    pub wires: &'a [usize],
    pub mode: Mode,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Single,
    /// U₁ − U₂ and (I₁ − I₂)/2.
    Differential,
    /// The mean voltage and the summed current.
    Common,
    /// The same of those wires that pass the position.
    CommonOfThoseThere,
}

impl<'a> WireTarget<'a> {
    /// Each wire with its share in the `quantity`.
    pub fn weighted(self, quantity: Quantity) -> impl Iterator<Item = (usize, f64)> + 'a {
        let is_voltage = quantity == Quantity::Voltage;
        self.wires.iter().enumerate().map(move |(index, &wire)| {
            let sign = if index == 0 { 1.0 } else { -1.0 };
            let weight = match self.mode {
                Mode::Differential if is_voltage => sign,
                Mode::Differential => sign / 2.0,
                Mode::Common | Mode::CommonOfThoseThere if is_voltage => 1.0 / self.wires.len() as f64,
                Mode::Common | Mode::CommonOfThoseThere | Mode::Single => 1.0,
            };
            (wire, weight)
        })
    }
}

impl<'a> Probe<'a> {
    /// Its wires, for a line that has no circuit.
    pub fn on_wires(&self) -> Result<WireTarget<'a>, Problem> {
        match self.target {
            ProbeTarget::Wires(wires) => Ok(wires),
            ProbeTarget::Between(_) => Err(Problem::error(
                self.key,
                "only a bundle has a circuit with nodes",
                "say where to observe with `at`",
            )),
        }
    }

    pub fn is_between_ends(&self) -> bool {
        matches!(self.target, ProbeTarget::Wires(WireTarget { place: Place::Along(_), .. }))
    }
}
