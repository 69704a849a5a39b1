//! The names of a netlist's nodes, and which of them are joined.

use std::collections::BTreeMap;

use crate::data::quoted;
use crate::physics::loads::circuit::{Side, Terminal, WireEnd};
use crate::scenario::model::{NodePair, Text};
use crate::scenario::{At, Problem, choices, is_name};

const GROUND: &str = "ground";

#[derive(Clone, Default)]
pub struct NodeNames {
    /// None for a line with one nameless wire.
    pub conductors: Vec<String>,
    /// Those of the circuit's own, each where it is first named.
    pub own: Vec<At<Text>>,
}

impl NodeNames {
    pub fn of_wires(names: &[&str]) -> Self {
        Self { conductors: names.iter().map(|&name| name.to_owned()).collect(), own: Vec::new() }
    }

    /// Two different nodes that exist.
    pub fn find_pair(&self, NodePair([first, second]): &NodePair) -> Result<[Terminal; 2], Problem> {
        let terminals = [self.find(first)?, self.find(second)?];
        if terminals[0] == terminals[1] {
            let cause = format!("both nodes are {}", quoted(&second.0));
            return Err(Problem::error(second.place, cause, "name two different nodes"));
        }
        Ok(terminals)
    }

    fn find(&self, name: &At<Text>) -> Result<Terminal, Problem> {
        self.lookup(&name.0).ok_or_else(|| self.unknown(name))
    }

    /// The node that the circuit names, which may be a new one of its own.
    pub fn find_or_add(&mut self, name: &At<Text>) -> Result<Terminal, Problem> {
        if let Some(terminal) = self.lookup(&name.0) {
            return Ok(terminal);
        }
        if self.conductors.contains(&name.0) {
            let cause = format!("{} is a wire, which has two ends", quoted(&name.0));
            return Err(Problem::error(name.place, cause, format!("write `{0}.near` or `{0}.far`", name.0)));
        }
        if !is_name(&name.0) {
            return Err(self.unknown(name));
        }
        self.own.push(name.clone());
        Ok(Terminal::Own(self.own.len() - 1))
    }

    fn lookup(&self, name: &str) -> Option<Terminal> {
        if name.eq_ignore_ascii_case(GROUND) {
            return Some(Terminal::Ground);
        }
        let Some((wire, side)) = name.rsplit_once('.') else {
            return self.own.iter().position(|own| own.0 == name).map(Terminal::Own);
        };
        let side = match side.to_ascii_lowercase().as_str() {
            "near" => Side::Near,
            "far" => Side::Far,
            _ => return None,
        };
        Some(Terminal::End(WireEnd { conductor: self.conductors.iter().position(|known| known == wire)?, side }))
    }

    fn unknown(&self, name: &At<Text>) -> Problem {
        Problem::error(name.place, format!("the bundle has no node {}", quoted(&name.0)), self.others_than(&name.0))
    }

    /// A hint with the nodes that may have been meant instead.
    pub fn others_than(&self, name: &str) -> String {
        let mut all = vec![GROUND.to_owned()];
        all.extend(self.own.iter().map(|own| own.0.clone()).filter(|own| own != name));
        all.extend(self.conductors.iter().flat_map(|wire| [format!("{wire}.near"), format!("{wire}.far")]));
        choices(name, all.iter().map(String::as_str))
    }

    pub fn name_of(&self, terminal: Terminal) -> String {
        match terminal {
            Terminal::Ground => GROUND.into(),
            Terminal::End(WireEnd { conductor, side: Side::Near }) => format!("{}.near", self.conductors[conductor]),
            Terminal::End(WireEnd { conductor, side: Side::Far }) => format!("{}.far", self.conductors[conductor]),
            Terminal::Own(index) => self.own[index].0.clone(),
        }
    }

    /// Such as "`high.near` and `ground`".
    pub fn both(&self, [first, second]: [Terminal; 2]) -> String {
        format!("{} and {}", quoted(&self.name_of(first)), quoted(&self.name_of(second)))
    }
}

/// Finds loops of shorts and nodes that hang on nothing. Each set of joined nodes is a tree, and its root stands for it.
#[derive(Default)]
pub struct Connections {
    parents: BTreeMap<Terminal, Terminal>,
}

impl Connections {
    fn root(&self, mut node: Terminal) -> Terminal {
        while let Some(&parent) = self.parents.get(&node) {
            node = parent;
        }
        node
    }

    pub fn are_joined(&self, [first, second]: [Terminal; 2]) -> bool {
        self.root(first) == self.root(second)
    }

    pub fn join(&mut self, nodes: [Terminal; 2]) {
        let [first, second] = nodes.map(|node| self.root(node));
        if first != second {
            self.parents.insert(first.max(second), first.min(second));
        }
    }
}
