//! A YAML value with its place.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::data::notation::number;
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::scenario::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct Node {
    /// Where a scalar's text stands. For anything else, where the key stands that names it.
    pub span: Span,
    pub kind: NodeKind,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    Empty,
    /// A scalar as it was typed, and its value as a quantity, which is parsed once, when first asked for.
    Scalar(Box<str>, OnceLock<Option<Amount>>),
    /// A point of a range.
    Point(Amount),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Box<str>,
    pub span: Span,
    pub value: Node,
}

impl Node {
    /// A scalar's text.
    pub fn scalar(&self) -> Option<Cow<'_, str>> {
        match &self.kind {
            NodeKind::Scalar(text, _) => Some(Cow::Borrowed(text)),
            NodeKind::Point(point) => {
                let text = format!("{} {}", number(point.value), point.dimension.symbol());
                Some(Cow::Owned(text.trim_end().to_owned()))
            }
            _ => None,
        }
    }

    pub fn quantity(&self) -> Option<Amount> {
        match &self.kind {
            NodeKind::Scalar(text, quantity) => *quantity.get_or_init(|| Amount::parse(text).ok()),
            NodeKind::Point(point) => Some(*point),
            _ => None,
        }
    }

    pub fn is_mapping(&self) -> bool {
        matches!(self.kind, NodeKind::Map(_))
    }

    /// A mapping's entries; none for anything else.
    pub fn entries(&self) -> &[Entry] {
        if let NodeKind::Map(entries) = &self.kind { entries } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|entry| *entry.key == *key).map(|entry| &entry.value)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        let NodeKind::Map(entries) = &mut self.kind else { return None };
        entries.iter_mut().find(|entry| *entry.key == *key).map(|entry| &mut entry.value)
    }

    /// The value on one line, in YAML's flow style.
    pub fn on_one_line(&self) -> String {
        match &self.kind {
            NodeKind::List(items) => {
                let texts: Vec<String> = items.iter().map(Self::on_one_line).collect();
                format!("[{}]", texts.join(", "))
            }
            NodeKind::Map(entries) => {
                let pairs: Vec<String> =
                    entries.iter().map(|entry| format!("{}: {}", entry.key, entry.value.on_one_line())).collect();
                format!("{{{}}}", pairs.join(", "))
            }
            _ => self.scalar().unwrap_or_default().into_owned(),
        }
    }

    /// What the value is, for a message.
    pub fn described(&self) -> String {
        match &self.kind {
            NodeKind::Empty => "nothing".into(),
            NodeKind::List(_) => "a list".into(),
            NodeKind::Map(_) => "a mapping".into(),
            _ => quoted(&self.on_one_line()),
        }
    }
}
