//! Reads typed values from the tree, replacing `$name` and collecting every problem.
//!
//! A generic method here is compiled once for each of hundreds of types, so it leaves its work to one that is not generic.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::definitions::{Definitions, NO_DEFINITIONS, SectionName};
use super::node::{Node, NodeKind};
use super::parameter::{NOMINAL, ParameterReference};
use crate::data::quoted;
use crate::scenario::diagnostic::{Problem, Span, TextPlace, choices};
use crate::scenario::files::Files;

/// A type that a scenario can spell.
pub trait Read: Sized {
    /// The value where the key is left out; `None` if the key is required.
    const WHEN_ABSENT: Option<Self> = None;

    /// Whether the key is required although it has a value [`Self::WHEN_ABSENT`]. Its absence is then reported by the
    /// code that uses it, which knows the valid choices.
    const IS_MISSED_LATER: bool = false;

    /// What may be written, for the hint where the key is missing.
    fn choices(_: &Reader) -> Option<String> {
        None
    }

    /// The value of `node`, which is no `$name`. `None` means that an error has been reported.
    fn read(node: &Node, reader: &mut Reader) -> Option<Self>;
}

/// What a reading depended on.
#[derive(Clone, Default)]
pub struct Trace {
    /// Indices of parameters.
    pub parameters: BTreeSet<usize>,
    /// The section and the index of each named definition.
    pub definitions: BTreeSet<(SectionName, usize)>,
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

/// Terminations may name each other, so a short text can hold a cycle or a huge network. This keeps track of both.
#[derive(Default)]
pub struct TerminationNesting {
    /// The indices of the named terminations that are being read, innermost last.
    being_read: Vec<usize>,
    loads_read: usize,
}

impl TerminationNesting {
    /// Counts one more load, and returns how many there have been.
    pub fn count_load(&mut self) -> usize {
        self.loads_read += 1;
        self.loads_read
    }

    pub fn is_inside(&self, termination: usize) -> bool {
        self.being_read.contains(&termination)
    }

    pub fn depth(&self) -> usize {
        self.being_read.len()
    }

    pub fn enter(&mut self, termination: usize) {
        self.being_read.push(termination);
    }

    pub fn leave(&mut self) {
        self.being_read.pop();
    }
}

pub struct Reader<'a> {
    pub(in crate::scenario) definitions: &'a Definitions,
    pub(in crate::scenario) files: &'a Files,
    /// The index of each parameter's value; `None` where parameters do not reach.
    point: Option<&'a [usize]>,
    /// The `$name` whose value is being read, if any.
    pub(super) used_at: Option<Span>,
    /// The key being read, for messages.
    pub(in crate::scenario) key: &'static str,
    pub(in crate::scenario) terminations: TerminationNesting,
    pub problems: Vec<Problem>,
    pub trace: Trace,
}

impl<'a> Reader<'a> {
    /// A reader for which each parameter has the value with its index in `point`.
    pub(in crate::scenario) fn new(definitions: &'a Definitions, files: &'a Files, point: &'a [usize]) -> Self {
        Self { definitions, point: Some(point), ..Self::without_parameters(files) }
    }

    /// A reader for the top level of a file, where nothing has a name yet and `$name` is an error.
    pub(in crate::scenario) fn without_parameters(files: &'a Files) -> Self {
        Self {
            definitions: &NO_DEFINITIONS,
            files,
            point: None,
            used_at: None,
            key: "the value",
            terminations: TerminationNesting::default(),
            problems: Vec::new(),
            trace: Trace::default(),
        }
    }

    pub fn place(&self, span: Span) -> TextPlace {
        TextPlace { span, used_at: self.used_at }
    }

    /// Reports an error at `span`.
    #[inline(never)]
    pub fn report(&mut self, span: Span, cause: String, hint: String) {
        self.problems.push(Problem::error(self.place(span), cause, hint));
    }

    /// Reports an error at `span` and gives no value.
    pub fn refuse<T>(&mut self, span: Span, cause: impl Into<String>, hint: impl Into<String>) -> Option<T> {
        self.report(span, cause.into(), hint.into());
        None
    }

    /// Reports that `node` is not `wanted`, and gives no value.
    pub fn mismatch<T>(&mut self, node: &Node, wanted: &str, hint: impl AsRef<str>) -> Option<T> {
        self.report_mismatch(node, wanted, hint.as_ref());
        None
    }

    #[inline(never)]
    fn report_mismatch(&mut self, node: &Node, wanted: &str, hint: &str) {
        let cause = format!("`{}` needs {wanted}, but is {}", self.key, node.described());
        self.report(node.span, cause, self.with_sweep_hint(node, hint));
    }

    /// A list or a range where one value is needed was most likely meant as a sweep.
    pub(super) fn with_sweep_hint(&self, node: &Node, hint: &str) -> String {
        let is_sweep = matches!(node.kind, NodeKind::List(_)) || node.get("from").is_some();
        if !is_sweep || self.point.is_none() || self.used_at.is_some() {
            return hint.to_owned();
        }
        let key = self.key;
        format!("{hint}; to sweep it, move it to `parameters` as `{key}: …`, and write `{key}: ${key}` here")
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
        let outer_use = self.used_at;
        let value = self.substitute(node)?;
        let result = read(&value, self);
        self.used_at = outer_use;
        result
    }

    /// Calls `read` with a named definition, whose faults are its own and not those of whatever names it.
    pub(in crate::scenario) fn read_definition<T>(
        &mut self,
        section: SectionName,
        index: usize,
        read: impl FnOnce(&Node, &mut Self) -> Option<T>,
    ) -> Option<T> {
        self.trace.definitions.insert((section, index));
        let outer_use = self.used_at.take();
        let outer_key = std::mem::replace(&mut self.key, section.key());
        let result = self.with(&self.definitions.section(section)[index].value, read);
        self.used_at = outer_use;
        self.key = outer_key;
        result
    }

    /// The value on one line, with each `$name` in it replaced.
    pub(in crate::scenario) fn written_out(&mut self, node: &Node) -> Option<String> {
        self.with(node, |node, reader| match &node.kind {
            NodeKind::List(items) => {
                let mut texts = Vec::new();
                for item in items {
                    texts.push(reader.written_out(item)?);
                }
                Some(format!("[{}]", texts.join(", ")))
            }
            NodeKind::Map(entries) => {
                let mut pairs = Vec::new();
                for entry in entries {
                    pairs.push(format!("{}: {}", entry.key, reader.written_out(&entry.value)?));
                }
                Some(format!("{{{}}}", pairs.join(", ")))
            }
            _ => Some(node.on_one_line()),
        })
    }

    /// `node` itself or, if it is a `$name`, the parameter's present value. That sets `used_at`, which the caller restores.
    #[inline(never)]
    pub(super) fn substitute<'n>(&mut self, node: &'n Node) -> Option<Cow<'n, Node>>
    where
        'a: 'n,
    {
        let Some(reference) = ParameterReference::parse(node) else { return Some(Cow::Borrowed(node)) };
        let mut value = self.parameter_value(reference.name, node.span)?;
        if let Some(member) = reference.member {
            value = Cow::Borrowed(self.member_of(value, reference.name, member, node.span)?);
        }
        self.used_at = Some(node.span);
        Some(value)
    }

    fn parameter_value(&mut self, name: &str, used_at: Span) -> Option<Cow<'a, Node>> {
        let is_inside_parameter = self.used_at.is_some();
        let Some(point) = self.point.filter(|_| !is_inside_parameter) else {
            let hint = "`$name` works in terminations, lines, environments and outputs";
            return self.refuse(used_at, "a parameter cannot stand here", hint);
        };
        let parameters = &self.definitions.parameters;
        let Some(index) = parameters.iter().position(|parameter| parameter.name == name) else {
            let hint = if parameters.is_empty() {
                format!("add `{name}` under `parameters`")
            } else {
                choices(name, parameters.iter().map(|parameter| parameter.name.as_str()))
            };
            return self.refuse(used_at, format!("there is no parameter {}", quoted(name)), hint);
        };
        self.trace.parameters.insert(index);
        // A parameter that could not be read has been reported already.
        let sweep = parameters[index].sweep.as_ref()?;
        if let Some(draws) = &parameters[index].draws
            && let Some(trial) = self.trial_index()
        {
            return Some(draws.node(trial));
        }
        Some(sweep.node(if point[index] == NOMINAL { 0 } else { point[index] }))
    }

    /// The index of the present trial, on which the reading then depends. `None` for the nominal case.
    fn trial_index(&mut self) -> Option<usize> {
        let trials = self.definitions.trials.as_ref()?;
        self.trace.parameters.insert(trials.parameter);
        Some(self.point?[trials.parameter]).filter(|&index| index != NOMINAL)
    }

    pub(in crate::scenario) fn has_trials(&self) -> bool {
        self.definitions.trials.is_some()
    }

    /// A seed for the present trial's random numbers of `name`; `None` for the nominal case.
    pub(in crate::scenario) fn random_seed(&mut self, name: &str) -> Option<[u8; 32]> {
        let index = self.trial_index()?;
        let trials = self.definitions.trials.as_ref()?;
        Some(trials.seed_of(name, trials.numbers.start() + index))
    }

    fn member_of(&mut self, value: Cow<'a, Node>, name: &str, member: &str, used_at: Span) -> Option<&'a Node> {
        // Only the points of a range are owned, and they have no members.
        if let Cow::Borrowed(mapping) = value
            && let Some(found) = mapping.get(member)
        {
            return Some(found);
        }
        let hint = match value.entries() {
            [] => format!("write `${name}`, or make its values mappings"),
            entries => choices(member, entries.iter().map(|entry| &*entry.key)),
        };
        let place = TextPlace { span: value.span, used_at: Some(used_at) };
        self.problems.push(Problem::error(place, format!("this value of `{name}` has no {}", quoted(member)), hint));
        None
    }
}
