//! Collects the facts of one line or environment over the combinations of a sweep.

use super::environment::in_report;
use super::fact::{Fact, Facts};
use super::fact_table::FactTable;
use super::line_drawing::StraightPicture;
use super::marks::Mark;
use crate::cable::{Band, BundleDescription};
use crate::numerics::vector::Vector;
use crate::physics::bundle::ShieldWall;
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

pub struct BundlePicture {
    pub bundle: Box<BundleDescription>,
    /// The frequency at which it is drawn, if some size is given in wavelengths.
    pub frequency: Option<f64>,
    /// Whether other combinations or frequencies would be drawn differently.
    pub is_one_of_several: bool,
    /// Those of all combinations.
    pub walls: Vec<NamedWall>,
    /// That of all outputs on this bundle.
    pub band: Band,
}

pub struct NamedWall {
    pub shield: String,
    pub wall: ShieldWall,
}

impl NamedWall {
    /// Tables cannot be compared, and count as different.
    fn is_same_as(&self, other: &Self) -> bool {
        self.shield == other.shield && self.sizes().is_some() && self.sizes() == other.sizes()
    }

    /// All numbers that define it. Each kind has another count of them.
    fn sizes(&self) -> Option<Vec<f64>> {
        match self.wall {
            ShieldWall::Given { resistance, inductance } => Some(vec![resistance, inductance]),
            ShieldWall::Measured(_) => None,
            ShieldWall::Tube(tube) => Some(vec![tube.inner_radius, tube.outer_radius, tube.conductivity]),
            ShieldWall::Braid(braid) => Some(vec![
                braid.inner_radius,
                braid.carriers,
                braid.ends,
                braid.wire_diameter,
                braid.angle,
                braid.conductivity,
            ]),
        }
    }
}

impl BundlePicture {
    fn merge(&mut self, other: Self) {
        // That each trial has its own lay goes without saying.
        let is_lay_of_design = other.bundle.is_laid() && !self.bundle.is_laid();
        self.is_one_of_several |= !is_lay_of_design && !self.bundle.has_geometry_of(&other.bundle);
        self.band.lowest = self.band.lowest.min(other.band.lowest);
        self.band.highest = self.band.highest.max(other.band.highest);
        for wall in other.walls {
            if !self.walls.iter().any(|known| known.is_same_as(&wall)) {
                self.walls.push(wall);
            }
        }
    }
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
