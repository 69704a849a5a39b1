//! Collects the terminations, lines and environments of a scenario and of the files that it includes.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::open::open_yaml;
use crate::data::quoted;
use crate::scenario::diagnostic::{Problem, Span, TextPlace};
use crate::scenario::document::{Library, named_entries};
use crate::scenario::files::{Files, Source};
use crate::scenario::syntax::{At, Definitions, Keys, Node, OneOrMore, Read, Reader, SectionName, Text, yaml};

const MOST_INCLUDES: usize = 100;

/// Whether a file only holds definitions for others to include.
pub fn is_library(path: &Path) -> bool {
    let Ok(source) = open_yaml(&Files::default(), path, String::new()) else { return false };
    let Some(root) = yaml::parse(&source, &mut Vec::new()) else { return false };
    let has_only_library_keys = root.entries().iter().all(|entry| Library::TABLE.contains(&entry.key));
    let has_content = root.entries().iter().any(|entry| &*entry.key != "version");
    has_only_library_keys && has_content
}

/// A walk through a scenario and everything that it includes, depth first.
pub struct IncludeWalk<'a> {
    definitions: &'a mut Definitions,
    /// The files whose includes are being followed, innermost last. To meet one of them again is a cycle.
    ancestors: Vec<PathBuf>,
    /// The scenario's own file, then those it includes.
    pub texts: Vec<Arc<Source>>,
    /// Whether every included file could be read.
    pub is_complete: bool,
}

impl<'a> IncludeWalk<'a> {
    pub fn new(scenario: Arc<Source>, definitions: &'a mut Definitions) -> Self {
        Self { definitions, ancestors: vec![normalized(&scenario.path)], texts: vec![scenario], is_complete: true }
    }

    /// Adds the definitions of the files that `root` includes, and then its own.
    pub fn visit(&mut self, root: &Node, reader: &mut Reader) {
        for written in included_paths(root, reader) {
            self.include(&written, reader);
        }
        for section in SectionName::SHARED {
            self.add_section(section, root, reader);
        }
    }

    fn include(&mut self, written: &At<Text>, reader: &mut Reader) {
        let span = written.place.span;
        let (path, name) = reader.files.resolve(span, &written.0);
        let file = normalized(&path);
        let is_known = self.texts.iter().any(|text| normalized(&text.path) == file);
        if is_known && !self.ancestors.contains(&file) {
            return;
        }
        let Some(root) = self.parse(&path, name, span, reader) else {
            self.is_complete = false;
            return;
        };
        // The keys are read only to report their errors.
        reader.key = "include";
        Library::read(&root, reader);
        self.ancestors.push(file);
        self.visit(&root, reader);
        self.ancestors.pop();
    }

    fn parse(&mut self, path: &Path, name: String, named_at: Span, reader: &mut Reader) -> Option<Node> {
        let shown = quoted(&name);
        if self.ancestors.contains(&normalized(path)) {
            let cause = format!("including {shown} here makes a cycle");
            return reader.refuse(named_at, cause, "move what both files need into a third");
        }
        if self.texts.len() > MOST_INCLUDES {
            let cause = format!("more than the limit of {MOST_INCLUDES} files are included");
            return reader.refuse(named_at, cause, "join some of them");
        }
        let source = match open_yaml(reader.files, path, name) {
            Ok(source) => source,
            Err(fault) => return reader.refuse(named_at, format!("{shown}: {}", fault.cause), fault.hint),
        };
        self.texts.push(source.clone());
        yaml::parse(&source, &mut reader.problems)
    }

    fn add_section(&mut self, section: SectionName, root: &Node, reader: &mut Reader) {
        let known = self.definitions.section_mut(section);
        let earlier: HashMap<Box<str>, Span> = known.iter().map(|entry| (entry.key.clone(), entry.span)).collect();
        for entry in named_entries(root, section.key()) {
            let Some(&first) = earlier.get(&entry.key) else {
                known.push(entry.clone());
                continue;
            };
            let first_file = quoted(&reader.files.source(first).name);
            let cause = format!("{} is defined twice in `{section}`: also in {first_file}", quoted(&entry.key));
            let place = TextPlace { span: entry.span, used_at: Some(first) };
            reader.problems.push(Problem::error(place, cause, "rename or remove one of the two"));
        }
    }
}

/// The paths under `include`. Errors in them are dropped here, since they are reported with the file's other keys.
fn included_paths(root: &Node, reader: &Reader) -> Vec<At<Text>> {
    let Some(include) = root.get("include") else { return Vec::new() };
    match OneOrMore::read(include, &mut Reader::without_parameters(reader.files)) {
        Some(OneOrMore(paths)) => paths,
        None => Vec::new(),
    }
}

/// The path without its `.` and `..`, so that a file reached in two ways counts once.
fn normalized(path: &Path) -> PathBuf {
    let mut normalized = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part == Component::ParentDir && normalized.file_name().is_some() {
            normalized.pop();
        } else {
            normalized.push(part);
        }
    }
    normalized
}
