//! Reads typed values from the tree, replacing `$name` and collecting every problem.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Deref;

use super::super::load::Definitions;
use super::super::{Files, Problem, Span, choices};
use super::{Kind, Node, schema};
use crate::data::quoted;
use crate::data::unit::Dimension;

/// Where a value stands and, if it came from a parameter or another file, where that is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextPlace {
    pub span: Span,
    pub used_at: Option<Span>,
}

impl TextPlace {
    /// Where the value is used, which is the same for all values of a parameter.
    pub fn key(self) -> Span {
        self.used_at.unwrap_or(self.span)
    }
}

impl From<Span> for TextPlace {
    fn from(span: Span) -> Self {
        Self { span, used_at: None }
    }
}

/// A type that a scenario can spell.
pub trait Read: Sized {
    /// The value of `node`, which is no `$name`. `None` means that an error has been reported.
    fn read(node: &Node, reader: &mut Reader) -> Option<Self>;

    /// The value where the key is left out, if it may be.
    fn absent() -> Option<Self> {
        None
    }
}

/// What a reading depended on.
#[derive(Clone, Default)]
pub struct Trace {
    /// Indices of parameters.
    pub parameters: BTreeSet<usize>,
    /// Sections and indices of named terminations, lines and environments.
    pub definitions: BTreeSet<(&'static str, usize)>,
    /// The starts of data files.
    pub files: BTreeSet<Span>,
}

impl Trace {
    pub fn extend(&mut self, more: Self) {
        self.parameters.extend(more.parameters);
        self.definitions.extend(more.definitions);
        self.files.extend(more.files);
    }
}

pub struct Reader<'a> {
    pub(in crate::scenario) definitions: &'a Definitions,
    pub(in crate::scenario) files: &'a Files,
    /// The index of each parameter's value; `None` where parameters do not reach.
    point: Option<&'a [usize]>,
    used_at: Option<Span>,
    /// The key being read.
    pub(in crate::scenario) key: &'static str,
    /// The named terminations being read, innermost last, and how many loads they have had.
    pub(in crate::scenario) terminations: (Vec<usize>, usize),
    pub problems: Vec<Problem>,
    pub trace: Trace,
}

impl<'a> Reader<'a> {
    pub(in crate::scenario) fn new(definitions: &'a Definitions, files: &'a Files, point: Option<&'a [usize]>) -> Self {
        let (terminations, problems, trace) = Default::default();
        Self { definitions, files, point, used_at: None, key: "the value", terminations, problems, trace }
    }

    pub fn place(&self, span: Span) -> TextPlace {
        TextPlace { span, used_at: self.used_at }
    }

    /// Reports an error at `span` and gives no value.
    pub fn refuse<T>(&mut self, span: Span, cause: impl Into<String>, hint: impl Into<String>) -> Option<T> {
        self.accept(Err(Problem::error(self.place(span), cause, hint)))
    }

    /// Reports that `node` is not `wanted`.
    pub fn mismatch<T>(&mut self, node: &Node, wanted: &str, hint: impl Into<String>) -> Option<T> {
        self.refuse(node.span, format!("`{}` needs {wanted}, but is {}", self.key, node.described()), hint)
    }

    /// The value, or `None` with the problem reported.
    pub fn accept<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.problems.push(problem)).ok()
    }

    pub fn read<T: Read>(&mut self, node: &Node) -> Option<T> {
        self.with(node, T::read)
    }

    /// Calls `read` with `node` or, if that is a `$name`, with the parameter's present value.
    pub fn with<T>(&mut self, node: &Node, read: impl FnOnce(&Node, &mut Self) -> Option<T>) -> Option<T> {
        let Some((name, member)) = reference(node) else { return read(node, self) };
        let value = self.value_of(node.span, name, member)?;
        let outer = self.used_at.replace(node.span);
        let read = read(&value, self);
        self.used_at = outer;
        read
    }

    /// Calls `read` with a named definition, whose faults are its own and not those of whatever names it.
    pub(in crate::scenario) fn within<T>(
        &mut self,
        section: &'static str,
        index: usize,
        read: impl FnOnce(&Node, &mut Self) -> Option<T>,
    ) -> Option<T> {
        self.trace.definitions.insert((section, index));
        let outer = (self.used_at.take(), std::mem::replace(&mut self.key, section));
        let read = self.with(&self.definitions.section(section)[index].value, read);
        (self.used_at, self.key) = outer;
        read
    }

    /// The value on one line, with each `$name` in it replaced.
    pub(in crate::scenario) fn written_out(&mut self, node: &Node) -> Option<String> {
        self.with(node, |node, reader| match &node.kind {
            Kind::List(items) => {
                let items: Option<Vec<String>> = items.iter().map(|item| reader.written_out(item)).collect();
                Some(format!("[{}]", items?.join(", ")))
            }
            Kind::Map(entries) => {
                let mut pairs = Vec::new();
                for entry in entries {
                    pairs.push(format!("{}: {}", entry.key, reader.written_out(&entry.value)?));
                }
                Some(format!("{{{}}}", pairs.join(", ")))
            }
            _ => Some(node.flow()),
        })
    }

    fn value_of(&mut self, span: Span, name: &str, member: Option<&str>) -> Option<Cow<'a, Node>> {
        let Some(point) = self.point.filter(|_| self.used_at.is_none()) else {
            return self.refuse(
                span,
                "a parameter cannot stand here",
                "`$name` works in terminations, lines, environments and outputs",
            );
        };
        let parameters = &self.definitions.parameters;
        let Some(index) = parameters.iter().position(|parameter| parameter.name == name) else {
            let names = parameters.iter().map(|parameter| parameter.name.as_str());
            let hint =
                if parameters.is_empty() { format!("add `{name}` under `parameters`") } else { choices(name, names) };
            return self.refuse(span, format!("there is no parameter {}", quoted(name)), hint);
        };
        self.trace.parameters.insert(index);
        // A parameter that could not be read has been reported already.
        let value = parameters[index].sweep.as_ref()?.node(point[index]);
        match (member, &value) {
            (None, _) => Some(value),
            (Some(member), Cow::Borrowed(tied)) if tied.get(member).is_some() => tied.get(member).map(Cow::Borrowed),
            (Some(member), _) => {
                let hint = match value.entries() {
                    [] => format!("write `${name}`, or make its values mappings"),
                    entries => choices(member, entries.iter().map(|entry| &*entry.key)),
                };
                self.problems.push(Problem::error(
                    TextPlace { span: value.span, used_at: Some(span) },
                    format!("this value of `{name}` has no {}", quoted(member)),
                    hint,
                ));
                None
            }
        }
    }
}

/// The name of every parameter that stands anywhere in `node`.
pub fn parameter_names(node: &Node) -> Vec<&str> {
    match &node.kind {
        Kind::List(items) => items.iter().flat_map(parameter_names).collect(),
        Kind::Map(entries) => entries.iter().flat_map(|entry| parameter_names(&entry.value)).collect(),
        _ => reference(node).map(|(name, _)| name).into_iter().collect(),
    }
}

/// The parameter and its member in `$name` or `$name.member`.
fn reference(node: &Node) -> Option<(&str, Option<&str>)> {
    let Kind::Scalar(text, _) = &node.kind else { return None };
    let path = text.strip_prefix('$')?;
    let (name, member) = path.split_once('.').map_or((path, None), |(name, member)| (name, Some(member)));
    [name].into_iter().chain(member).all(super::super::document::is_name).then_some((name, member))
}

/// A value with its place.
#[derive(Clone, Copy, Debug)]
pub struct At<T> {
    pub value: T,
    pub place: TextPlace,
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Read> Read for At<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        Some(Self { place: reader.place(node.span), value: T::read(node, reader)? })
    }
}

schema!([T: schemars::JsonSchema] At<T> => T);

impl<T: Read> Read for Option<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        T::read(node, reader).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

impl<T: Read> Read for Vec<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let Kind::List(items) = &node.kind else { return reader.mismatch(node, "a list", "put the values in [ ]") };
        check_list(node.span, items, reader)?;
        let each: Vec<Option<T>> = items.iter().map(|item| reader.read(item)).collect();
        each.into_iter().collect()
    }
}

/// Refuses an empty list, and one in which YAML may have split a number at its decimal comma.
pub fn check_list(span: Span, items: &[Node], reader: &mut Reader) -> Option<()> {
    if items.is_empty() {
        return reader.refuse(span, format!("`{}` is an empty list", reader.key), "give at least one value");
    }
    let is_bare = |item: &Node| item.quantity().is_some_and(|quantity| quantity.dimension == Dimension::Number);
    let has_unit = |item: &&Node| {
        item.scalar().is_some_and(|text| crate::data::quantity::starts_as_number(&text)) && !is_bare(item)
    };
    let Some(with_unit) = items.iter().find(has_unit) else { return Some(()) };
    for (index, item) in items.iter().enumerate().filter(|(_, item)| is_bare(item)) {
        let could_be_decimals =
            |next: &&Node| next.flow().starts_with(|c: char| c.is_ascii_digit()) && !next.flow().contains('.');
        let rest = items
            .get(index + 1)
            .filter(|next| has_unit(next) && item.span.is_joined_to(next.span))
            .filter(could_be_decimals);
        if let Some(rest) = rest {
            let (whole, rest) = (item.flow(), rest.flow());
            let cause = format!(
                "{} is ambiguous: in a list, YAML takes the comma to end a value",
                quoted(&format!("{whole},{rest}"))
            );
            return reader.refuse(
                item.span,
                cause,
                format!(
                    "write {} for one value, or a space after the comma for two",
                    quoted(&format!("{whole}.{rest}"))
                ),
            );
        }
        if item.quantity().is_some_and(|quantity| quantity.value != 0.0) {
            let cause = format!(
                "the list is ambiguous: {} has no unit, but {} has one",
                item.described(),
                with_unit.described()
            );
            return reader.refuse(
                item.span,
                cause,
                "give every value its unit, and use a decimal point: in a list a comma ends a value",
            );
        }
    }
    Some(())
}

/// A value, or a list of them.
#[derive(Clone, Debug)]
pub struct OneOrMore<T>(pub Vec<T>);

impl<T: Read> Read for OneOrMore<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, Kind::List(_)) {
            Vec::read(node, reader)
        } else {
            T::read(node, reader).map(|one| vec![one])
        }
        .map(Self)
    }
}

schema!([T: schemars::JsonSchema] OneOrMore<T> => T | Vec<T>);

/// Any scalar, as it was typed.
#[derive(Clone, Debug, PartialEq)]
pub struct Text(pub String);

impl Read for Text {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        node.scalar()
            .map(|text| Self(text.into_owned()))
            .or_else(|| reader.mismatch(node, "a text", "put text that holds `: ` or brackets in quotes"))
    }
}

schema!(Text => { "type": ["string", "number", "boolean"] });

impl Read for bool {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.flow().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => reader.mismatch(node, "true or false", "write `true` or `false`"),
        }
    }
}
