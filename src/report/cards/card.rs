//! Collects the facts of one line or environment over the combinations of a sweep.

use super::bundle::BundlePicture;
use super::environment::in_report;
use super::fact::{Fact, Facts};
use super::fact_table::FactTable;
use super::line::StraightPicture;
use super::marks::Mark;
use crate::numerics::vector::Vector;
use crate::scenario::model::EnvironmentKind;

pub struct Card {
    pub name: String,
    /// Such as "Wire over ground".
    pub kind: &'static str,
    pub picture: Picture,
    pub facts: Facts,
    /// Cards of one kind have the same tables in the same order.
    pub tables: Vec<FactTable>,
    /// The sources, clamps and monitors on a line.
    pub marks: Vec<Mark>,
    /// Whether other combinations or frequencies have other routes or another wave than the picture.
    pub has_other_pictures: bool,
}

pub enum Picture {
    Straight(StraightPicture),
    /// Each wire's name and points, which are (up, −left, along).
    Routed(Vec<(String, Vec<Vector>)>),
    Bundle(BundlePicture),
    Environment(EnvironmentKind),
}

impl Picture {
    /// Whether it shows the other's routes or wave too. A straight line is not drawn to scale.
    fn stands_for(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Routed(wires), Self::Routed(others)) => wires == others,
            (Self::Bundle(drawn), Self::Bundle(other)) => drawn.bundle.points == other.bundle.points,
            (Self::Environment(drawn), Self::Environment(other)) => in_report(drawn).sketch_stands_for(other),
            _ => true,
        }
    }
}

impl Card {
    pub fn new(name: &str, kind: &'static str, picture: Picture) -> Self {
        Self {
            name: name.into(),
            kind,
            picture,
            facts: Facts::default(),
            tables: Vec::new(),
            marks: Vec::new(),
            has_other_pictures: false,
        }
    }

    pub fn note(&mut self, label: &str, fact: Fact) {
        self.facts.note(label, fact);
    }

    pub fn add_marks(&mut self, marks: Vec<Mark>) {
        for mark in marks {
            if !self.marks.contains(&mark) {
                self.marks.push(mark);
            }
        }
    }

    /// Adds its facts to the card of the same name and kind, or else itself to the `cards`.
    pub fn merge_into(self, cards: &mut Vec<Self>) {
        let Some(known) = cards.iter_mut().find(|card| card.name == self.name && card.kind == self.kind) else {
            return cards.push(self);
        };
        known.facts.merge(self.facts);
        for (known_table, table) in known.tables.iter_mut().zip(self.tables) {
            known_table.merge(table);
        }
        if known.picture.stands_for(&self.picture) {
            known.add_marks(self.marks);
        } else {
            known.has_other_pictures = true;
        }
        match (&mut known.picture, self.picture) {
            (Picture::Straight(drawn), Picture::Straight(other)) => drawn.merge(other),
            (Picture::Bundle(drawn), Picture::Bundle(other)) => drawn.merge(other),
            _ => {}
        }
    }
}
