//! The cards of a report's set-up: for each line and environment a drawing, and its facts beside it. Also the
//! assumptions that go with them.

mod assumptions;
mod bundle;
mod card;
mod environment;
mod fact;
mod fact_table;
mod line;
mod marks;
mod sketching;

use serde::Serialize;

use super::drawing::Svg;
use crate::data::notation::hertz;
use crate::evaluate::{Content, Results};
use bundle::{BundleDrawings, BundlePicture};
use card::{Card, Picture};
use environment::{Usage, in_report};
use fact_table::{FactTable, WordedTable};
use line::{draw_routed, draw_straight, line_card};
use marks::with_key;
use sketching::CardDrawing;

pub use assumptions::assumptions;

const GEOMETRIES_OF_STUDY: &str =
    "This bundle has several geometries. The drawings show the nominal one, at the first value of any sweep.";
const ROUTES_OF_STUDY: &str =
    "These wires have several routes. The drawing shows the nominal one, at the first value of any sweep.";
const ROUTES_OF_SWEEP: &str = "The sweep gives these wires several routes. The drawing shows only the first.";
const ONE_OF_SEVERAL_WAVES: &str = "The sketch shows one of several waves.";

/// A card as the page's template takes it.
#[derive(Serialize)]
pub struct DrawnCard {
    name: String,
    kind: &'static str,
    /// The card's class in the style sheet.
    shape: &'static str,
    svg: String,
    phone_svg: Option<String>,
    /// The labels and values that the drawing does not show.
    facts: Vec<(String, String)>,
    /// What a reader must know of the drawings.
    caveat: Option<String>,
    #[serde(flatten)]
    of_bundle: BundleDrawings,
    tables: Vec<WordedTable>,
}

impl DrawnCard {
    pub fn has_cross_sections(&self) -> bool {
        !self.of_bundle.cross_sections.is_empty()
    }
}

/// Lines come first. A fact that a sweep varies is given as a list or a span.
pub fn cards(results: &Results) -> Vec<DrawnCard> {
    let mut lines = Vec::new();
    let mut environments = Vec::new();
    for output in &results.outputs {
        let Content::Output { setups, band: Some(band) } = &output.content else { continue };
        for setup in setups {
            let used = setup.keys.environments();
            for frequency in [band.lowest, band.highest] {
                if let Some(card) = setup.line.as_ref().and_then(|line| line_card(line, &used, frequency, *band)) {
                    card.merge_into(&mut lines);
                }
                for environment in &used {
                    let usage = Usage { environment, output: &setup.keys, frequency, band: *band };
                    usage.card().merge_into(&mut environments);
                }
            }
        }
    }
    let is_study = results.scenario.trials().is_some_and(|trials| trials.numbers.start() < trials.numbers.end());
    lines.into_iter().chain(environments).map(|card| draw(card, is_study)).collect()
}

/// A study is a run of several trials.
fn draw(card: Card, is_study: bool) -> DrawnCard {
    let mut facts = card.facts.summary();
    let mut caveat = None;
    let mut of_bundle = BundleDrawings::default();
    let (shape, drawing) = match &card.picture {
        Picture::Straight(picture) => ("straight", draw_straight(picture, &mut facts, &card.marks).into()),
        Picture::Routed(wires) => {
            if card.has_other_pictures {
                caveat = Some(if is_study { ROUTES_OF_STUDY } else { ROUTES_OF_SWEEP }.into());
            }
            ("routed", CardDrawing::for_each_room(|room| draw_routed(wires, &card.marks, room)))
        }
        Picture::Bundle(picture) => {
            caveat = picture.is_one_of_several.then(|| bundle_caveat(picture, is_study));
            let route;
            (route, of_bundle) = bundle::draw(picture, &card.marks);
            ("bundle", route)
        }
        Picture::Environment(kind) => {
            caveat = card.has_other_pictures.then(|| ONE_OF_SEVERAL_WAVES.into());
            (in_report(kind).card_class(), in_report(kind).sketch().into())
        }
    };
    let markup = |svg: Svg| with_key(svg, &card.marks).inline(card.kind);
    let (svg, phone_svg) = (markup(drawing.on_desk), drawing.on_phone.map(markup));
    let tables = card.tables.iter().filter_map(FactTable::worded).collect();
    DrawnCard { name: card.name, kind: card.kind, shape, svg, phone_svg, facts, caveat, of_bundle, tables }
}

fn bundle_caveat(picture: &BundlePicture, is_study: bool) -> String {
    if is_study {
        return GEOMETRIES_OF_STUDY.into();
    }
    let frequency = picture.frequency.map_or_else(String::new, |frequency| format!(", at {}", hertz(frequency)));
    format!("The sweep gives this bundle several geometries. The drawings show only the first{frequency}.")
}
