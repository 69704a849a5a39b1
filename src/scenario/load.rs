//! Loads a scenario with its overrides and the files that it includes.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::document::{Document, Library, MOST_NAMES, Optional, Version};
use super::model::{Environment, Frequency, Load, Output};
use super::parameter::SweepOf;
use super::syntax::{
    At, Entry, Kind, Node, OneOrMore, Read, Reader, Text, TextPlace, parameter_names, read_keys, yaml,
};
use super::{Diagnostic, Files, Parameter, Problem, Source, Span, Sweep, Trace, sha256};
use crate::data::quoted;

const MOST_INCLUDES: usize = 100;

/// The sections that scenarios can share.
const SHARED: [&str; 3] = ["terminations", "lines", "environments"];

/// A `--set NAME=VALUE` of the command line.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Override {
    pub name: String,
    pub value: String,
}

/// Everything that has a name.
#[derive(Default)]
pub struct Definitions {
    pub parameters: Vec<Parameter>,
    sections: HashMap<&'static str, Vec<Entry>>,
}

impl Definitions {
    pub fn section(&self, name: &str) -> &[Entry] {
        self.sections.get(name).map_or(&[], Vec::as_slice)
    }
}

/// A scenario whose outline has been checked. Its lines, environments and outputs are read for a point of the grid.
pub struct Scenario {
    pub title: Option<String>,
    pub description: Option<String>,
    /// `None` also if it could not be read.
    pub frequency: Option<Sweep>,
    /// The frequency as it was written or set.
    pub frequency_node: Option<Node>,
    /// The names of the overrides that this scenario has a use for.
    pub overridden: Vec<Override>,
    /// The scenario's own file, then those it includes.
    pub texts: Vec<Arc<Source>>,
    pub files: Arc<Files>,
    definitions: Definitions,
}

/// Whether a file only holds definitions for others to include.
pub fn is_library(path: &Path) -> bool {
    let root =
        open(&Files::default(), path, String::new()).ok().and_then(|source| yaml::parse(&source, &mut Vec::new()));
    let is_shared = |entry: &Entry| SHARED.contains(&&*entry.key) || ["version", "include"].contains(&&*entry.key);
    root.is_some_and(|root| {
        root.entries().iter().all(is_shared) && root.entries().iter().any(|entry| &*entry.key != "version")
    })
}

fn open(files: &Files, path: &Path, name: String) -> Result<Arc<Source>, crate::data::Fault> {
    // Text copied from a web page may be indented with no-break spaces.
    let text = files.read(path, yaml::MOST_BYTES)?.replace('\u{A0}', " ");
    Ok(files.add(path.to_owned(), name, text))
}

fn wrong_encoding(source: &Source) -> Option<Problem> {
    let place = crate::data::text::garbled(&source.text)?;
    let cause = format!(
        "{} looks like another encoding than UTF-8, UTF-16 or Windows-1252, or a mix",
        quoted(&source.text[place.clone()])
    );
    Some(Problem::warning(source.span.moved(place), cause, "save the whole file as UTF-8"))
}

impl Scenario {
    /// Reads as much as it can, adding to `problems`. It fails only if nothing more could be checked.
    pub fn load(
        path: &Path,
        overrides: &[Override],
        files: Arc<Files>,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let unreadable = |fault: crate::data::Fault| {
            let hint = if path.exists() { fault.hint } else { "check the path, or start with `emcouple init`".into() };
            vec![Diagnostic::unplaced(
                format!("{}: {}", crate::data::text::printable(&path.to_string_lossy()), fault.cause),
                hint,
            )]
        };
        let source = open(&files, path, name).map_err(unreadable)?;
        let Some(mut root) = yaml::parse(&source, problems) else {
            return Err(files.diagnose(std::mem::take(problems)));
        };
        let overridden =
            overrides.iter().filter(|set| apply(set, &mut root, &source, &files, problems)).cloned().collect();

        let outline = Definitions::default();
        let mut reader = Reader::new(&outline, &files, None);
        reader.key = "scenario";
        // Nothing else can be judged in a format that is not known.
        if !matches!(root.kind, Kind::Map(_)) {
            reader.refuse::<()>(
                root.span,
                "the file holds no scenario",
                "it starts with `version: 1`; `emcouple init` writes an example",
            );
        }
        if !reader.problems.is_empty()
            || root.get("version").is_some_and(|version| {
                version.flow().parse().is_ok_and(|version: f64| version > 1.0)
                    && Version::read(version, &mut reader).is_none()
            })
        {
            return Err(files.diagnose(reader.problems));
        }
        let document: Option<Document> = read_keys(&root, &mut reader, None);
        let mut definitions = Definitions::default();
        for entry in section_of(&root, "parameters") {
            reader.key = "parameter";
            let sweep = Sweep::read(&entry.value, &mut reader);
            definitions.parameters.push(Parameter {
                name: entry.key.to_string(),
                span: entry.span,
                node: entry.value.clone(),
                sweep,
            });
        }
        definitions.sections.insert("outputs", section_of(&root, "outputs").to_vec());
        if root
            .get("outputs")
            .is_some_and(|outputs| outputs.entries().is_empty() && matches!(outputs.kind, Kind::Map(_) | Kind::Empty))
        {
            reader.refuse::<()>(
                root.get("outputs").map_or(root.span, |outputs| outputs.span),
                "there are no outputs",
                "add one; `emcouple init` writes an example",
            );
        }
        let mut texts = vec![source.clone()];
        let complete = gather(&root, &mut vec![identity(path)], &mut texts, &mut definitions, &mut reader);
        problems.extend(texts.iter().filter_map(|text| wrong_encoding(text)));
        let frequency = root
            .get("frequency")
            .and_then(|node| SweepOf::<Frequency>::read(node, &mut Reader::new(&outline, &files, None)));
        problems.append(&mut reader.problems);
        if !complete {
            return Err(files.diagnose(std::mem::take(problems)));
        }
        let text = |text: Option<Optional<Text>>| text?.0.map(|text| text.0).filter(|text| !text.trim().is_empty());
        let (title, description) =
            document.map_or((None, None), |document| (text(document.title), text(document.description)));
        let (frequency, frequency_node) = (frequency.map(|frequency| frequency.sweep), root.get("frequency").cloned());
        Ok(Self { title, description, frequency, frequency_node, overridden, texts, files, definitions })
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.definitions.parameters
    }

    /// The names of a section's entries, with their places.
    pub fn names(&self, section: &str) -> impl Iterator<Item = (&str, Span)> {
        self.definitions.section(section).iter().map(|entry| (&*entry.key, entry.span))
    }

    /// A reader for which each parameter has the value with its index in `point`.
    pub fn reader<'a>(&'a self, point: &'a [usize]) -> Reader<'a> {
        Reader::new(&self.definitions, &self.files, Some(point))
    }

    /// The parameters that one key of the output with this index depends on.
    pub fn parameters_of_key(&self, output: usize, key: &str) -> BTreeSet<usize> {
        let whole = &self.definitions.section("outputs")[output].value;
        // An output that is a parameter as a whole has all its keys from that.
        let value = if matches!(whole.kind, Kind::Map(_)) { whole.get(key) } else { Some(whole) };
        let names = value.map_or(Vec::new(), parameter_names);
        (0..self.parameters().len()).filter(|&index| names.contains(&self.parameters()[index].name.as_str())).collect()
    }

    /// A hash of all that was read with `trace`, leaving out the keys of an output that only change its looks.
    pub fn fingerprint(&self, trace: &Trace, with_frequency: bool) -> String {
        let name_and_hash = |&file: &Span| {
            let source = self.files.source(file);
            format!("{}={}", source.name, source.hash)
        };
        let mut parts: Vec<String> = trace.files.iter().map(name_and_hash).collect();
        // Files are opened by several threads, in no fixed order.
        parts.sort();
        parts.extend(
            trace
                .parameters
                .iter()
                .map(|&index| format!("{}={}", self.parameters()[index].name, self.parameters()[index].node.flow())),
        );
        parts.extend(self.frequency_node.iter().filter(|_| with_frequency).map(Node::flow));
        for &(section, index) in &trace.definitions {
            let Entry { key, value, .. } = &self.definitions.section(section)[index];
            let mut value = value.clone();
            if let (Kind::Map(entries), "outputs") = (&mut value.kind, section) {
                entries.retain(|entry| !["title", "limit", "chart", "measured", "envelope"].contains(&&*entry.key));
            }
            parts.push(format!("{section}.{key}={}", value.flow()));
        }
        sha256(parts.join("\0").as_bytes())
    }

    /// Every setting by its path, such as `lines.cable.length`, for telling what changed between two runs.
    pub fn settings(&self) -> BTreeMap<String, String> {
        let mut settings: BTreeMap<_, _> =
            self.frequency_node.iter().map(|node| ("frequency".to_owned(), node.flow())).collect();
        settings.extend(
            self.parameters().iter().map(|parameter| (format!("parameters.{}", parameter.name), parameter.node.flow())),
        );
        for (section, entries) in &self.definitions.sections {
            for Entry { key, value, .. } in entries {
                match value.entries() {
                    [] => settings.extend([(format!("{section}.{key}"), value.flow())]),
                    inner => settings.extend(
                        inner.iter().map(|inner| (format!("{section}.{key}.{}", inner.key), inner.value.flow())),
                    ),
                }
            }
        }
        settings
    }
}

impl Reader<'_> {
    /// The output with this index.
    pub fn output(&mut self, index: usize) -> Option<Output> {
        self.within("outputs", index, Output::read)
    }

    /// The keys of an output that apply to its table as a whole, written out so that two combinations can be compared.
    pub fn keys_of_whole_table(&mut self, index: usize) -> Option<Vec<Option<String>>> {
        self.within("outputs", index, |output, reader| {
            Some(["title", "chart", "envelope"].map(|key| reader.written_out(output.get(key)?)).into())
        })
    }

    /// Reads a named termination or environment only to find its errors.
    pub fn check_definition(&mut self, section: &'static str, index: usize) {
        if section == "terminations" {
            Load::named(index, self);
        } else {
            self.within(section, index, Environment::read);
        }
    }
}

fn section_of<'a>(root: &'a Node, name: &str) -> &'a [Entry] {
    root.get(name).map(Node::entries).filter(|entries| entries.len() <= MOST_NAMES).unwrap_or(&[])
}

/// Replaces the value of a parameter or of the frequency; false if the scenario has none of that name.
fn apply(set: &Override, root: &mut Node, scenario: &Source, files: &Files, problems: &mut Vec<Problem>) -> bool {
    fn entry<'a>(node: &'a mut Node, key: &str) -> Option<&'a mut Node> {
        let Kind::Map(entries) = &mut node.kind else { return None };
        entries.iter_mut().find(|entry| *entry.key == *key).map(|entry| &mut entry.value)
    }
    let slot = if set.name == "frequency" {
        entry(root, "frequency")
    } else {
        entry(root, "parameters").and_then(|all| entry(all, &set.name))
    };
    let Some(slot) = slot else { return false };
    let source = files.add(scenario.path.clone(), format!("--set {}", set.name), set.value.replace('\u{A0}', " "));
    if let Some(value) = yaml::parse(&source, problems) {
        *slot = value;
    }
    true
}

/// The path without its `.` and `..`, so that a file reached in two ways counts once.
fn identity(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part == Component::ParentDir && plain.file_name().is_some() {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}

/// Adds the shared sections of `root` and of the files it includes; false if one of those could not be read.
fn gather(
    root: &Node,
    chain: &mut Vec<PathBuf>,
    texts: &mut Vec<Arc<Source>>,
    definitions: &mut Definitions,
    reader: &mut Reader,
) -> bool {
    let mut complete = true;
    let mut quiet = Reader::new(reader.definitions, reader.files, None);
    for written in root
        .get("include")
        .and_then(|node| OneOrMore::<At<Text>>::read(node, &mut quiet))
        .map_or(Vec::new(), |all| all.0)
    {
        let (span, (path, name)) = (written.place.span, reader.files.resolve(written.place.span, &written.0));
        let file = identity(&path);
        let included = if chain.contains(&file) {
            reader.refuse(
                span,
                format!("including {} here makes a cycle", quoted(&name)),
                "move what both files need into a third",
            )
        } else if texts.iter().any(|text| identity(&text.path) == file) {
            continue;
        } else if texts.len() > MOST_INCLUDES {
            reader.refuse(
                span,
                format!("more than the limit of {MOST_INCLUDES} files are included"),
                "join some of them",
            )
        } else {
            open(reader.files, &path, name.clone()).map_or_else(
                |fault| reader.refuse(span, format!("{}: {}", quoted(&name), fault.cause), fault.hint),
                Some,
            )
        };
        texts.extend(included.clone());
        let Some(inner) = included.and_then(|source| yaml::parse(&source, &mut reader.problems)) else {
            complete = false;
            continue;
        };
        reader.key = "include";
        read_keys::<Library>(&inner, reader, None);
        chain.push(file);
        complete &= gather(&inner, chain, texts, definitions, reader);
        chain.pop();
    }
    for section in SHARED {
        let known = definitions.sections.entry(section).or_default();
        let earlier: HashMap<Box<str>, Span> = known.iter().map(|entry| (entry.key.clone(), entry.span)).collect();
        for entry in section_of(root, section) {
            match earlier.get(&entry.key) {
                None => known.push(entry.clone()),
                Some(&first) => {
                    let cause = format!(
                        "{} is defined twice in `{section}`: also in {}",
                        quoted(&entry.key),
                        quoted(&reader.files.source(first).name)
                    );
                    reader.problems.push(Problem::error(
                        TextPlace { span: entry.span, used_at: Some(first) },
                        cause,
                        "rename or remove one of the two",
                    ));
                }
            }
        }
    }
    complete
}
