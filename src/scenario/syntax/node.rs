//! A YAML value with its place.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::data::notation::number;
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::scenario::place::Span;

#[derive(Clone, Debug)]
pub struct Node {
    /// Where a scalar's text stands. For anything else, where the key stands that names it.
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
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
            Kind::Scalar(text, _) => Some(Cow::Borrowed(text)),
            Kind::Point(point) => {
                let text = format!("{} {}", number(point.value), point.dimension.symbol());
                Some(Cow::Owned(text.trim_end().to_owned()))
            }
            _ => None,
        }
    }

    pub fn quantity(&self) -> Option<Amount> {
        match &self.kind {
            Kind::Scalar(text, quantity) => *quantity.get_or_init(|| Amount::parse(text).ok()),
            Kind::Point(point) => Some(*point),
            _ => None,
        }
    }

    pub fn is_mapping(&self) -> bool {
        matches!(self.kind, Kind::Map(_))
    }

    /// A mapping's entries; none for anything else.
    pub fn entries(&self) -> &[Entry] {
        if let Kind::Map(entries) = &self.kind { entries } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|entry| *entry.key == *key).map(|entry| &entry.value)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        let Kind::Map(entries) = &mut self.kind else { return None };
        entries.iter_mut().find(|entry| *entry.key == *key).map(|entry| &mut entry.value)
    }

    /// The value on one line, in YAML's flow style.
    pub fn flow(&self) -> String {
        match &self.kind {
            Kind::List(items) => {
                let texts: Vec<String> = items.iter().map(Self::flow).collect();
                format!("[{}]", texts.join(", "))
            }
            Kind::Map(entries) => {
                let pairs: Vec<String> =
                    entries.iter().map(|entry| format!("{}: {}", entry.key, entry.value.flow())).collect();
                format!("{{{}}}", pairs.join(", "))
            }
            _ => self.scalar().unwrap_or_default().into_owned(),
        }
    }

    /// What the value is, for a message.
    pub fn described(&self) -> String {
        match &self.kind {
            Kind::Empty => "nothing".into(),
            Kind::List(_) => "a list".into(),
            Kind::Map(_) => "a mapping".into(),
            _ => quoted(&self.flow()),
        }
    }
}
