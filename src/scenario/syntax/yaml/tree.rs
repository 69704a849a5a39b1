//! The second pass over a text, which builds its tree with each scalar's spelling and place. Merge keys (`<<: *anchor`)
//! are then applied to that tree.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::prepared::Prepared;
use super::shape::TreeShape;
use crate::data::quoted;
use crate::scenario::diagnostic::{Problem, Span};
use crate::scenario::syntax::node::{Entry, Node, NodeKind};

const SAME_TEXT: &str = "both passes read one text";

#[derive(Clone, Copy)]
pub struct TreePass<'a> {
    pub prepared: &'a Prepared,
    pub shape: &'a TreeShape,
    /// The place for a value that has none of its own.
    pub fallback_span: Span,
}

impl<'de> DeserializeSeed<'de> for TreePass<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        match self.shape {
            TreeShape::Scalar => deserializer.deserialize_str(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for TreePass<'_> {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a word as the key")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        let span =
            self.prepared.original_place(text).map_or(self.fallback_span, |range| self.fallback_span.moved(range));
        Ok(Node { span, kind: NodeKind::Scalar(text.into(), Default::default()) })
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        Ok(Node { span: self.fallback_span, kind: NodeKind::Empty })
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let TreeShape::List(shapes) = self.shape else { unreachable!("{SAME_TEXT}") };
        let mut items = Vec::new();
        for shape in shapes {
            let mut item: Node = list.next_element_seed(Self { shape, ..self })?.expect(SAME_TEXT);
            item.span = span_of_first_word(&item);
            items.push(item);
        }
        Ok(Node { span: self.fallback_span, kind: NodeKind::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let TreeShape::Map(shapes) = self.shape else { unreachable!("{SAME_TEXT}") };
        let mut entries = Vec::new();
        for shape in shapes {
            let key = map.next_key_seed(Self { shape: &TreeShape::Scalar, ..self })?.expect(SAME_TEXT);
            let value = map.next_value_seed(Self { shape, fallback_span: key.span, ..self })?;
            entries.push(Entry { key: key.on_one_line().into(), span: key.span, value });
        }
        Ok(Node { span: self.fallback_span, kind: NodeKind::Map(entries) })
    }
}

/// No key names an item of a list, so it stands where its first word does.
fn span_of_first_word(item: &Node) -> Span {
    match &item.kind {
        NodeKind::List(items) => items.first().map_or(item.span, |first| first.span),
        NodeKind::Map(entries) => entries.first().map_or(item.span, |first| first.span),
        _ => item.span,
    }
}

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
