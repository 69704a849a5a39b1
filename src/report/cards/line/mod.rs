//! The card of a line of any kind, with the marks of what drives it.

mod mark_places;
mod routed;
mod straight;

use super::bundle;
use super::card::Card;
use super::environment::in_report;
use super::fact::Sizes;
use super::marks::Mark;
use crate::cable::{Band, BuiltLine, Description};
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::model::NamedEnvironment;
use routed::routed_card;
use straight::straight_card;

pub use mark_places::MarkFinder;
pub use routed::draw_routed;
pub use straight::{StraightPicture, draw_straight};

/// The `environments` and the `band` are those of one output on this line.
pub fn line_card(line: &BuiltLine, environments: &[&NamedEnvironment], frequency: f64, band: Band) -> Option<Card> {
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
        Description::Routed(ref wires) => routed_card(&line.name, wires, description.paths(), sizes),
    };
    card.add_marks(marks);
    Some(card)
}
