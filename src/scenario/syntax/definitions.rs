//! Everything that has a name in a scenario, as it was written.

use std::fmt;

use super::node::Entry;
use super::parameter::{Parameter, Trials};

/// A top-level key under which definitions are named.
///
/// A fingerprint lists definitions in the order of these variants, so stored fingerprints rely on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SectionName {
    Environments,
    Lines,
    Outputs,
    Terminations,
}

impl SectionName {
    pub const ALL: [Self; 4] = [Self::Terminations, Self::Lines, Self::Environments, Self::Outputs];

    /// The sections that an included file may have.
    pub const SHARED: [Self; 3] = [Self::Terminations, Self::Lines, Self::Environments];

    /// As a scenario spells it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Environments => "environments",
            Self::Lines => "lines",
            Self::Outputs => "outputs",
            Self::Terminations => "terminations",
        }
    }
}

impl fmt::Display for SectionName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.key())
    }
}

#[derive(Default)]
pub struct Definitions {
    pub parameters: Vec<Parameter>,
    pub trials: Option<Trials>,
    environments: Vec<Entry>,
    lines: Vec<Entry>,
    outputs: Vec<Entry>,
    terminations: Vec<Entry>,
}

pub(super) static NO_DEFINITIONS: Definitions = Definitions {
    parameters: Vec::new(),
    trials: None,
    environments: Vec::new(),
    lines: Vec::new(),
    outputs: Vec::new(),
    terminations: Vec::new(),
};

impl Definitions {
    pub fn section(&self, section: SectionName) -> &[Entry] {
        match section {
            SectionName::Environments => &self.environments,
            SectionName::Lines => &self.lines,
            SectionName::Outputs => &self.outputs,
            SectionName::Terminations => &self.terminations,
        }
    }

    pub fn section_mut(&mut self, section: SectionName) -> &mut Vec<Entry> {
        match section {
            SectionName::Environments => &mut self.environments,
            SectionName::Lines => &mut self.lines,
            SectionName::Outputs => &mut self.outputs,
            SectionName::Terminations => &mut self.terminations,
        }
    }
}
