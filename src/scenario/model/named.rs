//! The lines and environments that outputs name, and mappings from names of the user's choice, such as a line's wires.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator};

use super::environment::Environment;
use super::line::LineKeys;
use super::spot::{OneSpot, Spot, WireKeys};
use super::sweep::SweepOf;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, SectionName, is_name, keys, schema};
use crate::scenario::{KeyPlaces, Problem, Sweep, choices};

#[derive(Clone)]
pub struct NamedEnvironment {
    pub name: String,
    environment: Arc<Environment>,
}

impl Deref for NamedEnvironment {
    type Target = Environment;

    fn deref(&self) -> &Environment {
        &self.environment
    }
}

impl Read for NamedEnvironment {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let index = index_of_name(SectionName::Environments, node, reader)?;
        let environment = Arc::new(reader.read_definition(SectionName::Environments, index, Environment::read)?);
        Some(Self { name: node.on_one_line(), environment })
    }

    fn choices(reader: &Reader) -> Option<String> {
        Some(names_in(SectionName::Environments, "", reader))
    }
}

schema!(NamedEnvironment => { "type": ["string", "number"] });

#[derive(Clone)]
pub struct NamedLine {
    pub name: String,
    /// Or the first of its errors, all of which have been reported. The output's other keys are then still checked.
    pub keys: Result<Arc<LineKeys>, Problem>,
    pub has_sizes_in_wavelengths: bool,
}

impl NamedLine {
    /// The line with this index among the scenario's; `None` if it has errors.
    pub fn at_index(index: usize, reader: &mut Reader) -> Option<Self> {
        let name = reader.definitions.section(SectionName::Lines)[index].key.to_string();
        reader.read_definition(SectionName::Lines, index, |node, reader| {
            let keys = Ok(Arc::new(LineKeys::read(node, reader)?));
            Some(Self { name, keys, has_sizes_in_wavelengths: mentions_wavelengths(node, reader) })
        })
    }
}

impl Read for NamedLine {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let problems_before = reader.problems.len();
        let line = index_of_name(SectionName::Lines, node, reader).and_then(|index| Self::at_index(index, reader));
        line.or_else(|| {
            let error = reader.problems[problems_before..].iter().find(|problem| problem.is_error())?;
            Some(Self { name: node.on_one_line(), keys: Err(error.clone()), has_sizes_in_wavelengths: false })
        })
    }

    fn choices(reader: &Reader) -> Option<String> {
        Some(names_in(SectionName::Lines, "", reader))
    }
}

schema!(NamedLine => { "type": ["string", "number"] });

fn names_in(section: SectionName, given: &str, reader: &Reader) -> String {
    choices(given, reader.definitions.section(section).iter().map(|entry| &*entry.key))
}

fn index_of_name(section: SectionName, node: &Node, reader: &mut Reader) -> Option<usize> {
    let Some(name) = node.scalar() else {
        return reader.mismatch(node, "a name", format!("name one of the `{section}`"));
    };
    let entries = reader.definitions.section(section);
    entries.iter().position(|entry| *entry.key == *name).or_else(|| {
        let hint = names_in(section, &name, reader);
        reader.refuse(node.span, format!("there is no {} in `{section}`", quoted(&name)), hint)
    })
}

/// Whether any value in `node` is a number of wavelengths. This needs no list of the keys that can be one.
fn mentions_wavelengths(node: &Node, reader: &mut Reader) -> bool {
    let found = reader.with(node, |node, reader| {
        Some(match &node.kind {
            NodeKind::List(items) => items.iter().any(|item| mentions_wavelengths(item, reader)),
            NodeKind::Map(entries) => entries.iter().any(|entry| mentions_wavelengths(&entry.value, reader)),
            _ => node.quantity().is_some_and(|amount| amount.dimension == Dimension::Wavelengths),
        })
    });
    found == Some(true)
}

keys! {
    pub struct TargetKeys [wires: WireKeys] {
        /// The name of a line.
        line: NamedLine,
        /// `near`, `far`, a position (a length, or a percentage of the wire), or a list or range of these.
        at: Option<SweepOf<Spot>>,
    }
}

/// What the keys of any output say of where it observes.
#[derive(Clone, Copy)]
pub struct Observed<'a> {
    pub line: &'a NamedLine,
    pub wires: &'a WireKeys,
    /// A sweep of [`Spot`]s.
    pub at: Option<&'a Sweep>,
    /// Those of the whole output.
    pub places: &'a KeyPlaces,
}

impl TargetKeys {
    pub fn observed(&self) -> Observed<'_> {
        Observed {
            line: &self.line,
            wires: &self.wires,
            at: self.at.as_ref().map(|at| &at.sweep),
            places: &self.places,
        }
    }
}

impl WireKeys {
    /// What an output observes whose line is optional; `None` unless it names a line and a place on it.
    pub fn on<'a>(
        &'a self,
        line: Option<&'a NamedLine>,
        at: Option<&'a OneSpot>,
        places: &'a KeyPlaces,
    ) -> Option<Observed<'a>> {
        let observed = Observed { line: line?, wires: self, at: at.map(|at| &at.0), places };
        (at.is_some() || self.between.is_some()).then_some(observed)
    }
}

/// In the order written, and never empty.
#[derive(Clone)]
pub struct ByName<T>(pub Vec<(At<String>, T)>);

/// The words with which an error shows what such a mapping looks like.
pub trait Example {
    const PLURAL: &str;
    const ENTRY: &str;
}

impl<T: Read + Example> Read for ByName<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.entries().is_empty() {
            let hint = format!("write it like `{}`", T::ENTRY);
            if node.is_mapping() {
                return reader.refuse(node.span, format!("there are no {} here", T::PLURAL), hint);
            }
            return reader.mismatch(node, &format!("a mapping of names to {}", T::PLURAL), hint);
        }
        // All entries are read before one of them fails, so that all their errors are told at once.
        let mut entries = Vec::new();
        for entry in node.entries() {
            let name = if is_name(&entry.key) {
                Some(At { value: entry.key.to_string(), place: entry.span.into() })
            } else {
                let cause = format!("{} is not a valid name", quoted(&entry.key));
                reader.refuse(entry.span, cause, "use letters, digits, `_` and `-`")
            };
            entries.push(name.zip(reader.read(&entry.value)));
        }
        entries.into_iter().collect::<Option<_>>().map(Self)
    }
}

impl<T: JsonSchema> JsonSchema for ByName<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}ByName", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        BTreeMap::<String, T>::json_schema(generator)
    }
}
