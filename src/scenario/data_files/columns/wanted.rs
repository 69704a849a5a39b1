//! A column that is looked for, and how well a heading fits it.

use crate::data::table::DataColumn;
use crate::data::table::meaning::{ColumnSubject, Part, Summary};
use crate::data::unit::Dimension;

/// A column that a reader looks for, described by what its heading may say.
#[derive(Clone, Copy)]
pub struct WantedColumn<'a> {
    /// What messages call it, such as "field strength".
    pub what: &'a str,
    /// The dimensions it may have.
    pub dimensions: &'a [Dimension],
    /// A heading that settles the choice.
    pub name: Option<&'a str>,
    /// A heading with one of these subjects is preferred.
    pub subjects: &'a [ColumnSubject],
    /// Subjects that it may have besides, without being preferred for them.
    pub accepted: &'a [ColumnSubject],
    /// The part of a complex number, unless the magnitude is meant.
    pub part: Option<Part>,
    /// A heading with one of these summaries is preferred.
    pub summaries: &'a [Summary],
    /// Summaries that do no harm together with other words, as in `mean field`.
    pub qualifiers: &'a [Summary],
}

pub const FREQUENCY: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Quantity(Dimension::Frequency)],
    qualifiers: &[Summary::Mean],
    ..WantedColumn::new("frequency", &[Dimension::Frequency])
};

/// The reasons to take a column. Fits are compared field by field, so the weightiest reason stands first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeadingFit {
    has_the_name: bool,
    has_the_summary: bool,
    has_the_subject: bool,
    has_the_dimension: bool,
    /// `E` is preferred to `Ex` and to `E mean`.
    is_unqualified: bool,
}

impl HeadingFit {
    /// Whether anything but its position speaks for the column.
    pub fn is_by_heading(self) -> bool {
        self.has_the_name || self.has_the_subject || self.has_the_dimension || self.has_the_summary
    }
}

/// Where the unit of a column comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum UnitFrom {
    File,
    /// The scenario's `units` replace the file's.
    Scenario,
}

impl<'a> WantedColumn<'a> {
    pub const fn new(what: &'a str, dimensions: &'a [Dimension]) -> Self {
        Self { what, dimensions, name: None, subjects: &[], accepted: &[], part: None, summaries: &[], qualifiers: &[] }
    }

    /// How well `column` fits, or what else its heading says that it is, such as "a limit".
    pub fn fit(&self, column: &DataColumn, unit_from: UnitFrom) -> Result<HeadingFit, &'static str> {
        let meaning = column.meaning;
        let has_the_name = self.name.is_some_and(|name| name.eq_ignore_ascii_case(&column.name));
        if !has_the_name {
            self.check_subject(column, unit_from)?;
            self.check_part(column)?;
            self.check_summary(column)?;
        }
        let dimension = column.dimension().filter(|&dimension| dimension != Dimension::Number);
        let has_the_dimension = dimension.is_some_and(|dimension| self.dimensions.contains(&dimension));
        if let Some(other) = dimension
            && !has_the_dimension
            && unit_from == UnitFrom::File
        {
            return Err(other.described());
        }
        let has_the_subject = meaning.subject.is_some_and(|subject| self.subjects.contains(&subject));
        // A bare `Total` could be of anything, so it must not win over a column that is named as wanted.
        let is_of_the_kind = has_the_subject || has_the_dimension || self.subjects.is_empty();
        Ok(HeadingFit {
            has_the_name,
            has_the_subject,
            has_the_dimension,
            has_the_summary: is_of_the_kind && meaning.summary.is_some_and(|summary| self.summaries.contains(&summary)),
            is_unqualified: meaning.summary.is_none() && (meaning.component.is_none() || self.subjects.is_empty()),
        })
    }

    /// Gives the subject of the heading as an error, if it rules the column out.
    pub fn check_subject(&self, column: &DataColumn, unit_from: UnitFrom) -> Result<(), &'static str> {
        let Some(subject) = column.meaning.subject else { return Ok(()) };
        if self.subjects.contains(&subject) || self.accepted.contains(&subject) {
            return Ok(());
        }
        let is_harmless = match subject {
            // `units` can say that a probe's `Voltage` is a field strength, but not that a time is a frequency.
            ColumnSubject::Quantity(dimension) => {
                let is_replaced =
                    unit_from == UnitFrom::Scenario && dimension.is_signal() && column.own_unit().is_some();
                self.dimensions.contains(&dimension)
                    || (is_replaced && !self.dimensions.contains(&Dimension::Frequency))
            }
            _ => false,
        };
        if is_harmless { Ok(()) } else { Err(subject.described()) }
    }

    fn check_summary(&self, column: &DataColumn) -> Result<(), &'static str> {
        let Some(summary) = column.meaning.summary else { return Ok(()) };
        let is_qualifier = !column.meaning.is_one_word && self.qualifiers.contains(&summary);
        if self.summaries.contains(&summary) || is_qualifier { Ok(()) } else { Err(summary.described()) }
    }

    fn check_part(&self, column: &DataColumn) -> Result<(), &'static str> {
        let own = column.meaning.part.unwrap_or(Part::Magnitude);
        let is_any_angle = own == Part::Phase && self.dimensions.contains(&Dimension::Angle);
        let is_phase_by_unit = self.part == Some(Part::Phase) && column.meaning.part.is_none();
        let fits = own == self.part.unwrap_or(Part::Magnitude) || column.phasors().is_some();
        if fits || is_any_angle || is_phase_by_unit { Ok(()) } else { Err(own.described()) }
    }
}
