//! The table that ranks an output's wires.

use serde_json::{Value, json};

use crate::data::notation::readable;
use crate::evaluate::{OutputResult, RankedWire, WireRanking};
use crate::report::words::margin_in_words;

/// A longer ranking shows its first wires, and folds the others away.
const MOST_UNFOLDED_WIRES: usize = 16;
const WIRES_BEFORE_FOLD: usize = 10;

/// `None` if the output has no ranking.
pub fn ranking_context(output: &OutputResult) -> Option<Value> {
    let ranking = output.wire_ranking()?;
    let wires = &ranking.wires;
    let mut rows = Vec::new();
    for (index, wire) in wires.iter().enumerate() {
        rows.push(wire_context(index + 1, wire, ranking));
    }
    let shown = if wires.len() <= MOST_UNFOLDED_WIRES { wires.len() } else { WIRES_BEFORE_FOLD };
    let has_margin_beside_peak = |wire: &RankedWire| wire.margin.as_ref().is_some_and(|it| it.at != wire.peak.at);
    Some(json!({
        "column": ranking.label,
        "is_lowest": ranking.is_lowest,
        "has_places": wires.iter().any(|wire| !wire.peak.at.is_empty()),
        "has_margins": wires.iter().any(|wire| wire.margin.is_some()),
        "has_margin_places": wires.iter().any(has_margin_beside_peak),
        "shown": rows[..shown],
        "folded": rows[shown..],
        "folded_beyond_limit": wires[shown..].iter().filter(|wire| wire.is_beyond_limit()).count(),
    }))
}

fn wire_context(rank: usize, wire: &RankedWire, ranking: &WireRanking) -> Value {
    json!({
        "rank": rank,
        "name": wire.name,
        "peak": readable(wire.peak.value, &ranking.unit),
        "at": wire.peak.at,
        "margin": wire.margin.as_ref().map(|margin| margin_in_words(margin.value)),
        "margin_at": wire.margin.as_ref().map(|margin| &margin.at),
        "exceeded": wire.is_beyond_limit(),
    })
}
