//! What is observed on a cable, and what drives it.

use crate::physics::loads::circuit::Side;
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

/// An emf of 1 V. At an end or between nodes it is in series with the load, with its plus at the wire or the first node.
/// At a position it drives towards the far end. A differential mode gets +½ and −½ of it, and a common mode all of it.
#[derive(Clone, Copy)]
pub struct LumpedSource<'a> {
    pub target: ProbeTarget<'a>,
    pub key: TextPlace,
}

#[derive(Clone, Copy)]
pub enum ProbeTarget<'a> {
    Wires(WireTarget<'a>),
    /// Two nodes of a bundle's circuit.
    Between(&'a NodePair),
    /// One element of that circuit, by its index.
    Element(usize),
}

/// One wire, or a mode of several, at one place.
#[derive(Clone, Copy, PartialEq)]
pub struct WireTarget<'a> {
    /// Never empty.
    pub wires: &'a [usize],
    /// The wire along which a position is measured, and towards whose far end a current there counts.
    pub along: usize,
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
    /// The common mode of those wires that pass the position.
    CommonOfThoseThere,
}

impl<'a> WireTarget<'a> {
    pub fn new(wires: &'a [usize], mode: Mode, place: Place) -> Self {
        Self { wires, along: wires[0], mode, place }
    }

    /// `None` between the ends.
    pub fn side(self) -> Option<Side> {
        match self.place {
            Place::Near => Some(Side::Near),
            Place::Far => Some(Side::Far),
            Place::Along(_) => None,
        }
    }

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
            ProbeTarget::Between(_) | ProbeTarget::Element(_) => {
                Err(Problem::error(self.key, "only a bundle has a circuit with nodes", "say where with `at`"))
            }
        }
    }

    /// Whether both read the same, whichever keys they come from.
    pub fn reads_as(&self, other: &Probe) -> bool {
        let has_same_target = match (self.target, other.target) {
            (ProbeTarget::Wires(own), ProbeTarget::Wires(other)) => own == other,
            (ProbeTarget::Between(own), ProbeTarget::Between(other)) => {
                (0..2).all(|node| own.0[node].0 == other.0[node].0)
            }
            (ProbeTarget::Element(own), ProbeTarget::Element(other)) => own == other,
            _ => false,
        };
        has_same_target && self.quantity == other.quantity
    }

    pub fn is_between_ends(&self) -> bool {
        matches!(self.target, ProbeTarget::Wires(WireTarget { place: Place::Along(_), .. }))
    }
}

impl<'a> LumpedSource<'a> {
    /// The probe of the current that it drives, whose wires have the same weights.
    pub fn as_probe(&self) -> Probe<'a> {
        Probe { target: self.target, quantity: Quantity::Current, key: self.key }
    }
}
