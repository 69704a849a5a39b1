//! Reads a scenario's named definitions for one combination of parameters.

use crate::scenario::model::{Environment, Load, NamedLine, Output};
use crate::scenario::syntax::{Read, Reader, SectionName};

/// The keys of an output that apply to its table as a whole, and not to single rows.
const KEYS_OF_WHOLE_TABLE: [&str; 6] = ["title", "chart", "envelope", "difference", "spread", "full_table"];

impl Reader<'_> {
    /// The output with this index.
    pub fn output(&mut self, index: usize) -> Option<Output> {
        self.read_definition(SectionName::Outputs, index, Output::read)
    }

    /// The keys of an output that apply to its table as a whole, written out so that two combinations can be compared.
    pub fn keys_of_whole_table(&mut self, index: usize) -> Option<Vec<Option<String>>> {
        self.read_definition(SectionName::Outputs, index, |output, reader| {
            let mut values = Vec::new();
            for key in KEYS_OF_WHOLE_TABLE {
                values.push(output.get(key).and_then(|value| reader.written_out(value)));
            }
            let limit = output
                .get("limit")
                .and_then(|limit| reader.with(limit, |limit, reader| reader.written_out(limit.get("yield")?)));
            values.push(limit);
            Some(values)
        })
    }

    /// Reads a definition only to find its errors.
    pub fn check_definition(&mut self, section: SectionName, index: usize) {
        match section {
            SectionName::Environments => {
                drop(self.read_definition(SectionName::Environments, index, Environment::read))
            }
            SectionName::Lines => drop(NamedLine::at_index(index, self)),
            SectionName::Outputs => drop(self.output(index)),
            SectionName::Terminations => drop(Load::named(index, self)),
        }
    }
}
