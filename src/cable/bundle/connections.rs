//! Which nodes are joined, for finding loops of shorts and nodes that hang on nothing.

use std::collections::BTreeMap;

use crate::physics::bundle::Terminal;

/// Each set of joined nodes is a tree, and its root stands for it.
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
