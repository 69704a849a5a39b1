//! Reads what is swept: a value, a list or a range.

use std::marker::PhantomData;

use super::range_keys::RangeKeys;
use crate::scenario::syntax::{Node, NodeKind, Read, Reader, Sweep, check_list, schema};

/// A mapping with any of these keys is a range. Any other mapping is a single value.
pub const SIGNS_OF_RANGE: [&str; 4] = ["from", "to", "points", "step"];

impl Read for Sweep {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match &node.kind {
            NodeKind::Empty => {
                let hint = "write it like `[1 m, 2 m]` or `{from: 1 m, to: 2 m, points: 5}`";
                reader.mismatch(node, "a value, a list or a range", hint)
            }
            NodeKind::List(items) => {
                check_list(node.span, items, reader)?;
                Some(Self::List(items.clone()))
            }
            NodeKind::Map(_) if is_range(node) => {
                let range = RangeKeys::read(node, reader)?.to_range(reader)?;
                Some(Self::Range(range, node.span))
            }
            _ => Some(Self::Single(node.clone())),
        }
    }
}

/// Letter case is ignored, so that `From` is reported as a misspelt key of a range.
fn is_range(mapping: &Node) -> bool {
    mapping.entries().iter().any(|entry| SIGNS_OF_RANGE.contains(&entry.key.to_lowercase().as_str()))
}

/// A sweep whose values have all been read as `T`.
#[derive(Clone)]
pub struct SweepOf<T> {
    pub sweep: Sweep,
    values: PhantomData<T>,
}

impl<T: Read> Read for SweepOf<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let sweep = read_checked(node, reader, |value, reader| T::read(value, reader).is_some())?;
        Some(Self { sweep, values: PhantomData })
    }
}

schema!([T: schemars::JsonSchema] SweepOf<T> => T | Vec<T> | RangeKeys);

/// Reads a sweep and reports each value that is not valid. In a list, each `$name` is replaced by its value.
fn read_checked(node: &Node, reader: &mut Reader, is_valid: fn(&Node, &mut Reader) -> bool) -> Option<Sweep> {
    let mut sweep = Sweep::read(node, reader)?;
    let indices = sweep.telling_indices();
    let mut valid_values = Vec::with_capacity(indices.len());
    for &index in &indices {
        let value = reader.with(&sweep.node(index), |value, reader| is_valid(value, reader).then(|| value.clone()));
        valid_values.extend(value);
    }
    if valid_values.len() < indices.len() {
        return None;
    }
    if let Sweep::List(items) = &mut sweep {
        *items = valid_values;
    }
    Some(sweep)
}
