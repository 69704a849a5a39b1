//! Merge keys (`<<: *anchor`) and repeated keys.

use std::collections::HashSet;

use crate::data::quoted;
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::node::{Entry, Node, NodeKind};

/// Drops repeated keys and applies merge keys, under which a mapping's own entries win.
pub fn apply_merges(node: &mut Node, problems: &mut Vec<Problem>) {
    match &mut node.kind {
        NodeKind::List(items) => {
            for item in items {
                apply_merges(item, problems);
            }
        }
        NodeKind::Map(entries) => *entries = merged(std::mem::take(entries), problems),
        _ => {}
    }
}

fn merged(written: Vec<Entry>, problems: &mut Vec<Problem>) -> Vec<Entry> {
    let mut seen = HashSet::new();
    let mut entries = Vec::new();
    let mut inherited = Vec::new();
    for mut entry in written {
        apply_merges(&mut entry.value, problems);
        if !seen.insert(entry.key.clone()) {
            let cause = format!("{} is given twice", quoted(&entry.key));
            problems.push(Problem::error(entry.span, cause, "keep one of the two"));
        } else if &*entry.key == "<<" {
            inherited = entries_to_merge(entry, problems);
        } else {
            entries.push(entry);
        }
    }
    for entry in inherited {
        if seen.insert(entry.key.clone()) {
            entries.push(entry);
        }
    }
    entries
}

/// The entries of the mapping, or of the list of mappings, under a merge key.
fn entries_to_merge(merge_key: Entry, problems: &mut Vec<Problem>) -> Vec<Entry> {
    let parents = match merge_key.value.kind {
        NodeKind::List(parents) => parents,
        _ => vec![merge_key.value],
    };
    let mut entries = Vec::new();
    for parent in parents {
        match parent.kind {
            NodeKind::Map(more) => entries.extend(more),
            _ => problems.push(Problem::error(merge_key.span, "only mappings can be merged", "write `<<: *anchor`")),
        }
    }
    entries
}
