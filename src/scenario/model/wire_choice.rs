//! The keys that choose wires or nodes of a line.

use super::circuit::NodePair;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Text, keys, keywords, schema};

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
