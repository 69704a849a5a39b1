//! Summaries of a scenario's input, by which two runs are compared.

use std::collections::BTreeMap;

use super::scenario::Scenario;
use crate::scenario::files::sha256;
use crate::scenario::syntax::{Entry, NodeKind, SectionName, Trace};

/// The keys of an output that leave the values in its table as they are.
const PRESENTATION_ONLY: [&str; 8] =
    ["title", "limit", "chart", "measured", "envelope", "difference", "spread", "full_table"];

impl Scenario {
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
