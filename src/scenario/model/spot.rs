//! A place on a line: which wires or nodes, and where along them.

use super::amount::{AnyQuantity, Sign, read_quantity};
use super::circuit::NodePair;
use crate::data::quantity::{Amount, starts_as_number};
use crate::data::unit::Dimension;
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::Sweep;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Text, keys, keywords, read_keyword, schema};

keys! {
    pub struct WireKeys {
        /// Which wire of a bundle or a routed line. A list, or `all`, adds the axis `wire`.
        wire: Option<At<WireChoice>>,
        /// A list of wires, or `all`, that are taken together in a `mode`.
        wires: Option<At<WireChoice>>,
        /// How the `wires` are taken together.
        mode: Option<ModeName>,
        /// Two nodes of a bundle, instead of `wire` and `at`.
        between: Option<NodePair>,
    }
}

keywords! {
    pub enum ModeName {
        /// Of two wires: U₁ − U₂ and (I₁ − I₂)/2.
        Differential = "differential",
        /// The mean voltage and the summed current.
        Common = "common",
    }
}

#[derive(Clone)]
pub enum WireChoice {
    /// A wire's name, or `all`.
    One(At<Text>),
    List(Vec<At<Text>>),
}

impl WireChoice {
    pub fn is_all(&self) -> bool {
        matches!(self, Self::One(name) if name.0.trim().eq_ignore_ascii_case("all"))
    }
}

impl Read for WireChoice {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.kind {
            NodeKind::List(_) => Vec::read(node, reader).map(Self::List),
            _ => At::read(node, reader).map(Self::One),
        }
    }
}

schema!(WireChoice => Text | Vec<Text>);

/// The `at` of an output that takes only one place.
#[derive(Clone)]
pub struct OneSpot(pub Sweep);

impl Read for OneSpot {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        Spot::read(node, reader).map(|_| Self(Sweep::Single(node.clone())))
    }
}

schema!(OneSpot => Spot);

/// A length, a number of wavelengths, or a percentage of the wire.
#[derive(Clone, Copy)]
pub struct Position(pub Amount);

impl Position {
    /// From the near end of a wire of this length.
    pub fn metres(self, wire_length: f64, frequency: f64) -> f64 {
        let metres_in_unit = match self.0.dimension {
            Dimension::Wavelengths => SPEED_OF_LIGHT / frequency,
            Dimension::Percent => wire_length / 100.0,
            _ => 1.0,
        };
        self.0.value * metres_in_unit
    }
}

impl Read for Position {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        read_quantity(node, reader, &OF_POSITIONS, Sign::NotNegative, "150 mm` or `50 %").map(Self)
    }
}

schema!(Position => AnyQuantity);

const OF_POSITIONS: [Dimension; 3] = [Dimension::Length, Dimension::Wavelengths, Dimension::Percent];

/// A place on a line.
#[derive(Clone, Copy)]
pub enum Spot {
    Near,
    Far,
    /// A length, a number of wavelengths, or a percentage of the wire.
    Along(Amount),
}

impl Read for Spot {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.quantity().is_none() && !starts_as_number(&node.scalar().unwrap_or_default()) {
            return read_keyword(node, reader, &["near", "far"])
                .map(|end| if end == 0 { Self::Near } else { Self::Far });
        }
        read_quantity(node, reader, &OF_POSITIONS, Sign::NotNegative, "near`, `far`, `0.3 m` or `50 %").map(Self::Along)
    }
}

schema!(Spot => AnyQuantity | EndWord);

struct EndWord;

schema!(EndWord => { "enum": ["near", "far"] });

impl Sweep {
    /// The value of a sweep of spots.
    pub fn spot(&self, index: usize) -> Spot {
        let node = self.node(index);
        match (node.quantity(), node.scalar()) {
            (Some(position), _) => Spot::Along(position),
            (None, Some(word)) if word.trim().eq_ignore_ascii_case("near") => Spot::Near,
            _ => Spot::Far,
        }
    }

    /// The value of a sweep of quantities.
    pub fn quantity(&self, index: usize) -> Amount {
        self.node(index).quantity().expect("the sweep's values were read as quantities")
    }
}
