//! A bundle's circuit as a scenario spells it.

use std::sync::Arc;

use super::profile::check_covered;
use super::termination::Load;
use crate::physics::loads::circuit::SampledNetwork;
use crate::scenario::Problem;
use crate::scenario::data_files::load_touchstone_network;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Text, keys, read_items, schema};

keys! {
    /// A load between two nodes.
    pub struct ElementKeys {
        /// Two of `NAME.near`, `NAME.far`, `ground` and nodes of the circuit's own.
        between: NodePair,
        /// Any termination. A `short` makes a splice.
        load: Load,
    }
}

keys! {
    /// A network of several ports, such as a common-mode choke or a filter.
    pub struct MultiPortKeys {
        /// A Touchstone file, version 1 or 2, relative to this file.
        touchstone: At<Text>,
        /// For each of the file's ports in turn a node, which is taken against the ground, or a pair of nodes.
        ports: Vec<At<PortNodes>>,
    }
}

#[derive(Clone)]
pub enum CircuitPart {
    Element(Box<ElementKeys>),
    MultiPort(Box<MultiPortPart>),
}

#[derive(Clone)]
pub struct MultiPortPart {
    pub keys: MultiPortKeys,
    pub network: Arc<SampledNetwork>,
}

impl Read for CircuitPart {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.get("touchstone").is_none() && node.get("ports").is_none() {
            return ElementKeys::read(node, reader).map(|keys| Self::Element(keys.into()));
        }
        let keys = MultiPortKeys::read(node, reader)?;
        let network = load_touchstone_network(reader, &keys.touchstone, keys.ports.len(), keys.places.of("ports"))?;
        Some(Self::MultiPort(MultiPortPart { keys, network }.into()))
    }
}

schema!(CircuitPart => ElementKeys | MultiPortKeys);

impl MultiPortPart {
    /// Refuses a frequency that the file does not cover.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        check_covered(self.keys.touchstone.place, "the file", &self.network.frequencies, frequency)
    }
}

/// The names of two nodes.
#[derive(Clone)]
pub struct NodePair(pub [At<Text>; 2]);

impl Read for NodePair {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let Ok(names) = read_items(node, reader)?.try_into() else {
            return reader.refuse(node.span, "this needs exactly two nodes", "write it like `[high.near, ground]`");
        };
        Some(Self(names))
    }
}

schema!(NodePair => [Text; 2]);

#[derive(Clone)]
pub enum PortNodes {
    AgainstGround(At<Text>),
    Pair(NodePair),
}

impl PortNodes {
    pub fn as_pair(&self) -> NodePair {
        match self {
            Self::AgainstGround(name) => {
                NodePair([name.clone(), At { value: Text("ground".into()), place: name.place }])
            }
            Self::Pair(pair) => pair.clone(),
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::AgainstGround(name) => name.0.clone(),
            Self::Pair(NodePair([plus, minus])) => format!("{} against {}", plus.0, minus.0),
        }
    }
}

impl Read for PortNodes {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.kind {
            NodeKind::List(_) => NodePair::read(node, reader).map(Self::Pair),
            _ => At::read(node, reader).map(Self::AgainstGround),
        }
    }
}

schema!(PortNodes => Text | NodePair);
