//! What a line's card says.

use super::bundle;
use super::card::{Card, Picture};
use super::environment::in_report;
use super::fact::Fact;
use super::line_drawing::{ENDS, LoadNames, StraightPicture};
use super::mark_places::MarkFinder;
use super::marks::Mark;
use super::sizes::Sizes;
use crate::cable::{Band, BuiltLine, Description, RoutedDescription, StraightDescription};
use crate::data::notation::metres;
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::model::{ModelName, NamedEnvironment};

/// The `environments` and the `band` are those of one output on this line.
pub fn card(line: &BuiltLine, environments: &[&NamedEnvironment], frequency: f64, band: Band) -> Option<Card> {
    let description = line.at(frequency).ok()?.describe(frequency);
    let sizes = if line.has_sizes_in_wavelengths() {
        Sizes::InWavelengths(SPEED_OF_LIGHT / frequency)
    } else {
        Sizes::InMetres
    };
    let finder = MarkFinder { line, description: &description, frequency };
    let mut marks = Vec::new();
    for environment in environments {
        for (kind, position) in in_report(&environment.kind).marks(&finder) {
            marks.push(Mark { kind, environment: environment.name.clone(), position });
        }
    }
    let mut card = match description {
        Description::Straight(straight) => straight_card(line, &straight, sizes),
        Description::Bundle(description) => bundle::card(&line.name, description, sizes, band),
        Description::Routed(ref wires) => {
            let named_paths = wires.iter().map(|wire| wire.name.clone()).zip(description.paths()).collect();
            let mut card = Card::new(&line.name, "Routed wires", Picture::Routed(named_paths));
            for wire in wires {
                note_routed_wire(&mut card, wire, sizes);
            }
            card
        }
    };
    card.add_marks(marks);
    Some(card)
}

fn straight_card(built: &BuiltLine, straight: &StraightDescription, sizes: Sizes) -> Card {
    let line = &straight.line;
    let kind = if line.over_ground { "Wire over ground" } else { "Two-wire line" };
    let loads = straight.ends.each_ref().map(Fact::load);
    let load_names = [0, 1].map(|end| LoadNames::new(built.load_names()[end], &loads[end]));
    let picture = Picture::Straight(StraightPicture { over_ground: line.over_ground, load_names });
    let mut card = Card::new(&built.name, kind, picture);
    card.note("length", sizes.length(line.length));
    if line.over_ground {
        card.note("height", Fact::length(line.height));
    } else {
        card.note("spacing", Fact::ordered(line.height, metres(2.0 * line.height)));
    }
    for (end, load) in ENDS.into_iter().zip(loads) {
        card.note(end, load);
    }
    card.note("radius", Fact::length(line.radius));
    card.note("Zc", Fact::measure(straight.impedance, "ohm"));
    let label = if straight.model == ModelName::FullWave { "first resonance, with risers" } else { "first resonance" };
    let resonance = straight.first_resonance.map(|frequency| sizes.resonance(frequency, line.length));
    card.note(label, resonance.unwrap_or_else(|| Fact::words("none")));
    card.note("model", Fact::words(straight.model.word().replace('_', " ")));
    if let Some(conductivity) = line.conductivity {
        card.note("conductivity", Fact::measure(conductivity, "S/m"));
    }
    if line.velocity_factor != 1.0 || line.loss_tangent != 0.0 {
        card.note("velocity factor", Fact::measure(line.velocity_factor, ""));
        card.note("loss tangent", Fact::measure(line.loss_tangent, ""));
    }
    card
}

fn note_routed_wire(card: &mut Card, wire: &RoutedDescription, sizes: Sizes) {
    let name = &wire.name;
    card.note(&format!("{name}: length"), sizes.length(wire.length));
    card.note(&format!("{name}: radius"), Fact::length(wire.radius));
    card.note(&format!("{name}: near"), Fact::load(&wire.ends[0]));
    card.note(&format!("{name}: far"), Fact::load(&wire.ends[1]));
    card.note(&format!("{name}: half wave"), sizes.resonance(SPEED_OF_LIGHT / (2.0 * wire.length), wire.length));
}
