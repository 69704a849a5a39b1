//! Reads the outline of a scenario: its top-level keys, its parameters and the names of its definitions.

use std::path::Path;
use std::sync::Arc;

use super::includes::IncludeWalk;
use super::open::{Override, add_yaml, apply_overrides, encoding_warning, kept};
use super::parameters::read_parameters;
use super::scenario::Scenario;
use crate::data::text::printable_path;
use crate::scenario::diagnostic::{Diagnostic, Problem};
use crate::scenario::document::{Document, FormatVersion, MaybeEmpty, named_entries};
use crate::scenario::files::{Files, Source};
use crate::scenario::model::{Frequencies, TrialKeys};
use crate::scenario::syntax::{Definitions, Node, NodeKind, Read, Reader, SectionName, Sweep, TRIAL, Text, yaml};

impl Scenario {
    /// Reads as much as it can, adding to `problems`. It fails only if nothing more could be checked. What `files` holds
    /// already is not read again.
    pub fn load(
        path: &Path,
        overrides: &[Override],
        files: Arc<Files>,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let source = open_scenario(path, &files)?;
        let Some(mut root) = yaml::parse(&source, problems) else {
            return Err(files.diagnose(std::mem::take(problems)));
        };
        let mut overridden = apply_overrides(overrides, &mut root, &source, &files, problems);

        let mut reader = Reader::without_parameters(&files);
        reader.key = "scenario";
        if check_format(&root, &mut reader).is_none() {
            return Err(files.diagnose(reader.problems));
        }
        let document = Document::read(&root, &mut reader);
        let mut definitions = Definitions::default();
        // The errors of `trials` are reported with the document's.
        let trial_keys =
            root.get("trials").and_then(|node| TrialKeys::read(node, &mut Reader::without_parameters(&files)));
        let only_trial = overrides.iter().rfind(|setting| setting.name == TRIAL && trial_keys.is_some());
        overridden.extend(only_trial.cloned());
        read_parameters(&root, trial_keys.as_ref(), only_trial, &mut definitions, &mut reader);
        definitions.section_mut(SectionName::Outputs).extend_from_slice(named_entries(&root, "outputs"));
        check_outputs_not_empty(&root, &mut reader);

        let mut walk = IncludeWalk::new(source, &mut definitions);
        walk.visit(&root, &mut reader);
        let IncludeWalk { texts, is_complete, .. } = walk;
        problems.extend(texts.iter().filter_map(|text| encoding_warning(text)));
        problems.append(&mut reader.problems);
        if !is_complete {
            return Err(files.diagnose(std::mem::take(problems)));
        }

        Ok(Self {
            title: document.as_ref().and_then(|document| text_unless_blank(&document.title)),
            description: document.as_ref().and_then(|document| text_unless_blank(&document.description)),
            frequency: read_frequency(&root, &files),
            frequency_node: root.get("frequency").cloned(),
            overridden,
            texts,
            files,
            definitions,
        })
    }
}

fn open_scenario(path: &Path, files: &Files) -> Result<Arc<Source>, Vec<Diagnostic>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    if let Some(source) = kept(files, path, &name).next() {
        return Ok(source);
    }
    let text = files.read_scenario(path, yaml::MOST_BYTES);
    text.map(|text| add_yaml(files, path, name, &text)).map_err(|fault| {
        let cause = format!("{}: {}", printable_path(path), fault.cause);
        let hint = if path.exists() { fault.hint } else { "check the path, or start with `emcouple init`".into() };
        vec![Diagnostic::unplaced(cause, hint)]
    })
}

/// Refuses a file that is no scenario, or one of a newer version, since nothing else can be judged in it.
fn check_format(root: &Node, reader: &mut Reader) -> Option<()> {
    if !root.is_mapping() {
        let hint = "it starts with `version: 1`; `emcouple init` writes an example";
        return reader.refuse(root.span, "the file holds no scenario", hint);
    }
    match root.get("version") {
        Some(version) => FormatVersion::check_not_newer(version, reader),
        None => Some(()),
    }
}

fn check_outputs_not_empty(root: &Node, reader: &mut Reader) {
    let Some(outputs) = root.get("outputs") else { return };
    if matches!(outputs.kind, NodeKind::Map(_) | NodeKind::Empty) && outputs.entries().is_empty() {
        reader.report(outputs.span, "there are no outputs".into(), "add one; `emcouple init` writes an example".into());
    }
}

/// The frequency is read on its own, so that it is known even if another top-level key is wrong. Its errors are dropped
/// here, since they are reported with the document's.
fn read_frequency(root: &Node, files: &Files) -> Option<Sweep> {
    let frequency = Frequencies::read(root.get("frequency")?, &mut Reader::without_parameters(files))?;
    Some(frequency.0)
}

fn text_unless_blank(value: &Option<MaybeEmpty<Text>>) -> Option<String> {
    match value {
        Some(MaybeEmpty(Some(Text(text)))) if !text.trim().is_empty() => Some(text.clone()),
        _ => None,
    }
}
