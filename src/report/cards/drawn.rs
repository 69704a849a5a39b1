//! Collects the cards of a run, and draws them.

use super::bundle::{self, DrawnCrossSection};
use super::card::{Card, Picture};
use super::fact_table::{FactTable, WordedTable};
use super::{environment_drawing, environment_facts, line_drawing, line_facts};
use crate::evaluate::Results;
use crate::report::chart::canvas::Svg;

/// A card as the page's template takes it.
pub struct DrawnCard {
    pub name: String,
    pub kind: &'static str,
    /// The card's class in the style sheet.
    pub shape: &'static str,
    pub drawing: Svg,
    /// The labels and values that the drawing does not show.
    pub facts: Vec<(String, String)>,
    /// What a reader must know of the drawings.
    pub caveat: Option<String>,
    pub cross_sections: Vec<DrawnCrossSection>,
    pub tables: Vec<WordedTable>,
}

/// Lines come first. A fact that a sweep varies is given as a list or a span.
pub fn cards(results: &Results) -> Vec<DrawnCard> {
    let mut lines = Vec::new();
    let mut environments = Vec::new();
    for (setup, frequency) in results.setups_at_band_ends() {
        if let Some(card) = setup.line.as_ref().and_then(|line| line_facts::card(line, frequency)) {
            card.merge_into(&mut lines);
        }
        for environment in setup.keys.environments() {
            environment_facts::card(environment, frequency).merge_into(&mut environments);
        }
    }
    lines.into_iter().chain(environments).map(draw).collect()
}

fn draw(card: Card) -> DrawnCard {
    let mut facts = card.facts.summary();
    let mut caveat = None;
    let mut cross_sections = Vec::new();
    let (shape, drawing) = match &card.picture {
        Picture::Straight { over_ground } => ("straight", line_drawing::straight(*over_ground, &mut facts)),
        Picture::Routed(wires) => ("routed", line_drawing::routed(wires)),
        Picture::Bundle(picture) => {
            let drawings = bundle::draw(picture);
            caveat = drawings.caveat;
            cross_sections = drawings.cross_sections;
            ("bundle", drawings.route)
        }
        Picture::Wave { direction, field } => ("site", environment_drawing::wave(*direction, *field)),
        Picture::WorstCase => ("site", environment_drawing::worst_case()),
        Picture::Turntable { directions } => ("site", environment_drawing::turntable(*directions)),
        Picture::Chamber => ("site", environment_drawing::chamber()),
    };
    let tables = card.tables.iter().filter_map(FactTable::worded).collect();
    DrawnCard { name: card.name, kind: card.kind, shape, drawing, facts, caveat, cross_sections, tables }
}
