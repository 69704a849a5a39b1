//! Collects the facts of one line or environment over the combinations of a sweep.

use super::fact::{Fact, Facts};
use super::fact_table::FactTable;
use crate::cable::BundleDescription;
use crate::numerics::vector::Vector;

pub struct Card {
    pub name: String,
    /// Such as "Wire over ground".
    pub kind: &'static str,
    pub picture: Picture,
    pub facts: Facts,
    /// Cards of one kind have the same tables in the same order.
    pub tables: Vec<FactTable>,
}

/// Vectors are (x, y, z) = (up, −left, along).
pub enum Picture {
    Straight {
        over_ground: bool,
    },
    /// Each wire's name and points.
    Routed(Vec<(String, Vec<Vector>)>),
    Bundle(BundlePicture),
    Wave {
        direction: Vector,
        field: Vector,
    },
    WorstCase,
    Turntable {
        directions: u32,
    },
    Chamber,
}

pub struct BundlePicture {
    pub bundle: Box<BundleDescription>,
    /// The frequency at which it is drawn, if some size is given in wavelengths.
    pub frequency: Option<f64>,
    /// Whether other combinations or frequencies would be drawn differently.
    pub is_one_of_several: bool,
}

impl Card {
    pub fn new(name: &str, kind: &'static str, picture: Picture) -> Self {
        Self { name: name.into(), kind, picture, facts: Facts::default(), tables: Vec::new() }
    }

    pub fn note(&mut self, label: &str, fact: Fact) {
        self.facts.note(label, fact);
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
        if let Picture::Bundle(drawn) = &mut known.picture
            && let Picture::Bundle(other) = &self.picture
        {
            drawn.is_one_of_several |= !drawn.bundle.has_geometry_of(&other.bundle);
        }
    }
}
