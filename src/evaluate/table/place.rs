//! Where a row lies, as a part of a sentence.

use std::io;

use super::column::Role;
use super::rows::Table;
use crate::data::text::listed;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::scenario::TRIAL;
use crate::scenario::model::ValueKind;

/// What the value of one axis says of a row.
enum PartOfPlace {
    /// A frequency or a time, with which the place starts.
    Point(String),
    /// The value of a parameter. All of them are listed behind one "for".
    Setting(String),
    /// A phrase with its own preposition, such as "on wire signal".
    Phrase(String),
}

impl Table {
    /// Such as "at 291 MHz, for length = 50 cm, at the far end". It is empty if the table has no axes.
    pub fn place_in_words(&self, row: usize) -> io::Result<String> {
        let mut points = Vec::new();
        let mut settings = Vec::new();
        let mut phrases = Vec::new();
        for (axis, index) in self.grid.axes.iter().zip(self.grid.indices(row)) {
            if axis.members.is_empty() || self.is_idle_frequency(axis) {
                continue;
            }
            match self.part_of_place(axis, index) {
                PartOfPlace::Point(point) => points.push(format!("at {point}")),
                PartOfPlace::Setting(setting) => settings.push(setting),
                PartOfPlace::Phrase(phrase) => phrases.push(phrase),
            }
        }
        for index in self.columns_in(&Role::Coordinate) {
            let column = &self.columns[index];
            let value = column.describe(self.read(row..row + 1)?[index]);
            match column.name.as_str() {
                "at" => phrases.push(format!("at position {value}")),
                name => settings.push(format!("{name} = {value}")),
            }
        }
        let settings = (!settings.is_empty()).then(|| format!("for {}", listed(&settings, "and")));
        Ok(points.into_iter().chain(settings).chain(phrases).collect::<Vec<_>>().join(", "))
    }

    /// Where sizes are swept in wavelengths, the one frequency that turns them into metres tells nothing.
    fn is_idle_frequency(&self, axis: &Axis) -> bool {
        axis.name == "frequency"
            && axis.len == 1
            && self.grid.members().any(|member| member.dimension == Dimension::Wavelengths)
    }

    /// Only then is an axis called `position` not the user's own parameter.
    fn has_stirrer_positions(&self) -> bool {
        use ValueKind::{Sample, SamplePhase, SampleX, SampleY, SampleZ};
        self.columns
            .iter()
            .any(|column| matches!(column.origin, Some(Sample | SamplePhase | SampleX | SampleY | SampleZ)))
    }

    fn part_of_place(&self, axis: &Axis, index: usize) -> PartOfPlace {
        let first = &axis.members[0];
        let value = first.describe(index);
        // The members of a mapping have other names than their axis, and so are never taken for one of these.
        match first.name.as_str() {
            "frequency" => PartOfPlace::Point(value),
            "time" if first.dimension == Dimension::Time => PartOfPlace::Point(value),
            "theta" => PartOfPlace::Setting(format!("θ = {value}")),
            "phi" => PartOfPlace::Setting(format!("φ = {value}")),
            "at" if value == "near" || value == "far" => PartOfPlace::Phrase(format!("at the {value} end")),
            "at" => PartOfPlace::Phrase(format!("at position {value}")),
            "position" if self.has_stirrer_positions() => PartOfPlace::Phrase(format!("at stirrer position {value}")),
            "wire" if !first.is_numeric() => PartOfPlace::Phrase(format!("on wire {value}")),
            TRIAL if first.is_numeric() && first.dimension == Dimension::Number => {
                PartOfPlace::Phrase(format!("in trial {}", first.number(index)))
            }
            _ => PartOfPlace::Setting(axis.describe(index)),
        }
    }
}
