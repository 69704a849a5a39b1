//! The card of a line of any kind, with the marks of what drives it.

mod mark_places;
mod routed;
mod straight;

use super::bundle;
use super::card::Card;
use super::environment::in_report;
use super::fact::Sizes;
use super::marks::Mark;
use crate::cable::{Band, BuiltLine, Form};
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::model::NamedEnvironment;
use routed::routed_card;
use straight::straight_card;

pub use mark_places::MarkFinder;
pub use routed::draw_routed;
pub use straight::{StraightPicture, draw_straight};

/// The `environments` and the `band` are those of one output on this line.
pub fn line_card(line: &BuiltLine, environments: &[&NamedEnvironment], frequency: f64, band: Band) -> Option<Card> {
    let cable = line.at(frequency).ok()?;
    let sizes = if line.has_sizes_in_wavelengths() {
        Sizes::InWavelengths(SPEED_OF_LIGHT / frequency)
    } else {
        Sizes::InMetres
    };
    let finder = MarkFinder { cable: &cable, frequency };
    let mut marks = Vec::new();
    for environment in environments {
        for (kind, position) in in_report(&environment.kind).marks(&finder) {
            marks.push(Mark { kind, environment: environment.name.clone(), position });
        }
    }
    let mut card = match &cable.geometry.form {
        Form::Straight { line: straight, model } => {
            straight_card(line, straight, *model, &cable.netlist, frequency, sizes)
        }
        Form::Bundle(geometry) => bundle::card(&line.name, geometry, &cable.netlist, sizes, band),
        Form::Routed => routed_card(&line.name, &cable, sizes),
    };
    card.add_marks(marks);
    Some(card)
}
