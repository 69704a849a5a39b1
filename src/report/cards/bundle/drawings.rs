//! All drawings of a bundle, with the letters that lead from its stretches to their cross-sections.

use std::cmp::Reverse;

use super::cross_section::{self, KeyEntry};
use super::{route, transfer_chart};
use crate::cable::{BundleDescription, CrossSectionDescription};
use crate::data::notation::{counted, hertz};
use crate::data::text::printable;
use crate::report::cards::card::BundlePicture;
use crate::report::cards::marks::Mark;
use crate::report::cards::room::CardDrawing;
use crate::report::chart::canvas::Svg;

/// The caption of a cross-section names no more of its runs.
const MOST_NAMED_RUNS: usize = 3;
/// A longer run is named by its ends.
const MOST_POINTS_OF_A_RUN: usize = 4;

pub struct BundleDrawings {
    pub route: CardDrawing,
    pub cross_sections: Vec<DrawnCrossSection>,
    pub caveat: Option<String>,
    pub transfer_chart: Option<CardDrawing>,
}

pub struct DrawnCrossSection {
    pub letter: String,
    /// Such as "12 wires, 1 shield".
    pub wires: String,
    /// Such as "ecu → fork → lamp".
    pub stretches: String,
    pub drawing: Svg,
    pub has_twist: bool,
    pub has_shield: bool,
    /// Empty if the drawing has room for the names.
    pub key: Vec<KeyEntry>,
}

/// A cross-section and all the stretches that have it.
struct SharedCrossSection<'a> {
    cross_section: &'a CrossSectionDescription,
    stretches: Vec<usize>,
}

pub fn draw(picture: &BundlePicture, marks: &[Mark]) -> BundleDrawings {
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
            letter,
            wires,
            stretches,
            has_twist,
            has_shield: shields > 0,
            drawing: drawn.svg,
            key: drawn.key,
        });
    }
    BundleDrawings {
        route: CardDrawing::for_each_room(|room| route::draw(bundle, &letters, marks, room)),
        cross_sections,
        caveat: caveat(picture),
        transfer_chart: transfer_chart::draw(picture),
    }
}

/// The fullest come first, since the page folds the later ones away.
fn distinct_cross_sections(bundle: &BundleDescription) -> Vec<SharedCrossSection<'_>> {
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

fn starts_in_words(bundle: &BundleDescription, stretches: &[usize]) -> String {
    let start_of = |&stretch: &usize| bundle.points[bundle.stretches[stretch].points[0]].name.as_str();
    let names: Vec<&str> = stretches.iter().map(start_of).collect();
    printable(&format!("as it leaves {} →", names.join(", ")))
}

/// Stretches that follow each other are told as one run.
fn runs_in_words(bundle: &BundleDescription, stretches: &[usize]) -> String {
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

fn caveat(picture: &BundlePicture) -> Option<String> {
    if !picture.is_one_of_several {
        return None;
    }
    let frequency = picture.frequency.map_or_else(String::new, |frequency| format!(", at {}", hertz(frequency)));
    Some(format!("The sweep gives this bundle several geometries. The drawings show only the first{frequency}."))
}
