//! Collects the facts of one line or environment over the combinations of a sweep.

use super::fact::{Fact, summary};
use crate::numerics::vector::Vector;

pub struct Card {
    pub name: String,
    /// Such as "Wire over ground".
    pub kind: &'static str,
    pub picture: Picture,
    facts: Vec<(String, Vec<Fact>)>,
}

/// Vectors are (x, y, z) = (up, −left, along).
pub enum Picture {
    Straight {
        over_ground: bool,
    },
    /// Each wire's name and points.
    Routed(Vec<(String, Vec<Vector>)>),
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

impl Card {
    pub fn new(name: &str, kind: &'static str, picture: Picture) -> Self {
        Self { name: name.into(), kind, picture, facts: Vec::new() }
    }

    pub fn note(&mut self, label: &str, fact: Fact) {
        match self.facts.iter_mut().find(|(known, _)| known == label) {
            Some((_, values)) if values.iter().any(|value| value.text == fact.text) => {}
            Some((_, values)) => values.push(fact),
            None => self.facts.push((label.into(), vec![fact])),
        }
    }

    /// Adds its facts to the card of the same name and kind, or else itself to the `cards`.
    pub fn merge_into(self, cards: &mut Vec<Self>) {
        let Some(known) = cards.iter_mut().find(|card| card.name == self.name && card.kind == self.kind) else {
            return cards.push(self);
        };
        for (label, values) in self.facts {
            for value in values {
                known.note(&label, value);
            }
        }
    }

    /// Each label with all its values.
    pub fn summary(&self) -> Vec<(String, String)> {
        self.facts.iter().map(|(label, values)| (label.clone(), summary(values))).collect()
    }
}
