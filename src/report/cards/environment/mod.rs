//! What a report says and draws of each kind of environment.
//!
//! A new kind implements [`EnvironmentInReport`] in a file of this folder, and is named in [`in_report`].

mod injection;
mod plane_wave;
mod test_sites;

use super::card::{Card, Picture};
use super::fact::Fact;
use super::line::MarkFinder;
use super::marks::MarkKind;
use crate::cable::Band;
use crate::data::notation::rough_hertz;
use crate::numerics::vector::Vector;
use crate::physics::transient::Shape;
use crate::report::drawing::{Canvas, Svg};
use crate::scenario::model::{EnvironmentKind, EquivalenceKeys, NamedEnvironment, Output};

/// All that a report knows of one kind of environment.
pub trait EnvironmentInReport {
    /// Such as "Plane wave". The environments of one name and title share a card.
    fn title(&self) -> &'static str;

    /// What a reader must know of its model and its conventions.
    fn assumption(&self) -> &'static str;

    /// The label and the value of its field, emf or current, which is the first fact on its card.
    fn level(&self, usage: &Usage) -> (String, Fact);

    /// Adds the facts that follow the level and the modulation.
    fn note_facts(&self, card: &mut Card, usage: &Usage);

    fn sketch(&self) -> Svg;

    /// The class of its card in the style sheet, which has to suit the size of the sketch.
    fn card_class(&self) -> &'static str {
        "site"
    }

    /// Whether its sketch also holds for what a sweep makes of it in another combination.
    fn sketch_stands_for(&self, _other: &EnvironmentKind) -> bool {
        true
    }

    /// What it attaches to a line, and where. A field attaches nothing.
    fn marks(&self, _line: &MarkFinder) -> Vec<(MarkKind, Vector)> {
        Vec::new()
    }
}

pub fn in_report(kind: &EnvironmentKind) -> &dyn EnvironmentInReport {
    match kind {
        EnvironmentKind::Wave(incident) => incident,
        EnvironmentKind::WorstCase => &test_sites::WorstCase,
        EnvironmentKind::Turntable(turntable) => turntable,
        EnvironmentKind::Chamber(chamber) => chamber,
        EnvironmentKind::Source(keys) => keys.as_ref(),
        EnvironmentKind::Clamp(keys) => keys.as_ref(),
    }
}

/// An environment as one output uses it, at one frequency of that output's band.
pub struct Usage<'a> {
    pub environment: &'a NamedEnvironment,
    pub output: &'a Output,
    pub frequency: f64,
    pub band: Band,
}

impl Usage<'_> {
    pub fn card(&self) -> Card {
        let environment = self.environment;
        let kind = in_report(&environment.kind);
        let mut card = Card::new(&environment.name, kind.title(), Picture::Environment(environment.kind.clone()));
        let (label, level) = kind.level(self);
        card.note(&label, level);
        if let Some(modulation) = environment.modulation {
            match self.output {
                Output::Rectification(_) | Output::Equivalence(EquivalenceKeys { part: Some(_), .. }) => {
                    card.note("modulation", Fact::words(modulation.name()));
                }
                _ => card.note("results are", Fact::words(modulation.label())),
            }
        }
        kind.note_facts(&mut card, self);
        card
    }

    /// Such as "field, rms". The level of a pulse is its peak.
    fn level_label(&self, quantity: &str) -> String {
        let is_pulse =
            matches!(self.output, Output::Transient(keys) if !matches!(keys.waveform.shape, Shape::Burst { .. }));
        format!("{quantity}, {}", if is_pulse { "peak" } else { "rms" })
    }

    /// In V/m.
    fn field(&self) -> f64 {
        self.environment.level(self.frequency).unwrap_or(0.0)
    }

    /// A field that changes with the frequency is told with that frequency.
    fn field_strength(&self) -> Fact {
        let strength = Fact::measure(self.field(), "V/m");
        match self.environment.stated_level() {
            Some(_) => strength,
            None => Fact::words(format!("{} at {}", strength.text, rough_hertz(self.frequency))),
        }
    }
}

/// The sketches of all sites, sources and clamps have one size, so that their cards line up.
fn site_sketch(draw: impl FnOnce(&mut Canvas)) -> Svg {
    Svg::draw(170.0, 130.0, draw)
}
