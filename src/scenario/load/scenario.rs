//! A loaded scenario: its named definitions for one combination of parameters, and the summaries of its input by which two
//! runs are compared.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::open::Override;
use crate::scenario::diagnostic::Span;
use crate::scenario::files::{Files, Source, sha256};
use crate::scenario::model::{Environment, Load, NamedLine, Output};
use crate::scenario::syntax::{
    Definitions, Entry, Node, NodeKind, Parameter, Read, Reader, SectionName, Sweep, Trace, Trials, parameter_names,
};

/// A scenario whose outline has been checked. Its lines, environments and outputs are read for a point of the grid.
pub struct Scenario {
    pub title: Option<String>,
    pub description: Option<String>,
    /// `None` if it is left out or could not be read.
    pub frequency: Option<Sweep>,
    /// The frequency as it was written or set.
    pub frequency_node: Option<Node>,
    /// The overrides that this scenario has a use for.
    pub overridden: Vec<Override>,
    /// The scenario's own file, then those it includes.
    pub texts: Vec<Arc<Source>>,
    pub files: Arc<Files>,
    pub(super) definitions: Definitions,
}

impl Scenario {
    pub fn parameters(&self) -> &[Parameter] {
        &self.definitions.parameters
    }

    pub fn trials(&self) -> Option<&Trials> {
        self.definitions.trials.as_ref()
    }

    /// The names of a section's entries, with their places.
    pub fn names(&self, section: SectionName) -> impl Iterator<Item = (&str, Span)> {
        self.definitions.section(section).iter().map(|entry| (&*entry.key, entry.span))
    }

    /// A reader for which each parameter has the value with its index in `point`.
    pub fn reader<'a>(&'a self, point: &'a [usize]) -> Reader<'a> {
        Reader::new(&self.definitions, &self.files, point)
    }

    /// The parameters that one key of the output with this index depends on.
    pub fn parameters_of_key(&self, output: usize, key: &str) -> BTreeSet<usize> {
        let output = &self.definitions.section(SectionName::Outputs)[output].value;
        // An output that is a parameter as a whole has all its keys from that.
        let value = if output.is_mapping() { output.get(key) } else { Some(output) };
        let names = value.map(parameter_names).unwrap_or_default();
        let mut indices = BTreeSet::new();
        for (index, parameter) in self.parameters().iter().enumerate() {
            if names.contains(&parameter.name.as_str()) {
                indices.insert(index);
                indices.extend(self.trials().filter(|_| parameter.draws.is_some()).map(|trials| trials.parameter));
            }
        }
        indices
    }

    /// A hash of all that was read with `trace`, leaving out the keys of an output that only change its looks.
    pub fn fingerprint(&self, trace: &Trace, with_frequency: bool) -> String {
        let mut parts = Vec::new();
        for &file in &trace.files {
            let source = self.files.source(file);
            parts.push(format!("{}={}", source.name, source.hash));
        }
        // Files are opened by several threads, in no fixed order.
        parts.sort();
        for &index in &trace.parameters {
            let parameter = &self.parameters()[index];
            parts.push(format!("{}={}", parameter.name, parameter.node.on_one_line()));
        }
        if with_frequency && let Some(frequency) = &self.frequency_node {
            parts.push(frequency.on_one_line());
        }
        for &(section, index) in &trace.definitions {
            parts.push(self.definition_as_text(section, index));
        }
        sha256(parts.join("\0").as_bytes())
    }

    fn definition_as_text(&self, section: SectionName, index: usize) -> String {
        let Entry { key: name, value, .. } = &self.definitions.section(section)[index];
        let mut value = value.clone();
        if section == SectionName::Outputs
            && let NodeKind::Map(entries) = &mut value.kind
        {
            entries.retain(|entry| !PRESENTATION_ONLY.contains(&&*entry.key));
        }
        format!("{section}.{name}={}", value.on_one_line())
    }

    /// Every setting by its path, such as `lines.cable.length`, for telling what changed between two runs.
    pub fn settings(&self) -> BTreeMap<String, String> {
        let mut settings = BTreeMap::new();
        if let Some(frequency) = &self.frequency_node {
            settings.insert("frequency".to_owned(), frequency.on_one_line());
        }
        for parameter in self.parameters() {
            settings.insert(format!("parameters.{}", parameter.name), parameter.node.on_one_line());
        }
        for section in SectionName::ALL {
            for Entry { key: name, value, .. } in self.definitions.section(section) {
                if value.entries().is_empty() {
                    settings.insert(format!("{section}.{name}"), value.on_one_line());
                }
                for setting in value.entries() {
                    settings.insert(format!("{section}.{name}.{}", setting.key), setting.value.on_one_line());
                }
            }
        }
        settings
    }
}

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

/// The keys of an output that leave the values in its table as they are.
const PRESENTATION_ONLY: [&str; 8] =
    ["title", "limit", "chart", "measured", "envelope", "difference", "spread", "full_table"];
