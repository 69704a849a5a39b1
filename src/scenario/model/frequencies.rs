//! A scenario's `frequency`: a sweep like any other, or a list of ranges that each have their own step.

use super::amount::Frequency;
use super::sweep::{MOST_POINTS, RangeKeys, SweepOf};
use crate::data::notation::count;
use crate::data::unit::Dimension;
use crate::scenario::Range;
use crate::scenario::syntax::{Node, NodeKind, Read, Reader, Sweep, check_list, schema};

/// Ranges that together span a larger ratio of frequencies suit a logarithmic axis.
const WIDEST_LINEAR_RATIO: f64 = 30.0;

#[derive(Clone)]
pub struct Frequencies(pub Sweep);

/// Stands in the schema for an item of the list.
struct FrequencyOrRange;

schema!(FrequencyOrRange => Frequency | RangeKeys);
schema!(Frequencies => Frequency | Vec<FrequencyOrRange> | RangeKeys);

impl Read for Frequencies {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let read_sweep = |node, reader: &mut Reader| Some(SweepOf::<Frequency>::read(node, reader)?.sweep);
        let items = match &node.kind {
            NodeKind::List(items) if items.iter().any(Node::is_mapping) => items,
            _ => return read_sweep(node, reader).map(Self),
        };
        check_list(node.span, items, reader)?;
        let parts: Vec<Option<Sweep>> = items.iter().map(|item| read_sweep(item, reader)).collect();
        let parts: Vec<Sweep> = parts.into_iter().collect::<Option<_>>()?;
        if parts.iter().map(Sweep::len).sum::<usize>() > MOST_POINTS as usize {
            let cause = format!("together these ranges have more than the limit of {} points", count(MOST_POINTS));
            return reader.refuse(node.span, cause, "take larger steps");
        }
        Some(Self(Sweep::Range(joined(&parts), node.span)))
    }
}

/// All frequencies in rising order. Where two ranges meet, their common end counts once.
fn joined(parts: &[Sweep]) -> Range {
    let mut values = Vec::new();
    for part in parts {
        values.extend((0..part.len()).filter_map(|index| part.node(index).quantity()).map(|amount| amount.value));
    }
    values.sort_by(f64::total_cmp);
    values.dedup_by(|next, last| *next - *last <= 1e-12 * *last);
    let has_log_part = parts.iter().any(|part| matches!(part, Sweep::Range(range, _) if range.logarithmic));
    let is_wide = values[values.len() - 1] > WIDEST_LINEAR_RATIO * values[0];
    Range::listed(values, Dimension::Frequency, has_log_part || is_wide)
}
