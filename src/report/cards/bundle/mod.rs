//! The card of a bundle: its route from above, its cross-sections, and tables of its wires, shields,
//! pairs and circuit.

mod cross_section;
mod facts;
mod labels;
mod lay;
mod route;
mod shields;

use std::cmp::Reverse;

use serde::Serialize;

use super::marks::Mark;
use super::sketching::CardDrawing;
use crate::cable::{BundleGeometry, CrossSection};
use crate::data::notation::counted;
use crate::data::text::printable;
use crate::report::drawing::Svg;
use cross_section::KeyEntry;
use lay::{DrawnLayCharts, draw_lay};
use shields::transfer_chart;

pub use facts::{BundlePicture, card};

/// The caption of a cross-section names no more of its runs.
const MOST_NAMED_RUNS: usize = 3;
/// A longer run is named by its ends.
const MOST_POINTS_OF_A_RUN: usize = 4;

/// What only the card of a bundle shows, as the page's template takes it.
#[derive(Default, Serialize)]
pub struct BundleDrawings {
    pub cross_sections: Vec<DrawnCrossSection>,
    /// The shields' |Zt| over frequency.
    transfer_chart: Option<String>,
    phone_transfer_chart: Option<String>,
    lay: Option<DrawnLayCharts>,
}

#[derive(Serialize)]
pub struct DrawnCrossSection {
    letter: String,
    /// Such as "12 wires, 1 shield".
    wires: String,
    /// Such as "ecu → fork → lamp".
    stretches: String,
    svg: String,
    /// In pixels.
    width: u32,
    has_twist: bool,
    has_shield: bool,
    /// Empty if the drawing has room for the names.
    key: Vec<KeyEntry>,
    /// The characters of the longest name in the key.
    longest_name: Option<usize>,
}

/// A cross-section and all the stretches that have it.
struct SharedCrossSection<'a> {
    cross_section: &'a CrossSection,
    stretches: Vec<usize>,
}

/// The route, which is the main drawing of the card, and all others.
pub fn draw(picture: &BundlePicture, marks: &[Mark]) -> (CardDrawing, BundleDrawings) {
    let bundle = &picture.bundle;
    let mut letters = vec![String::new(); bundle.stretches.len()];
    let mut cross_sections = Vec::new();
    for (index, shared) in distinct_cross_sections(bundle).into_iter().enumerate() {
        let letter = letter(index);
        let mut wires = counted(shared.cross_section.wire_count(), "wire");
        let shields = shared.cross_section.shield_count();
        if shields > 0 {
            wires += &format!(", {}", counted(shields, "shield"));
        }
        for &stretch in &shared.stretches {
            letters[stretch].clone_from(&letter);
        }
        let drawn = cross_section::draw(bundle, shared.cross_section);
        let stretches = if bundle.is_laid() {
            starts_in_words(bundle, &shared.stretches)
        } else {
            runs_in_words(bundle, &shared.stretches)
        };
        let has_twist = !shared.cross_section.swept_circles.is_empty();
        cross_sections.push(DrawnCrossSection {
            svg: drawn.svg.inline(&format!("Cross-section {letter}")),
            width: drawn.svg.width.round() as u32,
            letter,
            wires,
            stretches,
            has_twist,
            has_shield: shields > 0,
            longest_name: drawn.key.iter().map(|(_, name)| name.chars().count()).max(),
            key: drawn.key,
        });
    }
    let mut drawings = BundleDrawings { cross_sections, lay: draw_lay(bundle), ..BundleDrawings::default() };
    if let Some(chart) = transfer_chart(picture) {
        let markup = |svg: Svg| svg.inline("Transfer impedance");
        drawings.transfer_chart = Some(markup(chart.on_desk));
        drawings.phone_transfer_chart = chart.on_phone.map(markup);
    }
    (CardDrawing::for_each_room(|room| route::draw(bundle, &letters, marks, room)), drawings)
}

/// The fullest come first, since the page folds the later ones away.
fn distinct_cross_sections(bundle: &BundleGeometry) -> Vec<SharedCrossSection<'_>> {
    let mut distinct: Vec<SharedCrossSection> = Vec::new();
    for (index, stretch) in bundle.stretches.iter().enumerate() {
        // Of a lay's many pieces only the first of each designed stretch is drawn.
        if bundle.is_inserted(stretch.points[0]) {
            continue;
        }
        let cross_section = &stretch.cross_section;
        match distinct.iter_mut().find(|known| known.cross_section == cross_section) {
            Some(known) => known.stretches.push(index),
            None => distinct.push(SharedCrossSection { cross_section, stretches: vec![index] }),
        }
    }
    distinct.sort_by_key(|shared| Reverse(shared.cross_section.strands.len()));
    distinct
}

/// A to Z, and then AA, AB and so on.
fn letter(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.into() } else { format!("{}{last}", letter(index / 26 - 1)) }
}

fn starts_in_words(bundle: &BundleGeometry, stretches: &[usize]) -> String {
    let start_of = |&stretch: &usize| bundle.points[bundle.stretches[stretch].points[0]].name.as_str();
    let names: Vec<&str> = stretches.iter().map(start_of).collect();
    printable(&format!("as it leaves {} →", names.join(", ")))
}

/// Stretches that follow each other are told as one run.
fn runs_in_words(bundle: &BundleGeometry, stretches: &[usize]) -> String {
    let mut runs: Vec<Vec<&str>> = Vec::new();
    for &stretch in stretches {
        let [from, to] = bundle.stretches[stretch].points.map(|point| bundle.points[point].name.as_str());
        match runs.last_mut() {
            Some(run) if run.last() == Some(&from) => run.push(to),
            _ => runs.push(vec![from, to]),
        }
    }
    let mut named = Vec::new();
    for run in runs.iter().take(MOST_NAMED_RUNS) {
        if run.len() <= MOST_POINTS_OF_A_RUN {
            named.push(run.join(" → "));
        } else {
            named.push(format!("{} → {} → … → {}", run[0], run[1], run[run.len() - 1]));
        }
    }
    if runs.len() > named.len() {
        named.push(format!("and {} more", runs.len() - named.len()));
    }
    printable(&named.join("; "))
}
