//! The simplest values: texts, truth values, optional values and values with their place.

use std::ops::Deref;

use super::macros::schema;
use super::node::Node;
use super::reader::{Read, Reader};
use crate::scenario::diagnostic::TextPlace;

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

    fn choices(reader: &Reader) -> Option<String> {
        T::choices(reader)
    }
}

schema!([T: schemars::JsonSchema] At<T> => T);

impl<T: Read> Read for Option<T> {
    const WHEN_ABSENT: Option<Self> = Some(None);

    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        T::read(node, reader).map(Some)
    }
}

/// Any scalar, as it was typed.
#[derive(Clone, Debug, PartialEq)]
pub struct Text(pub String);

impl Read for Text {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.scalar() {
            Some(text) => Some(Self(text.into_owned())),
            None => reader.mismatch(node, "a text", "put text that holds `: ` or brackets in quotes"),
        }
    }
}

schema!(Text => { "type": ["string", "number", "boolean"] });

impl Read for bool {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.on_one_line().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => reader.mismatch(node, "true or false", "write `true` or `false`"),
        }
    }
}
