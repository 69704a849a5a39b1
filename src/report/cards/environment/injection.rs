//! The environments that drive a line directly: a source at its end, and a bulk current injection (BCI) clamp.

use super::{EnvironmentInReport, Usage, site_sketch};
use crate::cable::Band;
use crate::data::notation::engineering;
use crate::data::quantity::Amount;
use crate::numerics::vector::Vector;
use crate::report::cards::card::Card;
use crate::report::cards::fact::Fact;
use crate::report::cards::line::MarkFinder;
use crate::report::cards::marks::{MarkKind, draw_symbol};
use crate::report::cards::sketching::{THIN, WIRE, draw_ground, draw_load};
use crate::report::chart::span_of;
use crate::report::drawing::palette::{CURVES, DOTTED};
use crate::report::drawing::{Align, Stroke, Svg, TextStyle};
use crate::scenario::At;
use crate::scenario::model::{ClampKeys, ClampMethod, Environment, ModeName, NodePair, SourceKeys, Text, WireChoice};

const FEED: Stroke = Stroke::solid(CURVES[0], 1.6);
const FEEDBACK: Stroke = Stroke { dashes: DOTTED, ..THIN };
const GROUND_Y: f64 = 116.0;

const SOURCE: &str = "A source is an emf of phase 0 in series with a load, which is its own impedance.";
const CLAMP: &str = "\
    A clamp is one emf of phase 0 in every wire that it holds, with no length and no capacitance. Its level is the \
    current that it would drive in a 50 Ω fixture, or in closed loop that at the monitor.";

impl EnvironmentInReport for SourceKeys {
    fn title(&self) -> &'static str {
        "Source"
    }

    fn assumption(&self) -> &'static str {
        SOURCE
    }

    fn level(&self, usage: &Usage) -> (String, Fact) {
        (usage.level_label("emf"), level(usage.environment, usage.band))
    }

    fn note_facts(&self, card: &mut Card, _: &Usage) {
        if let Some(NodePair([first, second])) = &self.wires.between {
            card.note("between", Fact::words(format!("{} (+) and {}", first.0, second.0)));
        }
        if let Some(end) = self.at {
            card.note("at", Fact::words(format!("{} end", end.word())));
        }
        if let Some(wire) = &self.wires.wire {
            card.note("wire", chosen(wire));
        }
        if let Some(wires) = &self.wires.wires {
            card.note("wires", chosen(wires));
        }
        if let Some(mode) = self.wires.mode {
            card.note("mode", Fact::words(mode.word()));
        }
    }

    /// A wire, and an emf in series with its load.
    fn sketch(&self) -> Svg {
        site_sketch(|canvas| {
            if is_between_wires(self) {
                canvas.line(&[(43.0, GROUND_Y), (158.0, GROUND_Y)], WIRE);
            } else {
                draw_ground(canvas, 8.0, 162.0, GROUND_Y);
            }
            canvas.line(&[(44.0, GROUND_Y), (44.0, 18.0), (158.0, 18.0)], WIRE);
            draw_load(canvas, (37.0, 30.0), (51.0, 60.0));
            draw_symbol(canvas, MarkKind::Source, (44.0, 89.0), 14.0, FEED.colour);
            canvas.text("+", (28.0, 71.0), TextStyle::label(Align::Centre));
            canvas.text("load", (64.0, 45.0), TextStyle::label(Align::Left));
            canvas.text("emf", (64.0, 89.0), TextStyle::label(Align::Left));
        })
    }

    fn marks(&self, line: &MarkFinder) -> Vec<(MarkKind, Vector)> {
        line.driven_ends(self).into_iter().map(|end| (MarkKind::Source, end)).collect()
    }
}

impl EnvironmentInReport for ClampKeys {
    fn title(&self) -> &'static str {
        "Injection clamp"
    }

    fn assumption(&self) -> &'static str {
        CLAMP
    }

    fn level(&self, usage: &Usage) -> (String, Fact) {
        (usage.level_label("current"), level(usage.environment, usage.band))
    }

    fn note_facts(&self, card: &mut Card, _: &Usage) {
        card.note("at", position(self.at.0));
        if let Some(wire) = &self.wire {
            card.note("along", Fact::words(&wire.0));
        }
        if let Some(except) = &self.except {
            card.note("except", listed(&except.0));
        }
        let impedance = self.impedance.as_ref().map(|load| Fact::load(&load.termination));
        card.note("impedance", impedance.unwrap_or_else(|| Fact::measure(0.0, "ohm")));
        match method(self) {
            ClampMethod::Substitution => card.note("method", Fact::words("substitution")),
            ClampMethod::ClosedLoop => {
                card.note("method", Fact::words("closed loop"));
                card.note("monitor at", position(self.monitor_position().0));
                card.note("boost", Fact::measure(self.boost_db(), "dB"));
            }
        }
    }

    /// A generator feeds a clamp around the wires. In closed loop a monitor sets its level.
    fn sketch(&self) -> Svg {
        const WIRES_Y: f64 = 76.0;
        const GENERATOR_Y: f64 = 24.0;
        const CLAMP_X: f64 = 104.0;
        const MONITOR_X: f64 = 42.0;
        site_sketch(|canvas| {
            draw_ground(canvas, 8.0, 162.0, GROUND_Y);
            for y in [WIRES_Y - 3.0, WIRES_Y + 3.0] {
                canvas.line(&[(8.0, y), (162.0, y)], WIRE);
            }
            canvas.line(&[(CLAMP_X, GENERATOR_Y), (CLAMP_X, WIRES_Y)], FEED);
            draw_symbol(canvas, MarkKind::Source, (CLAMP_X, GENERATOR_Y), 12.0, FEED.colour);
            draw_symbol(canvas, MarkKind::Clamp, (CLAMP_X, WIRES_Y), 14.0, FEED.colour);
            canvas.arrow((124.0, WIRES_Y - 13.0), (156.0, WIRES_Y - 13.0), FEED);
            canvas.text("clamp", (CLAMP_X, 102.0), TextStyle::label(Align::Centre));
            if method(self) == ClampMethod::ClosedLoop {
                canvas.line(&[(MONITOR_X, WIRES_Y), (MONITOR_X, GENERATOR_Y)], FEEDBACK);
                canvas.arrow((MONITOR_X, GENERATOR_Y), (CLAMP_X - 14.0, GENERATOR_Y), FEEDBACK);
                draw_symbol(canvas, MarkKind::Monitor, (MONITOR_X, WIRES_Y), 12.0, FEED.colour);
                canvas.text("monitor", (MONITOR_X, 102.0), TextStyle::label(Align::Centre));
            }
        })
    }

    fn marks(&self, line: &MarkFinder) -> Vec<(MarkKind, Vector)> {
        let mut marks = Vec::from_iter(line.on_route(self, self.at).map(|place| (MarkKind::Clamp, place)));
        if method(self) == ClampMethod::ClosedLoop {
            marks.extend(line.on_route(self, self.monitor_position()).map(|place| (MarkKind::Monitor, place)));
        }
        marks
    }
}

fn method(keys: &ClampKeys) -> ClampMethod {
    keys.method.unwrap_or(ClampMethod::Substitution)
}

/// Whether a source drives one wire or node against another, and not against the ground.
fn is_between_wires(keys: &SourceKeys) -> bool {
    match &keys.wires.between {
        Some(NodePair(nodes)) => !nodes.iter().any(|node| node.0.eq_ignore_ascii_case("ground")),
        None => keys.wires.mode == Some(ModeName::Differential),
    }
}

/// The emf or the current. Of a table it is the span within the band.
fn level(environment: &Environment, band: Band) -> Fact {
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
