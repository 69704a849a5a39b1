//! What the card of a source or a clamp says.

use super::card::Card;
use super::fact::Fact;
use crate::cable::Band;
use crate::data::notation::engineering;
use crate::data::quantity::Amount;
use crate::report::chart::span_of;
use crate::scenario::At;
use crate::scenario::model::{ClampKeys, ClampMethod, Environment, ModeName, NodePair, SourceKeys, Text, WireChoice};

pub fn method(keys: &ClampKeys) -> ClampMethod {
    keys.method.unwrap_or(ClampMethod::Substitution)
}

/// Whether a source drives one wire or node against another, and not against the ground.
pub fn is_between_wires(keys: &SourceKeys) -> bool {
    match &keys.wires.between {
        Some(NodePair(nodes)) => !nodes.iter().any(|node| node.0.eq_ignore_ascii_case("ground")),
        None => keys.wires.mode == Some(ModeName::Differential),
    }
}

/// The emf or the current. Of a table it is the span within the band.
pub fn level(environment: &Environment, band: Band) -> Fact {
    let unit = environment.level_dimension().symbol();
    if let Some(level) = environment.stated_level() {
        return Fact::measure(level, unit);
    }
    let mut frequencies = vec![band.lowest, band.highest];
    for corner in environment.corner_frequencies() {
        // At a step, the table has another value just below the corner.
        let beside = [corner * (1.0 - 1e-9), corner];
        frequencies.extend(beside.into_iter().filter(|frequency| (band.lowest..=band.highest).contains(frequency)));
    }
    let span = span_of(frequencies.into_iter().filter_map(|frequency| environment.level(frequency).ok()));
    let [lowest, highest] = [span.low, span.high].map(|level| engineering(level, unit, 4));
    if lowest == highest {
        Fact::words(format!("{lowest} (table)"))
    } else {
        Fact::words(format!("{lowest} to {highest} (table)"))
    }
}

pub fn note_source(card: &mut Card, keys: &SourceKeys) {
    if let Some(NodePair([first, second])) = &keys.wires.between {
        card.note("between", Fact::words(format!("{} (+) and {}", first.0, second.0)));
    }
    if let Some(end) = keys.at {
        card.note("at", Fact::words(format!("{} end", end.word())));
    }
    if let Some(wire) = &keys.wires.wire {
        card.note("wire", chosen(wire));
    }
    if let Some(wires) = &keys.wires.wires {
        card.note("wires", chosen(wires));
    }
    if let Some(mode) = keys.wires.mode {
        card.note("mode", Fact::words(mode.word()));
    }
}

pub fn note_clamp(card: &mut Card, keys: &ClampKeys) {
    card.note("at", position(keys.at.0));
    if let Some(wire) = &keys.wire {
        card.note("along", Fact::words(&wire.0));
    }
    if let Some(except) = &keys.except {
        card.note("except", listed(&except.0));
    }
    let impedance = keys.impedance.as_ref().map(|load| Fact::load(&load.termination));
    card.note("impedance", impedance.unwrap_or_else(|| Fact::measure(0.0, "ohm")));
    match method(keys) {
        ClampMethod::Substitution => card.note("method", Fact::words("substitution")),
        ClampMethod::ClosedLoop => {
            card.note("method", Fact::words("closed loop"));
            card.note("monitor at", position(keys.monitor_position().0));
            card.note("boost", Fact::measure(keys.boost_db(), "dB"));
        }
    }
}

fn position(amount: Amount) -> Fact {
    Fact::measure(amount.value, amount.dimension.symbol())
}

fn chosen(choice: &WireChoice) -> Fact {
    match choice {
        WireChoice::One(name) => Fact::words(&name.0),
        WireChoice::List(names) => listed(names),
    }
}

/// Commas part the values of a sweep, so they cannot part these names.
fn listed(names: &[At<Text>]) -> Fact {
    let names: Vec<&str> = names.iter().map(|name| name.0.as_str()).collect();
    Fact::words(names.join(" and "))
}
