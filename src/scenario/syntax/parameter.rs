//! Parameters, their values, and the `$name` that refers to one.

use std::borrow::Cow;

use super::draws::Draws;
use super::node::{Node, NodeKind};
use crate::data::quantity::Amount;
use crate::scenario::diagnostic::Span;
use crate::scenario::range::Range;

/// A longer range is checked only near its ends.
const MOST_POINTS_CHECKED: usize = 16;

pub struct Parameter {
    pub name: String,
    pub span: Span,
    /// As it was written or set.
    pub node: Node,
    /// `None` if it could not be read.
    pub sweep: Option<Sweep>,
    /// Given if it is random. The sweep is then its nominal value.
    pub draws: Option<Draws>,
}

/// What is swept: a value, a list or a range.
#[derive(Clone)]
pub enum Sweep {
    Single(Node),
    List(Vec<Node>),
    Range(Range, Span),
}

impl Sweep {
    pub fn len(&self) -> usize {
        match self {
            Self::Single(_) => 1,
            Self::List(items) => items.len(),
            Self::Range(range, _) => range.len,
        }
    }

    /// The value with this index.
    pub fn node(&self, index: usize) -> Cow<'_, Node> {
        match self {
            Self::Single(node) => Cow::Borrowed(node),
            Self::List(items) => Cow::Borrowed(&items[index]),
            Self::Range(range, span) => {
                let point = Amount { value: range.value(index), dimension: range.dimension };
                Cow::Owned(Node { span: *span, kind: NodeKind::Point(point) })
            }
        }
    }

    /// The indices of the values that stand for all in a check: all of a list, and the ends of a long range with their
    /// neighbours.
    pub fn telling_indices(&self) -> Vec<usize> {
        match self {
            Self::Range(range, _) if range.len > MOST_POINTS_CHECKED => vec![0, 1, range.len - 2, range.len - 1],
            _ => (0..self.len()).collect(),
        }
    }
}

/// `$name` or `$name.member`.
#[derive(Clone, Copy)]
pub struct ParameterReference<'a> {
    pub name: &'a str,
    pub member: Option<&'a str>,
}

impl<'a> ParameterReference<'a> {
    /// `None` if `node` is an ordinary value.
    pub fn parse(node: &'a Node) -> Option<Self> {
        let NodeKind::Scalar(text, _) = &node.kind else { return None };
        let path = text.strip_prefix('$')?;
        let reference = match path.split_once('.') {
            Some((name, member)) => Self { name, member: Some(member) },
            None => Self { name: path, member: None },
        };
        (is_name(reference.name) && reference.member.is_none_or(is_name)).then_some(reference)
    }
}

/// Whether a parameter or a definition may be called `text`.
pub fn is_name(text: &str) -> bool {
    let is_allowed = |character: char| character.is_alphanumeric() || character == '_' || character == '-';
    (1..=100).contains(&text.len()) && text.chars().all(is_allowed)
}

/// The name of every parameter that stands anywhere in `node`.
pub fn parameter_names(node: &Node) -> Vec<&str> {
    match &node.kind {
        NodeKind::List(items) => items.iter().flat_map(parameter_names).collect(),
        NodeKind::Map(entries) => entries.iter().flat_map(|entry| parameter_names(&entry.value)).collect(),
        _ => match ParameterReference::parse(node) {
            Some(reference) => vec![reference.name],
            None => Vec::new(),
        },
    }
}
